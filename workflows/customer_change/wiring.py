from collections.abc import Iterator

from django.urls import reverse

from contracts import providers
from contracts.models import Contract
from core.registry import Link
from workflows.customer_change.corrections import close_account

providers.annulled(close_account)


@providers.steps
def _customer_change(contract: Contract) -> Iterator[tuple[Link, str]]:
    if contract.supply_start and not hasattr(contract, "successor"):
        yield (
            Link("Kundenwechsel", reverse("workflows:customer-change", args=[contract.pk])),
            "Verkauf oder neuer Mieter: Ablesung, Schlussrechnung und neues Konto.",
        )
