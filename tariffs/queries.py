"""Loads tariffs, prices and index values for the engine, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.urls import reverse
from django.utils import timezone

from core.errors import Refused
from core.periods import Period
from tariffs.engine import once
from tariffs.engine.application import Situation
from tariffs.engine.book import History, PriceBook, Released, Version
from tariffs.engine.check import Comparison, compare, final_price, recompute
from tariffs.engine.derivation import Sources, try_derive
from tariffs.engine.series import Library, Link, SeriesData
from tariffs.engine.sheet import in_force
from tariffs.engine.stretches import Blocker
from tariffs.engine.terms import Component, Input
from tariffs.models import (
    Price,
    Series,
    SeriesLink,
    SeriesValue,
    StatedValue,
    Tariff,
    TariffVersion,
)
from tariffs.reference.queries import standard_vat


def tariff_by_code(code: str) -> Tariff:
    tariff = Tariff.objects.filter(code=code).first()
    if tariff is None:
        known = ", ".join(Tariff.objects.values_list("code", flat=True)[:20]) or "keine"
        raise Refused(f"Den Tarif „{code}“ gibt es nicht. Vorhandene Tarife: {known}.")
    return tariff


def load_books(tariff_ids: Iterable[int]) -> dict[int, PriceBook]:
    versions: dict[Tariff, list[Version]] = defaultdict(list)
    ids = set(tariff_ids)
    for row in TariffVersion.objects.filter(tariff__in=ids).select_related("tariff"):
        versions[row.tariff].append(Version(row.pk, row.valid_from, row.terms, row.needs_consent))
    released: dict[int, dict[str, list[Released]]] = defaultdict(lambda: defaultdict(list))
    for price in Price.objects.filter(version__tariff__in=ids, state=Price.State.RELEASED):
        released[price.version_id][price.component].append(price.content)
    return {
        tariff.pk: PriceBook(
            tariff.pk,
            tariff.code,
            tariff.name,
            tuple(own),
            {(v.id, code): tuple(prices) for v in own for code, prices in released[v.id].items()},
        )
        for tariff, own in versions.items()
    }


def load_book(tariff_id: int) -> PriceBook:
    return load_books([tariff_id])[tariff_id]


def history_of(version: TariffVersion, code: str) -> History:
    book = load_book(version.tariff_id)
    frozen = book.version(version.pk)
    component = frozen.terms.find(code)
    if component is None:
        raise Refused(f"Den Bestandteil {code} gibt es in dieser Version des Tarifs nicht.")
    return book.history(frozen, component)


def load_library(codes: Iterable[str], today: date | None = None) -> Library:
    """The series with their latest revisions, and all that their links lead to."""
    links: dict[str, list[Link]] = defaultdict(list)
    for row in SeriesLink.objects.select_related("series", "successor"):
        old, new = row.base_year or None, row.successor_base_year or None
        links[row.series.code].append(Link(old, row.successor.code, new, row.factor, row.since))
    wanted = set(codes)
    while more := {link.successor for code in wanted for link in links[code]} - wanted:
        wanted |= more
    latest: dict[int, dict[tuple[int, date], tuple[Decimal | None, bool]]] = defaultdict(dict)
    rows = SeriesValue.objects.filter(series__code__in=wanted).order_by("revision")
    for series_id, base_year, start, value, invented in rows.values_list(
        "series", "base_year", "start", "value", "invented"
    ):
        latest[series_id][base_year, start] = value, invented
    library, today = {}, today or timezone.localdate()
    for series in Series.objects.filter(code__in=wanted):
        values: dict[int | None, dict[date, Decimal]] = {}
        for (base_year, start), (value, _) in latest[series.pk].items():
            if value is not None:
                values.setdefault(base_year or None, {})[start] = value
        made_up = frozenset(key[1] for key, (_, flag) in latest[series.pk].items() if flag)
        own = tuple(links[series.code])
        library[series.code] = SeriesData(
            series.code, series.frequency, values, own, made_up, today
        )
    return library


class SourceStore:
    """The index values and stated means of some clauses, loaded together."""

    def __init__(self, histories: Iterable[History], today: date | None = None) -> None:
        histories = list(histories)
        codes = {code for history in histories for code in history.component.series_codes}
        self._library = load_library(codes, today)
        self._stated: dict[tuple[int, str], dict[date, dict[str, Decimal]]] = defaultdict(dict)
        for row in StatedValue.objects.filter(version__in={h.version.id for h in histories}):
            on_day = self._stated[row.version_id, row.component].setdefault(row.valid_from, {})
            on_day[row.symbol] = row.value

    def of(self, history: History) -> Sources:
        return Sources(self._library, self._stated[history.version.id, history.component.code])


def sources_of(history: History) -> Sources:
    return SourceStore([history]).of(history)


def prices_on(tariff: Tariff, day: date) -> list[tuple[History, list[Comparison]]]:
    """A price released with its derivation shows that one; any other is computed now."""
    histories = in_force(load_book(tariff.pk), day)
    store, found = SourceStore(histories), []
    for history in histories:
        released = history.on(day)
        if released:
            sources = store.of(history)
            derivation = final_price(history, released, sources) or released.derivation
            derivation = derivation or recompute(history, released, sources)
        else:
            derivation = try_derive(history, history.due_date(day), store.of(history))
        found.append((history, compare(history.component, derivation, released)))
    return found


def quote_once(
    tariff: Tariff,
    code: str,
    day: date,
    *,
    version_id: int | None = None,
    base: Decimal | None = None,
    quantity: Decimal | int = 1,
    capacity_kw: Decimal | None = None,
    building_type: str = "",
) -> once.Quote:
    book = load_book(tariff.pk)
    version = book.version_for(version_id, day)
    component = next((c for c in version.terms.once if c.code == code and day in c.days), None)
    if component is None:
        raise Refused(f"Der Tarif {tariff} hat an diesem Tag keinen einmaligen Preis {code}.")
    history = book.history(version, component)
    facts = Situation(Period(day, day), capacity_kw=capacity_kw, building_type=building_type)
    sources = sources_of(history)
    quoted = once.quote(history, sources, day, facts, base=base, quantity=Decimal(quantity))
    return once.as_net(quoted, standard_vat().on(day)) if component.is_gross else quoted


def round_url(tariff_id: int, day: date) -> str:
    """The page on which all of a day's prices are released."""
    return f"{reverse('tariffs:round', args=[tariff_id])}?ab={day}"


def adjustment_url(version_id: int, code: str, day: date) -> str:
    """The page on which a price is computed and released."""
    return f"{reverse('tariffs:adjust', args=[version_id, code])}?ab={day}"


def remedy_url(blocker: Blocker) -> str:
    """Empty where the remedy lies with the contract or its meter."""
    if blocker.version_id and blocker.day:
        return adjustment_url(blocker.version_id, blocker.component, blocker.day)
    return reverse("tariffs:tariff", args=[blocker.tariff_id]) if blocker.remedy == "tariff" else ""


def inputs_of(
    series: Series, versions: Iterable[TariffVersion]
) -> list[tuple[TariffVersion, Input]]:
    return [
        (version, one)
        for version in versions
        for component in version.terms.components
        for one in component.inputs
        if one.series == series.code
    ]


def never_priced(book: PriceBook, version_id: int) -> list[Component]:
    """The version's components that have base prices and no released price yet."""
    return [
        one
        for version in book.versions
        if version.id == version_id
        for one in version.terms.components
        if not (one.is_quoted or book.history(version, one).prices)
        and all(row.base for row in one.price_rows)
    ]
