from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from billing.repricing import queries
from core import german, registry
from core.access import visible
from core.models import User
from core.registry import WorkItem
from tariffs.models import Price

_NAMED = 5


@registry.worklist
def _invoices_on_provisional_prices(user: User, today: date) -> Iterator[WorkItem]:
    retired = (Price.State.CORRECTED, Price.State.WITHDRAWN)
    replaced = visible(Price.objects.filter(provisional=True, state__in=retired), user)
    for price, invoices in queries.on_provisional_figures(list(replaced)):
        if not (count := invoices.count()):
            continue
        numbers = [
            str(n) for n in invoices.order_by("pk").values_list("number", flat=True)[:_NAMED]
        ]
        numbers += [f"{german.number(count - _NAMED)} weitere"] if count > _NAMED else []
        text = german.counted(count, "Rechnung beruht", "Rechnungen beruhen")
        yield WorkItem(
            f"{price.version.tariff}: {text} noch auf dem vorläufigen Preis für {price}",
            reverse("billing:price-rebill", args=[price.pk]),
            detail=f"Bitte stornieren und neu abrechnen: {german.listed(numbers)}.",
        )
