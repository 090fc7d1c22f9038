from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from billing.invoices.models import Invoice
from billing.takeover import queries
from core import german, registry
from core.pages import Link, Panel, facts_panel

_RECORD = "Übernahme aus dem Altsystem"


@registry.action(Invoice)
def _remedies(invoice: Invoice) -> Iterator[Link]:
    """Leads to what the reason for holding a draft names."""
    reason = invoice.hold_reason if invoice.is_draft else ""
    if f"„{_RECORD}“" in reason:
        back = {"next": invoice.get_absolute_url()}
        yield Link(_RECORD, reverse("contracts:takeover", args=[invoice.contract_id], query=back))
    if "Zählerstand" in reason:
        point = invoice.contract.supply_point_id
        yield Link("Zu den Zählerständen", reverse("networks:supply-point", args=[point]))


@registry.panel(Invoice, order=5)
def _comparison(request: HttpRequest, invoice: Invoice) -> Panel | None:
    for found in queries.compare(Invoice.objects.filter(pk=invoice.pk)):
        facts = [
            ("Altsystem", german.euro(found.old_gross)),
            ("Diese Rechnung", german.euro(invoice.gross)),
            ("Unterschied", "keiner" if found.agrees else german.euro(found.difference)),
            ("Wahrscheinliche Ursache", found.cause),
        ]
        return facts_panel("Vergleich mit dem Altsystem", facts)
    return None
