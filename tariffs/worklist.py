from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from core import german
from core.access import visible
from core.models import User
from core.registry import Urgency, WorkItem
from tariffs import providers, queries
from tariffs.engine.book import PriceBook
from tariffs.engine.proposals import OpenPrice, open_prices
from tariffs.engine.terms import UNITS
from tariffs.indices import fetching
from tariffs.models import Tariff
from tariffs.reference.queries import missing_rates

_PROPOSALS_PER_TARIFF = 6


def open_prices_of(books: list[PriceBook], today: date) -> list[list[OpenPrice]]:
    """For each book: of the current and coming versions, and of older ones that still bind."""
    agreed: set[int] = set()
    if any(len(book.versions) > 1 for book in books):
        agreed.update(
            version_id for hook in providers.agreed_versions for version_id in hook(today)
        )
    store = queries.SourceStore(history for book in books for history in book.histories())
    result = []
    for book in books:
        live = {book.version_for(v.id, today).id for v in book.versions if v.id in agreed}
        live.add(book.version_for(None, today).id)
        versions = [v for v in book.versions if v.id in live or v.valid_from > today]
        histories = [book.history(v, one) for v in versions for one in v.terms.components]
        distinct = {(one.version.id, one.component.code): one for one in histories}.values()
        result.append([p for one in distinct for p in open_prices(one, store.of(one), today)])
    return result


def open_price_url(one: OpenPrice) -> str:
    return queries.adjustment_url(one.history.version.id, one.history.component.code, one.day)


def proposed_figures(one: OpenPrice) -> str:
    assert one.derivation
    rows = one.history.component.price_rows
    first = f"{german.number(one.derivation.rows[0].price)} {UNITS[rows[0].unit].printed}"
    return f"{first} ({rows[0].label}) und weitere Zeilen" if len(rows) > 1 else first


def price_items(user: User, today: date) -> Iterator[WorkItem]:
    ids = visible(Tariff.objects.all(), user).values_list("pk", flat=True)
    books = sorted(queries.load_books(ids).values(), key=lambda book: book.name)
    for book, waiting in zip(books, open_prices_of(books, today), strict=True):
        ready = sorted((one for one in waiting if one.derivation), key=lambda one: one.day)
        for one in ready[-_PROPOSALS_PER_TARIFF:]:
            yield WorkItem(
                f"{book.name}: Neuer Preis für {one.history.component.title} ab "
                f"{german.day(one.day)}",
                open_price_url(one),
                detail=f"Alle Werte liegen vor. Die Formel ergibt {proposed_figures(one)}.",
                due=one.day,
            )
        if stuck := sorted((one for one in waiting if not one.derivation), key=lambda p: p.day):
            first, missing = stuck[0], german.counted(len(stuck), "Preis fehlt", "Preise fehlen")
            yield WorkItem(
                f"{book.name}: {missing}",
                f"{reverse('tariffs:tariff', args=[book.id])}#offene-preise",
                Urgency.BLOCKED if first.day <= today else Urgency.NOTICE,
                detail=f"Zuerst {first.history.component.title} ab {german.day(first.day)}. "
                + (first.causes[0] if first.history.component.formula else ""),
                due=first.day,
            )


def rate_items(user: User, today: date) -> Iterator[WorkItem]:
    for kind, day in missing_rates(today):
        yield WorkItem(
            f"{kind.label}: Der Wert ab {german.day(day)} fehlt",
            f"{reverse('tariffs:rate-new')}?kind={kind.value}&valid_from={german.day(day)}",
            due=day,
        )


def fetch_items(user: User, today: date) -> Iterator[WorkItem]:
    if not fetching.is_enabled():
        return
    fetches = (getattr(series, "fetch", None) for series in fetching.fetched_series())
    if failed := [fetch for fetch in fetches if fetch and fetch.failed]:
        count = german.counted(len(failed), "Reihe", "Reihen")
        yield WorkItem(
            f"Der Abruf aus GENESIS ist für {count} fehlgeschlagen",
            reverse("tariffs:fetch"),
            Urgency.NOTICE,
            detail=failed[0].message,
        )
