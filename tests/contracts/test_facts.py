from datetime import date

from contracts.facts import ConditionFacts, ContractFacts
from contracts.occupancy import Occupancy, overlaps
from core.periods import Period

D = date.fromisoformat


def facts(start, end=None, *conditions):
    first, last = D(start), end and D(end)
    rows = conditions or (ConditionFacts(date.min, 1, 1),)
    return ContractFacts(1, "V-1", 1, 1, 1, 1, "in_supply", False, first, last, first, rows)


def periods(contract, through):
    return [str(period.days) for period in contract.billing_periods(D(through))]


def test_calendar_years_are_cut_to_the_days_of_supply():
    contract = facts("2024-02-12", "2025-08-14")
    first, last = contract.billing_periods(D("2030-01-01"))
    assert first.days == Period(D("2024-02-12"), D("2024-12-31"))
    assert last.days == Period(D("2025-01-01"), D("2025-08-14"))
    assert (first.is_final, last.is_final, last.year) == (False, True, Period.year(2025))


def test_half_years_count_from_the_start_month():
    rhythm = ConditionFacts(date.min, 1, 1, billing_start_month=10, billing_months=6)
    contract = facts("2024-02-12", None, rhythm)
    assert periods(contract, "2024-09-30") == [
        "12.02.2024 bis 31.03.2024",
        "01.04.2024 bis 30.09.2024",
    ]
    year = contract.billing_periods(D("2024-03-01"))[0].year
    assert year == Period(D("2023-10-01"), D("2024-09-30"))


def test_a_new_rhythm_cuts_the_running_period_and_a_new_capacity_does_not():
    contract = facts(
        "2024-01-01",
        None,
        ConditionFacts(date.min, 1, 1),
        ConditionFacts(D("2024-03-01"), 1, 1, capacity_kw=5),
        ConditionFacts(D("2024-07-01"), 1, 1, billing_start_month=7),
    )
    assert periods(contract, "2024-12-31") == [
        "01.01.2024 bis 30.06.2024",
        "01.07.2024 bis 30.06.2025",
    ]
    assert [part.days for part, _ in contract.stretches(Period.year(2024))] == [60, 122, 184]


def test_one_shared_day_is_an_overlap_and_the_next_day_is_not():
    found = overlaps(
        [
            Occupancy("A", "V-1", D("2025-01-01"), D("2025-08-14")),
            Occupancy("A", "V-2", D("2025-08-14"), None),
            Occupancy("A", "V-3", D("2025-08-15"), None),
            Occupancy("B", "V-4", D("2025-01-01"), None),
        ]
    )
    assert list(found) == ["V-2"]
    assert "ab dem 14.08.2025 mit dem Vertrag V-1" in found["V-2"]
