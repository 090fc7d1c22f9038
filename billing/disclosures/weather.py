"""Use in average weather, against the year before and an average customer (FFVAV § 5 (1))."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta

from billing.disclosures.content import Average
from billing.disclosures.facts import NetworkFacts, Request, type_key
from core import german
from core.money import rounded
from core.periods import DAY, Period, month_end
from meters.seasons import Profile

# Below two degree days a day, heat goes into hot water, and a ratio of tiny sums says nothing.
_LEAST_DEGREES_A_DAY = 2
# A few weeks of last year do not stand in for all of it.
_LEAST_COVER = Fraction(1, 2)


def weather_factor(network: NetworkFacts, period: Period, profile: Profile) -> Fraction | None:
    """Long-term degree days over real ones: above 1 after a mild winter."""
    sums = _by_month(network, period) or _by_year(network, period, profile)
    if sums is None:
        return None
    actual, normal = sums
    return normal / actual if actual >= period.days * _LEAST_DEGREES_A_DAY else Fraction(1)


def _by_month(network: NetworkFacts, period: Period) -> tuple[Fraction, Fraction] | None:
    actual = normal = Fraction(0)
    for part in period.months():
        real, mean = network.months.get(part.first.replace(day=1), (None, None))
        if real is None or mean is None:
            return None
        share = Fraction(part.days, month_end(part.first).day)
        actual += Fraction(real) * share
        normal += Fraction(mean) * share
    return actual, normal


def _by_year(
    network: NetworkFacts, period: Period, profile: Profile
) -> tuple[Fraction, Fraction] | None:
    if not network.normal_degree_days:
        return None
    actual = Fraction(0)
    for part in period.split(new_years(period)):
        real = _degree_days_of(network, part.first.year)
        if not real:
            return None
        actual += Fraction(real) * profile.share(part)
    return actual, Fraction(network.normal_degree_days) * profile.share(period)


def _degree_days_of(network: NetworkFacts, year: int) -> Decimal | None:
    firsts = [date(year, month, 1) for month in range(1, 13)]
    if all(first in network.months for first in firsts):
        return sum((network.months[first][0] for first in firsts), Decimal(0))
    return network.years[year].degree_days if year in network.years else None


def new_years(period: Period) -> list[date]:
    return [date(year, 1, 1) for year in range(period.first.year + 1, period.last.year + 1)]


def year_before(period: Period) -> Period:
    year = relativedelta(years=1)
    first = period.first - year
    return Period(first, max(first, period.last + DAY - year - DAY))


def scale(known: Period, wanted: Period, profile: Profile) -> Fraction | None:
    """From the use of some days to that of others; None where it would be a guess."""
    if known == wanted:
        return Fraction(1)
    have, need = profile.share(known), profile.share(wanted)
    if not have or not known.overlap(wanted) or have < need * _LEAST_COVER:
        return None
    return need / have


def average(network: NetworkFacts, request: Request, share_of_year: Fraction) -> Average | None:
    benchmark = network.benchmarks.get(type_key(request.building_type))
    if benchmark is None:
        return None
    if benchmark.kwh_per_m2 and request.heated_area:
        yearly = Fraction(benchmark.kwh_per_m2) * Fraction(request.heated_area)
        basis = (
            f"{german.number(benchmark.kwh_per_m2)} kWh je m² und Jahr bei "
            f"{german.number(request.heated_area, 0)} m²"
        )
    elif benchmark.yearly_kwh:
        yearly = Fraction(benchmark.yearly_kwh)
        basis = f"{german.number(benchmark.yearly_kwh)} kWh im Jahr"
    else:
        return None
    basis = f"{basis}; {benchmark.source}" if benchmark.source else basis
    return Average(benchmark.building_type, whole(yearly * share_of_year), basis)


def whole(value: Fraction) -> int:
    return int(rounded(value, 0))
