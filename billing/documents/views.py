from collections.abc import Iterable
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from billing.documents import operations
from billing.documents.models import FileFailure
from billing.invoices.models import Invoice
from core.access import allow, user_of, visible
from core.documents import file_response
from core.errors import Refused
from core.pages import ActionPage, Column, Link, ListPage, Table
from core.rights import Right


@allow(Right.VIEW)
def pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return _download(request, pk, "pdf")


@allow(Right.VIEW)
def xml(request: HttpRequest, pk: int) -> HttpResponseBase:
    return _download(request, pk, "xml")


def _download(request: HttpRequest, pk: int, suffix: str) -> HttpResponseBase:
    invoice = get_object_or_404(visible(Invoice.objects.all(), user_of(request)), pk=pk)
    read = operations.invoice_pdf if suffix == "pdf" else operations.invoice_xml
    try:
        content = read(invoice)
    except Refused as refusal:
        return render(request, "core/refused.html", {"message": refusal.message}, status=409)
    if content is None:
        raise Http404
    return file_response(content, f"{operations.filename(invoice)}.{suffix}")


class _FailureTable(Table):
    invoice = Column(linkify=True)
    invoice__contract__customer = Column(verbose_name="Kunde", linkify=True)
    invoice__supplier = Column(linkify=True)
    message = Column(orderable=False)
    at = Column()


class FailureList(ListPage):
    title = "Rechnungen ohne Datei"
    intro = (
        "Diese Rechnungen sind gebucht, aber noch nicht zugestellt. Leitweg-ID, Telefonnummer und "
        "E-Mail-Adresse tragen Sie beim Kunden oder beim Versorger nach. Fehlt anderes im Inhalt "
        "der Rechnung, stornieren Sie sie und rechnen neu ab."
    )
    table_class = _FailureTable
    empty_text = "Alle Rechnungen ließen sich erstellen."

    def get_queryset(self) -> QuerySet[FileFailure]:
        related = ("invoice__contract__customer", "invoice__supplier")
        return operations.open_failures().select_related(*related)

    def actions(self) -> Iterable[Link]:
        yield Link("Erneut versuchen", reverse("billing:invoice-files-retry"), primary=True)


class RetryFailures(ActionPage):
    right = Right.BILLING
    title = "Rechnungsdateien erneut erstellen"
    intro = "Was jetzt gelingt, kommt in den Postausgang."
    submit_label = "Erneut versuchen"

    def perform(self, form: Any) -> str:
        failures = visible(operations.open_failures(), self.user)
        operations.queue_pdfs(failures.values_list("pk", flat=True))
        messages.success(self.request, "Die Dateien werden im Hintergrund erstellt.")
        return reverse("billing:invoice-files")
