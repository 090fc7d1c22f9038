from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.urls import reverse

from core import german
from core.access import visible
from core.models import User
from core.registry import Urgency, WorkItem
from tariffs import checks, providers, queries
from tariffs.engine.book import PriceBook
from tariffs.engine.check import Checked
from tariffs.engine.proposals import OpenPrice, open_prices
from tariffs.engine.terms import UNITS
from tariffs.indices import fetching
from tariffs.models import Tariff
from tariffs.reference.queries import missing_rates

_PROPOSALS_PER_TARIFF = 6


def _store_of(books: list[PriceBook], today: date) -> queries.SourceStore:
    return queries.SourceStore((history for book in books for history in book.histories()), today)


def open_prices_of(
    books: list[PriceBook], today: date, store: queries.SourceStore | None = None
) -> list[list[OpenPrice]]:
    """For each book: of the current and coming versions, and of older ones that still bind."""
    agreed: set[int] = set()
    if any(len(book.versions) > 1 for book in books):
        agreed.update(
            version_id for hook in providers.agreed_versions for version_id in hook(today)
        )
    store = store or _store_of(books, today)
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
    return f"{first} ({rows[0].label}) und weitere Preisstufen" if len(rows) > 1 else first


def price_items(user: User, today: date) -> Iterator[WorkItem]:
    ids = visible(Tariff.objects.all(), user).values_list("pk", flat=True)
    books = sorted(queries.load_books(ids).values(), key=lambda book: book.name)
    store = _store_of(books, today)
    for section in checks.of_books(books, store):
        yield from _provisional_items(section.book, section.flagged, today)
        yield from _contradiction_items(section.book, section.flagged)
    for book, waiting in zip(books, open_prices_of(books, today, store), strict=True):
        ready = sorted((one for one in waiting if one.derivation), key=lambda one: one.day)
        for day in sorted({one.day for one in ready})[-_PROPOSALS_PER_TARIFF:]:
            yield _round_item(book, [one for one in ready if one.day == day], day)
        if stuck := sorted((one for one in waiting if not one.derivation), key=lambda p: p.day):
            first, missing = stuck[0], german.counted(len(stuck), "Preis fehlt", "Preise fehlen")
            yield WorkItem(
                f"{book.name}: {missing}",
                queries.round_url(book.id, first.day),
                Urgency.BLOCKED if first.day <= today else Urgency.NOTICE,
                detail=f"Zuerst {first.history.component.title} ab {german.day(first.day)}. "
                + (first.causes[0] if first.history.component.formula else ""),
                due=first.day,
            )


def _round_item(book: PriceBook, ready: Sequence[OpenPrice], day: date) -> WorkItem:
    titles = list(dict.fromkeys(one.history.component.label for one in ready))
    if len(ready) == 1:
        what, result = "Neuer Preis", f"Die Formel ergibt {proposed_figures(ready[0])}."
    else:
        figures = german.listed(map(proposed_figures, ready))
        what, result = "Neue Preise", f"Die Formeln ergeben {figures}."
    return WorkItem(
        f"{book.name}: {what} für {german.listed(titles)} ab {german.day(day)}",
        queries.round_url(book.id, day),
        detail=f"Alle Werte liegen vor. {result}",
        due=day,
    )


def _named(price: Checked) -> str:
    return f"{price.component.title} ab {german.day(price.released.valid_from)}"


def _beside(price: Checked, computed: Sequence[Decimal]) -> str:
    now, released = (
        "; ".join(map(german.number, figures))
        for figures in (computed, price.released.prices.values())
    )
    return f"Die Formel ergibt {now}; freigegeben sind {released}."


def _provisional_items(book: PriceBook, prices: list[Checked], today: date) -> Iterator[WorkItem]:
    for price in (price for price in prices if price.released.provisional):
        url = reverse("tariffs:price-correct", args=[price.released.id])
        ends = price.component.next_adjustment(price.released.valid_from)
        if price.final:
            yield WorkItem(
                f"{book.name}: Endgültigen Preis für {_named(price)} freigeben",
                url,
                detail=f"Der Preis ist vorläufig, und alle Werte liegen vor. "
                f"{_beside(price, price.final)}",
            )
        elif not price.component.formula or (ends or date.min) <= today:
            yield WorkItem(
                f"{book.name}: {_named(price)} ist noch vorläufig",
                url,
                Urgency.NOTICE,
                detail="Jahresrechnungen über diese Zeit werden zur Prüfung angehalten.",
            )


def _contradiction_items(book: PriceBook, prices: list[Checked]) -> Iterator[WorkItem]:
    found = sorted((p for p in prices if p.contradiction), key=lambda p: p.released.valid_from)
    for price in found[-_PROPOSALS_PER_TARIFF:]:
        yield WorkItem(
            f"{book.name}: {_named(price)} weicht von der Formel ab",
            reverse("tariffs:price", args=[price.released.id]),
            detail=f"{_beside(price, price.contradiction)} Berichtigen Sie den Preis, oder "
            "behalten Sie ihn mit einem Grund bei.",
        )
    if older := len(found[:-_PROPOSALS_PER_TARIFF]):
        count = german.counted(older, "älterer Preis weicht", "ältere Preise weichen")
        yield WorkItem(
            f"{book.name}: {count} von der Formel ab",
            f"{reverse('tariffs:check')}?tariff={book.id}",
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
