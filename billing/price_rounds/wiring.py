from collections.abc import Iterator
from datetime import date

from billing.price_rounds.operations import letters_url
from contracts.queries.price_rounds import unannounced
from contracts.queries.prices import latest_price_change
from core import german, registry
from core.access import visible
from core.models import User
from core.registry import Link, WorkItem
from tariffs import providers
from tariffs.models import Price, Tariff


@providers.after_round
def _announce(tariff: Tariff, day: date) -> Link:
    return Link("Preisänderung mitteilen", letters_url(tariff, day))


@registry.action(Tariff, 60)
def _announce_latest(tariff: Tariff) -> Iterator[Link]:
    if day := latest_price_change(tariff):
        yield _announce(tariff, day)


@registry.action(Price, 60)
def _announce_price(price: Price) -> Iterator[Link]:
    if price.state == Price.State.RELEASED:
        yield _announce(price.version.tariff, price.valid_from)


@registry.worklist
def _unannounced(user: User, today: date) -> Iterator[WorkItem]:
    for tariff, day in unannounced(visible(Tariff.objects.all(), user), today):
        yield WorkItem(
            f"{tariff}: Die Preise ab {german.day(day)} sind noch nicht mitgeteilt",
            letters_url(tariff, day),
            detail="Ein Schreiben nennt jedem Kunden die Änderung im Jahr und den neuen Abschlag.",
            due=day,
        )
