from collections.abc import Iterator

from django.urls import reverse

from contracts import providers
from contracts.models import Contract
from core.registry import Link


@providers.steps
def _customer_change(contract: Contract) -> Iterator[tuple[Link, str]]:
    if contract.supply_start and not hasattr(contract, "successor"):
        yield (
            Link("Kundenwechsel", reverse("workflows:customer-change", args=[contract.pk])),
            "Verkauf oder neuer Mieter: Ablesung, Schlussrechnung und neues Konto.",
        )
