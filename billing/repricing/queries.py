from collections.abc import Iterator, Sequence
from datetime import date

from billing import codec
from billing.invoices.models import InvoiceQuerySet, SharedContent
from billing.invoices.queries import billed_with
from tariffs.models import Price


def on_provisional_figures(replaced: Sequence[Price]) -> Iterator[tuple[Price, InvoiceQuerySet]]:
    """The price that stands today for each of these provisional ones, with the live invoices that
    show a provisional figure which it does not have."""
    if not replaced:
        return
    shared = SharedContent.objects.filter(stored__contains='"provisional":true')
    notes = {pk: codec.decode_prices(stored) for pk, stored in shared.values_list("pk", "stored")}
    versions = {price.version_id for price in replaced}
    released = Price.objects.filter(state=Price.State.RELEASED, version__in=versions)
    for price in released.select_related("version__tariff"):
        figures, component = price.content.prices, price.version.terms.find(price.component)
        if not any(_key(old) == _key(price) and old.content.prices != figures for old in replaced):
            continue
        # A contract's own figure does not tell which of two provisional prices it came from.
        if price.provisional and component and component.has_own_base:
            continue
        outdated = [
            pk
            for pk, own in notes.items()
            for note in own
            if note.provisional
            and (price.version_id, note.component, note.valid_from) == _key(price)
            and note.price not in figures.values()
        ]
        if outdated:
            yield price, billed_with(price).filter(shared__in=outdated)


def _key(price: Price) -> tuple[int, str, date]:
    return price.version_id, price.component, price.valid_from
