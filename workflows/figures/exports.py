"""The tables that statistics, heat planning and the price transparency platform ask for."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from contracts.estimate import estimate
from contracts.facts import ConditionFacts
from contracts.models import Contract
from core.media import Medium
from core.money import cents, rounded
from networks.models import SupplyPoint
from tariffs.models import Tariff
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates
from workflows.figures.counting import YEARS
from workflows.figures.models import NetworkFigures

Row = Sequence[object]

_HOMES, _INDUSTRY = "Private Haushalte und Wohngebäude", "Verarbeitendes Gewerbe"
_PUBLIC, _OTHERS = "Öffentliche Einrichtungen", "Gewerbe, Handel, Dienstleistungen"
_BY_BUILDING = {
    _HOMES: re.compile(r"familien|wohn|reihenh|doppelh|\b[emz]fh\b", re.IGNORECASE),
    _INDUSTRY: re.compile(r"industrie|produktion|fabrik", re.IGNORECASE),
}
_BY_CUSTOMER = {"consumer": _HOMES, "public": _PUBLIC}

# The platform's cases: building, kW, kWh and dwellings.
_STANDARD_CASES = (
    ("Einfamilienhaus", 15, 27_000, 1),
    ("Mehrfamilienhaus", 160, 288_000, 30),
    ("Gewerbe", 600, 1_080_000, None),
)


def heat_by_group(counted: QuerySet[NetworkFigures]) -> Iterator[Row]:
    """Last year's heat. The building's type decides the group, else the customer of that year."""
    yield ("Netz", "Jahr", "Abnehmergruppe", "Abnahmestellen", "MWh", "Davon ohne Jahresverbrauch")
    for figures in counted.select_related("network").iterator(1):
        year = figures.day.year - 1
        contracts = (
            Contract.objects.filter(
                supply_point__network=figures.network, supply_start__lte=date(year, 12, 31)
            )
            .exclude(supply_end__lt=date(year, 1, 1))
            .order_by("supply_start")
            .values_list("supply_point", "supply_point__building_type", "customer__kind")
        )
        groups = {point: _group(building, kind) for point, building, kind in contracts.iterator()}
        points, kwh, unknown = Counter(groups.values()), Counter[str](), Counter[str]()
        for point, group in groups.items():
            used = figures.years.get(str(point), [None])[-1]
            kwh[group] += used or 0
            unknown[group] += used is None
        for group in sorted(points):
            mwh = Decimal(kwh[group]).scaleb(-3)
            yield (figures.network.name, str(year), group, points[group], mwh, unknown[group])


def _group(building: str, customer_kind: str) -> str:
    named = (group for group, words in _BY_BUILDING.items() if words.search(building))
    return next(named, _BY_CUSTOMER.get(customer_kind, _OTHERS))


def use_by_supply_point(counted: QuerySet[NetworkFigures], year: int) -> Iterator[Row]:
    """The years before `year`, without customers' names. The mean is of those that are known."""
    years = [f"kWh {year - back}" for back in range(YEARS, 0, -1)]
    yield ("Netz", "Straße", "PLZ", "Ort", "Gebäudeart", *years, "Mittel in kWh")
    for figures in counted.select_related("network").iterator(1):
        points = SupplyPoint.objects.filter(network=figures.network).order_by("city", "street")
        for pk, *place in points.values_list("pk", "street", "postcode", "city", "building_type"):
            used = figures.years.get(str(pk), [None] * YEARS)
            known = [kwh for kwh in used if kwh is not None]
            mean = int(rounded(Decimal(sum(known)) / len(known), 0)) if known else None
            yield (figures.network.name, *place, *used, mean)


def mixed_prices(tariffs: QuerySet[Tariff], today: date) -> Iterator[Row]:
    """A year's gross cost per kWh, at the day's prices for a new contract."""
    yield (
        "Netz",
        "Tarif",
        "Fall",
        "kW",
        "kWh",
        "Brutto im Jahr",
        "Mischpreis in ct/kWh",
        "Hinweis",
    )
    vat = vat_rates()
    for tariff in tariffs.select_related("network").order_by("network__name", "name"):
        book = load_book(tariff.pk)
        if not book.versions:
            continue
        version = book.version_for(None, today)
        for building, kw, kwh, dwellings in _STANDARD_CASES:
            facts = ConditionFacts(
                today, book.id, version.id, Decimal(kw), building_type=building, dwellings=dwellings
            )
            use = {Medium.HEAT: Decimal(kwh)}
            cost = estimate(
                book, facts, today, use=use, meters=[], agreed=(), vat=vat, instalments=0
            )
            figures = (None, None) if cost.problems else (cost.gross, cents(100 * cost.gross / kwh))
            remarks = " ".join([*cost.problems, *cost.assumptions])
            yield (tariff.network.name, tariff.name, building, kw, kwh, *figures, remarks)
