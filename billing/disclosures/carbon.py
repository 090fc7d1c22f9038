"""The CO2 in a supply of heat, and its cost (CO2KostAufG § 3)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.disclosures.content import Carbon
from billing.disclosures.facts import NetworkFacts, ReferenceFacts, Request
from billing.disclosures.weather import new_years, whole
from core.money import ZERO, cents, rounded, vat_on
from core.periods import DAY, Period
from meters.seasons import Profile

_FIRST_DAY = date(2023, 1, 1)  # when the act came into force


@dataclass(frozen=True, slots=True)
class Stretch:
    """Days with one set of figures. `start` and `end` are shares of the billed kWh."""

    period: Period
    start: Fraction
    end: Fraction
    figures_of: int
    fuel_per_heat: Decimal | None
    emission_factor: Decimal | None
    price: Decimal | None
    vat_rate: Decimal
    assumed: bool = False
    has_ets: bool = False
    """Plants in the EU's emissions trading fed the network."""


def is_new_connection(request: Request) -> bool | None:
    """Whether the building was first connected after the act's first day. None if unknown."""
    if request.connected_on:
        return request.connected_on > _FIRST_DAY
    return False if request.supplied_since and request.supplied_since <= _FIRST_DAY else None


def stretches(
    network: NetworkFacts,
    reference: ReferenceFacts,
    period: Period,
    profile: Profile,
    invoice_date: date,
    *,
    without_ets: bool = False,
) -> list[Stretch]:
    """`without_ets` leaves out the share of plants in the EU's trading, as § 2 (4) does for a new
    connection."""
    covered = period.overlap(Period.open_ended(_FIRST_DAY, None))
    if covered is None:
        return []
    vat = reference.vat
    changes = [] if network.vat_by_last_day else [part.first for part, _ in vat.stretches(covered)]
    eve, result = period.first - DAY, []
    for part in covered.split([*new_years(covered), *changes]):
        figures_of = network.year_for(part.first.year, invoice_date)
        year = network.years.get(figures_of, network.typical_year)
        ets_percent = (year.ets_percent if year else None) or ZERO
        fuel, has_ets = year.fuel_per_heat if year else None, bool(ets_percent)
        if without_ets and has_ets:
            fuel, ets_percent = fuel and fuel * (100 - ets_percent) / 100, ZERO
        result.append(
            Stretch(
                period=part,
                start=profile.progress(eve, part.first - DAY, period.last),
                end=profile.progress(eve, part.last, period.last),
                figures_of=figures_of,
                fuel_per_heat=fuel,
                emission_factor=year.emission_factor if year else None,
                price=_price(reference, part.first.year, invoice_date.year, ets_percent),
                vat_rate=vat.on(period.last if network.vat_by_last_day else part.first),
                assumed=bool(year and year.assumes_carbon),
                has_ets=has_ets,
            )
        )
    return result


def _price(
    reference: ReferenceFacts, supplied: int, invoiced: int, ets_percent: Decimal
) -> Decimal | None:
    """Plants in the EU's trading take the auctions' mean before the invoice (§ 3 (4) no. 4 b)."""
    weighted = ZERO
    for price, percent in (
        (reference.national_prices.get(supplied), 100 - ets_percent),
        (reference.ets_prices.get(invoiced), ets_percent),
    ):
        if percent and price is None:
            return None
        weighted += (price or 0) * percent
    return cents(Fraction(weighted) / 100)


def carbon(stretch: Stretch, billed_kwh: int) -> Carbon:
    """Each figure follows from the printed one before it, so that a landlord can check them."""
    kwh = whole(billed_kwh * stretch.end) - whole(billed_kwh * stretch.start)
    fuel = kilograms = net = vat = None
    if stretch.fuel_per_heat is not None:
        fuel = int(rounded(kwh * stretch.fuel_per_heat, 0))
    if fuel is not None and stretch.emission_factor is not None:
        kilograms = rounded(fuel * stretch.emission_factor, 1)
    if kilograms is not None and (stretch.price is not None or not kilograms):
        net = cents(kilograms * (stretch.price or 0) / 1000)
        vat = vat_on(net, stretch.vat_rate)
    return Carbon(
        period=stretch.period,
        figures_of=stretch.figures_of,
        fuel_kwh=fuel,
        emission_factor=stretch.emission_factor,
        kilograms=kilograms,
        price=stretch.price,
        net=net,
        vat=vat,
        vat_rate=stretch.vat_rate,
        assumed=stretch.assumed,
    )
