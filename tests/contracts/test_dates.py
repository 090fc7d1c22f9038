from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contracts.dates import ical, rules
from contracts.dates.term import (
    Schedule,
    TermDates,
    first_term_end,
    last_day_for_notice,
    term_end,
)
from contracts.terms import Terms

D = date.fromisoformat
DAY = timedelta(days=1)
days = st.dates(date(2000, 1, 1), date(2040, 12, 31))


def schedule(first_end, **terms):
    return Schedule(first_end, ((date.min, Terms(**terms)),))


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2017-10-01", 120, "2027-09-30"),
        ("2016-02-29", 120, "2026-02-28"),
        ("2016-02-29", 48, "2020-02-28"),
        ("2027-03-01", 12, "2028-02-29"),
        ("2025-01-31", 3, "2025-04-30"),
        ("2025-01-28", 1, "2025-02-27"),
    ],
)
def test_a_term_ends_the_day_before_its_anniversary(start, months, end):
    assert term_end(D(start), months) == D(end)


@pytest.mark.parametrize(
    ("end", "months", "last"),
    [
        ("2027-09-30", 9, "2026-12-31"),
        ("2031-02-28", 9, "2030-05-31"),
        ("2028-02-28", 3, "2027-11-28"),
        ("2027-11-30", 9, "2027-02-28"),
        ("2028-03-19", 3, "2027-12-19"),  # a Sunday
    ],
)
def test_last_day_for_notice(end, months, last):
    assert last_day_for_notice(D(end), months) == D(last)


@given(days, st.integers(1, 24), st.integers(1, 120), st.integers(0, 4000))
def test_notice_on_the_last_day_reaches_the_end_and_a_day_later_does_not(
    start, notice, renewal, elapsed
):
    plan = schedule(term_end(start, 120), notice_months=notice, renewal_months=renewal)
    dates = plan.on(start + timedelta(days=elapsed))
    assert rules.ordinary_notice(plan, dates.notice_by).day == dates.next_possible_end
    assert rules.ordinary_notice(plan, dates.notice_by + DAY).day > dates.next_possible_end


@given(days, st.integers(1, 24))
def test_the_last_day_agrees_with_counting_on_a_calendar(end, months):
    def fits(day):
        year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
        same_month = (year, month + 1) == (end.year, end.month)
        ends_the_month = (end + DAY).day == 1
        return (year, month + 1, day.day) <= end.timetuple()[:3] or (same_month and ends_the_month)

    last = last_day_for_notice(end, months)
    assert fits(last)
    assert not fits(last + DAY)


def test_a_late_start_replaces_the_agreed_end_only_where_the_contract_says_so():
    agreed = {"agreed_start": D("2024-01-01"), "agreed_end": D("2032-12-31")}
    restarts = Terms(late_start_restarts_term=True)
    assert first_term_end(restarts, supply_start=D("2024-01-01"), **agreed) == D("2032-12-31")
    assert first_term_end(restarts, supply_start=D("2024-03-15"), **agreed) == D("2034-03-14")
    assert first_term_end(Terms(), supply_start=D("2024-03-15"), **agreed) == D("2032-12-31")
    assert first_term_end(Terms(), supply_start=None, agreed_start=None, agreed_end=None) is None


def test_an_amendment_counts_from_its_day():
    shorter = Terms(notice_months=3, renewal_months=12)
    plan = Schedule(D("2027-09-30"), ((date.min, Terms()), (D("2027-02-01"), shorter)))
    assert plan.on(D("2027-03-01")) == TermDates(D("2027-09-30"), D("2027-09-30"), D("2027-06-30"))
    assert plan.on(D("2027-07-01")).next_possible_end == D("2028-09-30")


def test_an_amendment_can_set_a_new_end():
    plan = Schedule(D("2027-09-30"), ((date.min, Terms()),), ((D("2026-01-01"), D("2030-12-31")),))
    assert plan.on(D("2026-06-01")) == TermDates(D("2030-12-31"), D("2030-12-31"), D("2030-03-31"))


def test_a_contract_that_ends_anyway_needs_no_notice():
    plan = Schedule(D("2027-09-30"), ((date.min, Terms()),), final_day=D("2027-03-31"))
    assert plan.on(D("2026-12-20")) == TermDates(D("2027-03-31"), D("2027-03-31"), None)


