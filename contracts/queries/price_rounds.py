"""Which released prices the customers have yet to hear of."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import QuerySet

from contracts.models import Contract, PriceAnnouncement
from contracts.queries.finding import on_tariff
from core.models import Message
from tariffs.engine.rounds import changes_a_price
from tariffs.models import Price, Tariff
from tariffs.queries import load_books

LETTER_KEY = "price-change:"
"""In the outbox, followed by the contract's id, the day and the newest price's id."""

# A price that is entered later than this is history, such as an old price sheet's.
_STILL_NEWS = timedelta(days=180)


def contracts_in_round(tariff: Tariff, day: date) -> QuerySet[Contract]:
    """Those that paid the tariff's old prices and go on to pay the new ones."""
    return on_tariff(tariff, day).filter(fixed_prices_from__lt=day)


def price_ids(tariff: Tariff, day: date) -> list[int]:
    prices = Price.objects.filter(version__tariff=tariff, valid_from=day)
    return sorted(prices.filter(state=Price.State.RELEASED).values_list("pk", flat=True))


def announcement_of(tariff: Tariff, day: date) -> PriceAnnouncement | None:
    """None while the round is open."""
    found = PriceAnnouncement.objects.filter(tariff=tariff, day=day).first()
    return found if found and set(price_ids(tariff, day)) <= set(found.price_ids) else None


def letters_of_round(tariff: Tariff, day: date) -> QuerySet[Message]:
    return Message.objects.filter(
        key__startswith=LETTER_KEY,
        key__contains=f":{day}:",
        document__owner_id__in=contracts_in_round(tariff, day).values("pk"),
    )


def unannounced(tariffs: QuerySet[Tariff], today: date) -> Iterator[tuple[Tariff, date]]:
    """The rounds of the last twelve months and the future that change a price for a customer."""
    since = today - timedelta(days=366)
    prices = Price.objects.filter(
        version__tariff__in=tariffs, state=Price.State.RELEASED, valid_from__gte=since
    )
    news = defaultdict(set)
    for pk, tariff_id, day, released_at in prices.values_list(
        "pk", "version__tariff", "valid_from", "released_at"
    ):
        if released_at and released_at.date() - day <= _STILL_NEWS:
            news[tariff_id, day].add(pk)
    if not news:
        return
    done = PriceAnnouncement.objects.filter(day__gte=since)
    for tariff_id, day, ids in done.values_list("tariff", "day", "price_ids"):
        news[tariff_id, day] -= set(ids)
    waiting = sorted(key for key, ids in news.items() if ids)
    found = Tariff.objects.in_bulk({tariff_id for tariff_id, _ in waiting})
    books = load_books(found) if found else {}
    for tariff_id, day in waiting:
        tariff = found[tariff_id]
        if changes_a_price(books[tariff_id], day) and contracts_in_round(tariff, day).exists():
            yield tariff, day
