from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

import billing.outdated.triggers  # noqa: F401
from billing.invoices.models import Invoice
from billing.outdated import operations, queries, tasks
from core import german, registry
from core.access import visible
from core.models import User
from core.pages import Link, Panel
from core.registry import Section, Urgency, WorkItem

_NAMED = 5

registry.nav(Section.BILLING, "Überholte Rechnungen", "billing:outdated", 25)


@registry.panel(Invoice, order=0)
def _difference(request: HttpRequest, invoice: Invoice) -> Panel | None:
    """On an outdated invoice, and on the drafts that wait for a decision about one."""
    if not invoice.period or invoice.cancels_id or invoice.state == Invoice.State.CANCELLED:
        return None
    point = invoice.contract.supply_point_id
    operations.catch_up([point])
    if invoice.is_draft:
        earlier = queries.undecided().filter(invoice__last_day__lt=invoice.first_day)
        finding = earlier.filter(invoice__contract__supply_point=point).last()
    else:
        finding = queries.of_live_invoices().filter(invoice=invoice).first()
    if finding is None:
        return None
    links = [
        Link(label, reverse(f"billing:invoice-{name}", args=[finding.invoice_id]), name == "redo")
        for name, label in (("redo", "Stornieren und neu abrechnen"), ("dismiss", "Belassen"))
        if not finding.dismissed_at
    ]
    title = (
        "Eine frühere Rechnung ist überholt" if invoice.is_draft else "Die Rechnung ist überholt"
    )
    context = {"finding": finding, "is_own": not invoice.is_draft}
    return Panel(title, "billing/outdated/difference.html", context, links, on_top=bool(links))


@registry.worklist
def _outdated_invoices(user: User, today: date) -> Iterator[WorkItem]:
    is_complete, url = tasks.catch_up_or_queue(), reverse("billing:outdated")
    undecided = visible(queries.undecided(), user)
    if count := undecided.count():
        named = undecided.values_list("invoice__number", flat=True)[:_NAMED]
        numbers = [str(number) for number in named]
        numbers += [f"{german.number(count - _NAMED)} weitere"] if count > _NAMED else []
        yield WorkItem(
            f"{german.counted(count, 'Rechnung ist', 'Rechnungen sind')} überholt",
            url,
            detail=f"Bitte neu abrechnen oder mit einem Grund belassen: {german.listed(numbers)}.",
        )
    elif not is_complete:
        yield WorkItem("Nach einer Änderung werden Rechnungen nachgerechnet", url, Urgency.NOTICE)
