from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from core import german, money, workdays
from core.periods import Period, months_later


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (Decimal("2.675"), "2.68"),
        (Decimal("-2.675"), "-2.68"),
        (Decimal("-0.004"), "0.00"),
        (Fraction(1, 200), "0.01"),
        (Fraction(2, 3), "0.67"),
        (7, "7.00"),
    ],
)
def test_cents_round_half_up(value, expected):
    assert str(money.cents(value)) == expected


def test_a_float_is_refused():
    with pytest.raises(TypeError):
        money.cents(2.675)


def test_vat_is_added_to_a_net_and_extracted_from_a_gross():
    assert money.vat_on(Decimal("1331.82"), Decimal(19)) == Decimal("253.05")
    assert money.vat_within(Decimal("400.00"), Decimal(19)) == Decimal("63.87")


def test_a_period_splits_only_at_days_inside_it():
    parts = Period.year(2024).split([date(2024, 4, 1), date(2024, 1, 1), date(2025, 1, 1)])
    assert [part.days for part in parts] == [91, 275]


def test_months_are_cut_to_the_period():
    period = Period(date(2024, 1, 20), date(2024, 3, 2))
    assert [part.days for part in period.months()] == [12, 29, 2]


def test_german_numbers():
    assert german.number(Decimal("1234567.50")) == "1.234.567,50"
    assert german.euro(Decimal("-0.5")) == "-0,50\xa0€"
    assert german.listed(["a", "b", "c"]) == "a, b und c"


def test_working_days_follow_the_federal_state():
    epiphany = date(2026, 1, 6)
    assert workdays.working_day_from(epiphany, "BE") == epiphany
    assert workdays.working_day_from(epiphany, "BW") == date(2026, 1, 7)
    assert workdays.add_working_days(date(2026, 4, 2), 1, workdays.TARGET) == date(2026, 4, 7)


@pytest.mark.parametrize(
    ("start", "months", "day", "expected"),
    [
        (date(2024, 1, 31), 1, None, date(2024, 2, 29)),
        (date(2024, 2, 29), -12, None, date(2023, 2, 28)),
        (date(2025, 1, 15), -1, 31, date(2024, 12, 31)),
        (date(2025, 12, 1), 4, 31, date(2026, 4, 30)),
    ],
)
def test_months_later_stays_within_a_shorter_month(start, months, day, expected):
    assert months_later(start, months, day=day) == expected
