from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from billing.invoices.models import Invoice
from billing.takeover import queries
from core import german, registry
from core.pages import Link, Panel, facts_panel

_RECORD = "Übernahme aus dem Altsystem"


@registry.action(Invoice)
def _record_takeover(invoice: Invoice) -> Iterator[Link]:
    """The remedy that a held first bill names."""
    if invoice.is_draft and f"„{_RECORD}“" in invoice.hold_reason:
        back = {"next": invoice.get_absolute_url()}
        yield Link(_RECORD, reverse("contracts:takeover", args=[invoice.contract_id], query=back))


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
