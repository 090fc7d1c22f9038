from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from billing.documents import tasks  # noqa: F401
from billing.documents.models import FileFailure, InvoiceFile
from billing.documents.operations import open_failures
from billing.einvoice.formats import Format, format_for
from billing.invoices.models import Invoice
from core import german, registry
from core.access import visible
from core.models import User
from core.outbox.views import TONES
from core.pages import Fact, badge, facts_of, facts_panel
from core.registry import Link, Panel, Urgency, WorkItem


@registry.action(Invoice, order=10)
def _downloads(invoice: Invoice) -> Iterator[Link]:
    url = reverse("billing:invoice-pdf", args=[invoice.pk])
    yield Link("PDF-Vorschau", url) if invoice.is_draft else Link("PDF", url, primary=True)
    if not invoice.is_draft and format_for(invoice.content.buyer.kind) is not Format.PDF:
        yield Link("E-Rechnung (XML)", reverse("billing:invoice-xml", args=[invoice.pk]))


@registry.panel(Invoice, order=70)
def _delivery(request: HttpRequest, invoice: Invoice) -> Panel | None:
    if invoice.is_draft:
        return None
    title = "Datei und Zustellung"
    file = InvoiceFile.objects.filter(pk=invoice.pk).select_related("pdf").first()
    if file is None:
        failure = FileFailure.objects.filter(pk=invoice.pk).first()
        if failure is None:
            return facts_panel(title, [("Status", "Das PDF wird gerade erstellt.")])
        link = Link("Fehler beheben", reverse("billing:invoice-files"))
        state = badge("nicht zugestellt", "bad")
        return facts_panel(title, [("Status", state), ("Ursache", failure.message)], [link])
    facts: list[Fact] = [*facts_of(file, "format"), ("Erstellt am", file.pdf.created_at)]
    links = []
    for message in file.pdf.messages.all()[:1]:
        state = badge(message.get_state_display(), TONES.get(message.state, "neutral"))
        facts += [("Status", state), *facts_of(message, "channel", "email", "sent_at", "error")]
        links.append(Link("Im Postausgang", message.get_absolute_url()))
    return facts_panel(title, facts, links)


@registry.worklist
def _failures(user: User, today: date) -> Iterator[WorkItem]:
    failures = visible(open_failures(), user)
    if first := failures.first():
        count = german.counted(failures.count(), "Rechnung hat", "Rechnungen haben")
        url = reverse("billing:invoice-files")
        yield WorkItem(f"{count} noch keine Datei", url, Urgency.BLOCKED, detail=first.message)
