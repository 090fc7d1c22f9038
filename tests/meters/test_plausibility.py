from datetime import date
from decimal import Decimal

import pytest

from meters.ledger import Ledger
from meters.plausibility import Expectation, doubt
from meters.registers import Point

YEAR_OF_10000 = {date(2023, 12, 31): 0, date(2024, 12, 31): 10_000}
END, JANUARY = date(2025, 12, 31), date(2025, 1, 31)


def judged(history, day, value, unit="kWh", **expected):
    points = [Point(on, Decimal(stood)) for on, stood in history.items()]
    expectation = Expectation(**{name: Decimal(figure) for name, figure in expected.items()})
    return doubt(Ledger("1", unit, points), Point(day, Decimal(value)), expectation)


@pytest.mark.parametrize(
    ("day", "value", "cause"),
    [
        (END, 21_000, ""),
        (END, 40_000, ""),
        (END, 40_001, "weit mehr als im Vorjahr"),
        (END, 12_500, ""),
        (END, 12_499, "weit weniger als im Vorjahr"),
        (END, 20_000_000, "Faktor 1000"),
        (END, 10_010, "Faktor 1000"),
        (JANUARY, 10_000, "steht seit dem 31.12.2024 still"),
        (date(2025, 1, 10), 10_000, ""),
    ],
)
def test_against_a_year_of_10000_kwh(day, value, cause):
    found = judged(YEAR_OF_10000, day, value)
    assert cause in found and bool(found) == bool(cause)


def test_summer_may_stand_still_or_draw_hot_water():
    history = {**YEAR_OF_10000, date(2025, 6, 30): 15_800}
    assert judged(history, date(2025, 7, 31), 15_800) == ""
    assert judged(history, date(2025, 7, 31), 16_400) == ""


def test_an_accepted_standstill_is_not_reported_again():
    assert judged({**YEAR_OF_10000, JANUARY: 10_000}, date(2025, 2, 28), 10_000) == ""


def test_more_than_the_capacity_delivers():
    opening = {date(2024, 12, 31): 0}
    assert judged(opening, JANUARY, 7440, capacity_kw=10) == ""
    assert "Anschlussleistung von 10 kW" in judged(opening, JANUARY, 9500, capacity_kw=10)


def test_a_first_reading_that_is_off_by_a_thousand_either_way():
    opening = {date(2024, 12, 31): 0}
    assert "Faktor 1000" in judged(opening, END, 12_000, "MWh", capacity_kw=8)
    assert "Faktor 1000" in judged(opening, END, 12, "kWh", capacity_kw=8)
    assert "Größe 1,5" in judged(opening, END, 12_000, "MWh", size="1.5")


def test_the_figure_from_another_system_stands_in_for_last_year():
    assert "Vorjahr" in judged({date(2024, 12, 31): 0}, END, 50_000, last_year_kwh=9000)