def test_late_notice_says_which_end_it_missed():
    ruling = rules.ordinary_notice(schedule(D("2027-09-30")), D("2027-01-01"))
    assert ruling.day == D("2032-09-30")
    assert "für den 30.09.2027 also zu spät (letzter Tag: 31.12.2026)" in ruling.explanation


@pytest.mark.parametrize(
    ("rule", "day", "expected", "section"),
    [
        (rules.tenant_moves_out, "2026-12-31", "2027-02-28", "§ 32 Abs. 2"),
        (rules.exit_after_customer_change, "2026-01-31", "2026-02-14", "§ 32 Abs. 3"),
        (rules.exit_after_supplier_change, "2026-11-02", "2026-12-17", "§ 32 Abs. 5"),
        (rules.capacity_change, "2026-03-03", "2026-04-01", "§ 3 Abs. 1"),
        (rules.capacity_change, "2026-03-04", "2026-05-01", "§ 3 Abs. 1"),
        (rules.renewables_exit, "2026-03-15", "2026-05-15", "§ 3 Abs. 2"),
        (rules.renewables_cut, "2026-03-15", "2026-05-16", "§ 3 Abs. 2"),
        (rules.emergency_price, "2026-03-02", "2026-03-17", "§ 24 Abs. 5"),
        (rules.emergency_review_from, "2026-03-17", "2026-05-17", "§ 24 Abs. 6"),
        (rules.emergency_answer, "2026-05-18", "2026-06-01", "§ 24 Abs. 6"),
        (rules.emergency_price_cut, "2026-07-01", "2026-08-12", "§ 24 Abs. 7"),
        (rules.termination_after_warning, "2026-03-02", "2026-03-17", "§ 33 Abs. 4"),
        (rules.general_terms, "2026-03-31", "2026-04-01", "§ 4 Abs. 2"),
        (rules.pipes_tolerated, "2028-02-29", "2033-02-28", "§ 8 Abs. 4"),
        (rules.connection_costs_shared, "2024-06-10", "2029-06-10", "§ 10 Abs. 6"),
    ],
)
def test_each_rule_gives_its_day_and_names_its_section(rule, day, expected, section):
    ruling = rule(D(day))
    assert ruling.day == D(expected)
    assert section in ruling.explanation
    assert f"{D(expected):%d.%m.%Y}" in ruling.explanation


@pytest.mark.parametrize(
    ("instructed", "state", "last"),
    [
        ("2025-12-23", "BE", "2026-01-06"),
        ("2025-12-23", "BW", "2026-01-07"),  # Epiphany
        ("2025-12-01", "BE", "2026-01-06"),
        ("2026-02-07", "BE", "2026-02-23"),  # the 21st is a Saturday
        (None, "BE", "2027-01-06"),
        ("2027-01-04", "BE", "2027-01-06"),
    ],
)
def test_withdrawal_runs_from_instruction_and_moves_off_holidays(instructed, state, last):
    assert rules.withdrawal(D("2025-12-23"), instructed and D(instructed), 14, state).day == D(last)


def test_a_wanted_day_may_be_later_but_not_earlier():
    earliest = rules.tenant_moves_out(D("2026-03-15"))
    assert earliest.or_later(D("2026-05-31"), field="end").day == D("2026-05-31")
    with pytest.raises(rules.TooEarly, match=r"frühestens zum 15\.05\.2026"):
        earliest.or_later(D("2026-05-14"), field="end")


def test_calendar_text_stays_text_and_lines_are_folded_between_characters():
    entry = ical.Entry("1@x", D("2026-12-31"), "A;B,C\r\nEND:VEVENT", "ü" * 100, "http://x/", 14)
    content = ical.calendar("Fristen", [entry], datetime(2026, 12, 20, tzinfo=UTC))
    assert all(len(row) <= 75 and row.decode() for row in content.split(b"\r\n")[:-1])
    lines = content.decode().replace("\r\n ", "").split("\r\n")
    assert r"SUMMARY:A\;B\,C\nEND:VEVENT" in lines
    assert "DESCRIPTION:" + "ü" * 100 in lines
    assert "DTEND;VALUE=DATE:20270101" in lines
    assert lines.count("END:VEVENT") == 1
