from collections.abc import Iterator, Sequence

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
    released = Price.objects.filter(
        state=Price.State.RELEASED,
        version__in={price.version_id for price in replaced},
        corrects__isnull=False,
    )
    days = {(price.version_id, price.component, price.valid_from) for price in replaced}
    for price in released.select_related("version__tariff"):
        if (price.version_id, price.component, price.valid_from) not in days:
            continue
        outdated = [
            pk
            for pk, own in notes.items()
            for note in own
            if note.provisional
            and (note.component, note.valid_from) == (price.component, price.valid_from)
            and note.price not in price.content.prices.values()
        ]
        if outdated:
            yield price, billed_with(price).filter(shared__in=outdated)
