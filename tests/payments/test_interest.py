from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.account import interest
from payments.dunning import rules
from tariffs.engine.rates import MissingRate, Rates

RATES = Rates(
    "Basiszinssatz",
    (
        (date(2022, 7, 1), D("-0.88")),
        (date(2024, 7, 1), D("3.37")),
        (date(2025, 1, 1), D("2.27")),
        (date(2025, 7, 1), D("1.27")),
    ),
    half_yearly=True,
)


def late(amount, due, payments, through=date(2025, 12, 31), consumer=True):
    paid = [(day, D(part)) for day, part in payments]
    return interest.on_late_payment(
        D(amount), due, paid, through=through, rates=RATES, consumer=consumer
    )


def test_the_days_are_split_at_the_change_of_rate():
    parts = late(1000, date(2025, 6, 16), [(date(2025, 7, 31), 1000)])
    assert [(part.days.days, part.percent) for part in parts] == [(14, D("7.27")), (31, D("6.27"))]
    assert interest.total(parts) == D("8.11")


def test_a_business_pays_nine_points_and_each_year_has_its_own_length():
    parts = late(10_000, date(2024, 12, 21), [(date(2025, 1, 10), 10_000)], consumer=False)
    # 10/366 × 12.37 % + 10/365 × 11.27 % = 33.7978 + 30.8767
    assert interest.total(parts) == D("64.67")


def test_a_part_payment_still_bears_interest_on_its_day():
    parts = late(1000, date(2025, 7, 1), [(date(2025, 7, 11), 600)], through=date(2025, 7, 31))
    assert [(part.days.days, part.principal) for part in parts] == [(10, 1000), (20, 400)]


def test_payment_by_the_due_date_costs_nothing():
    assert late(1000, date(2025, 7, 15), [(date(2025, 7, 1), 400), (date(2025, 7, 15), 600)]) == []


def test_a_missing_rate_is_refused_only_for_days_in_arrears():
    through = date(2026, 3, 1)
    assert late(100, date(2025, 12, 1), [(date(2025, 12, 31), 100)], through=through)
    with pytest.raises(MissingRate, match=r"01\.01\.2026"):
        late(100, date(2025, 12, 1), [], through=through)


def test_a_deposit_never_earns_less_than_nothing():
    parts = interest.stretches([(date(2022, 7, 1), D(5000))], date(2022, 12, 31), RATES)
    assert interest.total(parts) == 0


@given(
    st.integers(1, 10**7), st.lists(st.tuples(st.integers(0, 500), st.integers(1, 30)), max_size=3)
)
def test_interest_is_the_sum_over_single_days_rounded_once(cents, instalments):
    amount, due, through = D(cents) / 100, date(2024, 8, 1), date(2025, 12, 31)
    payments = [
        (due + timedelta(days), D(cents * share // 100) / 100) for days, share in instalments
    ]
    expected = D(0)
    for day in (due + timedelta(n) for n in range(1, (through - due).days + 1)):
        owed = amount - sum(paid for paid_on, paid in payments if paid_on < day)
        expected += owed * (RATES.on(day) + 5) / 100 / (366 if day.year == 2024 else 365)
    assert abs(interest.total(late(amount, due, payments)) - expected) <= D("0.005")


def test_the_penalty_counts_a_year_at_most_where_the_start_is_unknown():
    days = rules.penalty_days(None, date(2025, 3, 10))
    assert (days.first, days.days) == (date(2024, 3, 11), 365)
    assert rules.penalty_days(date(2023, 3, 11), date(2025, 3, 10)).days == 731
    assert rules.penalty_cap(rules.highest_use(D(10), days), D("9.5")) == 2 * 87_600 * D("0.095")
