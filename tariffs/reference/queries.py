from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from tariffs.engine.rates import Rates, VatRates, half_year_start
from tariffs.models import Rate


def _rates(kind: Rate.Kind) -> Rates:
    rows = Rate.objects.filter(kind=kind).values_list("valid_from", "value")
    return Rates(str(kind.label), tuple(rows), half_yearly=kind == Rate.Kind.BASE_INTEREST)


def heat_vat() -> Rates:
    return _rates(Rate.Kind.HEAT_VAT)


def standard_vat() -> Rates:
    return _rates(Rate.Kind.STANDARD_VAT)


def vat_rates() -> VatRates:
    """Every rate that a price can bear, in one query."""
    kinds = (Rate.Kind.HEAT_VAT, Rate.Kind.STANDARD_VAT, Rate.Kind.REDUCED_VAT)
    rows = list(Rate.objects.filter(kind__in=kinds).values_list("kind", "valid_from", "value"))
    return VatRates(
        *(Rates(str(k.label), tuple(row[1:] for row in rows if row[0] == k)) for k in kinds)
    )


def base_interest() -> Rates:
    return _rates(Rate.Kind.BASE_INTEREST)


def co2_prices() -> dict[int, Decimal]:
    """EUR/t by delivery year (CO2KostAufG § 4)."""
    return {day.year: value for day, value in _rates(Rate.Kind.CO2).rows}


def ets_prices() -> dict[int, Decimal]:
    """EUR/t by invoice year, for plants in the EU's emissions trading."""
    return {day.year: value for day, value in _rates(Rate.Kind.ETS).rows}


def missing_rates(today: date) -> Iterator[tuple[Rate.Kind, date]]:
    """What is due by today and not entered, looking back to the start of last year."""
    rows = set(Rate.objects.values_list("kind", "valid_from"))
    for kind in (Rate.Kind.HEAT_VAT, Rate.Kind.STANDARD_VAT):
        if not any(known == kind and day <= today for known, day in rows):
            yield kind, date(today.year, 1, 1)
    for year in (today.year - 1, today.year):
        due = [(kind, date(year, 1, 1)) for kind in (Rate.Kind.CO2, Rate.Kind.ETS)]
        due += [(Rate.Kind.BASE_INTEREST, date(year, month, 1)) for month in (1, 7)]
        yield from (row for row in due if row[1] <= half_year_start(today) and row not in rows)
