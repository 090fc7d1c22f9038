import csv
import json
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.media import Medium
from core.periods import DAY, Period
from meters.consumption import Assessed, Unmeasured, measure
from meters.registers import ESTIMATED, Point
from meters.seasons import DEFAULT, DEFAULT_PER_MILLE, Profile
from tests.meters.plain import installed, metering

CASES = Path(__file__).parent.parent / "cases" / "annual-bills"
Y24, Y25 = Period.year(2024), Period.year(2025)


def rows(name):
    return list(csv.DictReader((CASES / name).read_text("utf-8-sig").splitlines(), delimiter=";"))


def day(text):
    return datetime.strptime(text, "%d.%m.%Y").date() if text else None


def case_meters(contract):
    point = next(r for r in rows("contracts.csv") if r["Vertragsnummer"] == contract)
    own = [r for r in rows("meters.csv") if r["Abnahmestelle"] == point["Abnahmestelle"]]
    for row in own:
        exchanged = row["Einbau"] in {other["Ausbau"] for other in own}
        yield installed(
            day(row["Einbau"]) + DAY * exchanged,
            {
                day(r["Datum"]): r["Stand"].replace(",", ".")
                for r in rows("readings.csv")
                if r["Zählernummer"] == row["Zählernummer"]
            },
            opening=row["Einbaustand"].replace(",", "."),
            last=day(row["Ausbau"]),
            closing=row["Ausbaustand"].replace(",", "."),
            unit=row["Einheit"],
        )


def days_of(item):
    return Period(date.fromisoformat(item["from"]), date.fromisoformat(item["to"]))


def closing_of(consumption):
    return {(u.meter.id, u.registers[-1].day): u.registers[-1] for u in consumption.meters}


def estimate(on, value):
    return Point(on, Decimal(value), kind=ESTIMATED, note="Nach dem Vorjahr.")


@pytest.mark.parametrize(
    "bill", json.loads((CASES / "expected.json").read_text()), ids=lambda bill: bill["contract"]
)
def test_the_worked_bills_get_their_kwh(bill):
    lines = [line for line in bill["lines"] if "kwh" in line]
    result = measure(
        metering(*case_meters(bill["contract"])),
        days_of(bill),
        starts=[days_of(line).first for line in lines],
    )
    assert result.total == Decimal(bill["kwh"])
    assert [result.between(days_of(line)) for line in lines] == [
        Decimal(line["kwh"]) for line in lines
    ]


def test_weights_are_exact():
    assert DEFAULT.share(Y24) == DEFAULT.share(Period(date(2024, 7, 9), date(2025, 7, 8))) == 1
    assert DEFAULT.share(Period.month(2025, 6)) == Fraction(40 * 30, 1000 * 92)
    assert DEFAULT.share(Period(date(2024, 2, 29), date(2024, 2, 29))) == Fraction(150, 29_000)


def test_a_flat_share_is_spread_over_the_days():
    profile = Profile.per_mille(DEFAULT_PER_MILLE, flat_percent=20)
    assert profile.share(Period.month(2025, 1)) == Fraction(136, 1000) + Fraction(31, 5 * 365)


def test_months_without_weight_are_interpolated_by_days():
    profile = Profile.per_mille([500, *[0] * 10, 500])
    meter = installed(date(2025, 6, 1), {date(2025, 6, 10): 100})
    period = Period(date(2025, 6, 1), date(2025, 6, 3))
    assert measure(metering(meter), period, profile=profile).total == 30


@given(
    steps=st.lists(st.tuples(st.integers(1, 200), st.integers(0, 10**7)), min_size=1, max_size=6),
    offsets=st.lists(st.integers(0, 1200), max_size=8),
    unit=st.sampled_from(["kWh", "MWh", "GJ"]),
    assessed=st.integers(-500, 500),
)
def test_any_split_keeps_the_kwh(steps, offsets, unit, assessed):
    readings, on, value = {}, Y24.first, Decimal(0)
    for days, thousandths in steps:
        on, value = on + timedelta(days), value + Decimal(thousandths) / 1000
        readings[on] = value
    period = Period(Y24.first, on)
    point = metering(
        installed(Y24.first, readings, unit=unit), assessments=[Assessed(period, assessed, "x")]
    )
    starts = [Y24.first + timedelta(offset) for offset in offsets]
    kwh = Fraction(value) * {"kWh": 1, "MWh": 1000, "GJ": Fraction(2500, 9)}[unit]
    expected = int(kwh + Fraction(1, 2)) + assessed

    whole = measure(point, period, starts=starts)
    assert sum(whole.between(part) for part in period.split(starts)) == expected
    assert sum(measure(point, part).total for part in period.split(starts)) == expected


def test_meters_side_by_side_add_up_and_water_is_apart():
    point = metering(
        installed(Y25.first, {Y25.last: 1000}),
        installed(date(2025, 4, 1), {Y25.last: "2.5"}, unit="MWh"),
        installed(Y25.first, {Y25.last: "1.25"}, unit="m³"),
    )
    result = measure(point, Y25, starts=[date(2025, 4, 1)])
    assert (result.total, result.between(Period(Y25.first, date(2025, 3, 31)))) == (3500, 450)
    assert measure(point, Y25, medium=Medium.WATER).total == Decimal("1.25")


def test_every_cause_of_a_block_is_named():
    point = metering(
        installed(Y25.first, last=date(2025, 3, 31), closing=10),
        installed(date(2025, 5, 1), {date(2025, 12, 30): 50}, number="77"),
    )
    with pytest.raises(Unmeasured) as refusal:
        measure(point, Y25)
    assert [problem.message for problem in refusal.value.problems] == [
        "Vom 01.04.2025 bis 30.04.2025 ist kein Wärmezähler eingebaut.",
        "Für Zähler 77 fehlt ein Zählerstand am oder nach dem 31.12.2025.",
    ]


def test_an_assessment_fills_a_gap():
    point = metering(
        installed(date(2025, 2, 1), {Y25.last: 50}),
        assessments=[Assessed(Period.month(2025, 1), 300, "Bauwärme ohne Zähler.")],
    )
    result = measure(point, Y25)
    assert (result.total, result.assessed) == (350, 300)
    assert "300 kWh hinzugerechnet: Bauwärme" in result.notes[0]


def test_an_early_reading_closes_only_where_accepted_and_the_rest_is_billed_next_time():
    early = {date(2024, 12, 28): 9000}
    with pytest.raises(Unmeasured):
        measure(metering(installed(Y24.first, early)), Y24, early_days=2)
    first = measure(metering(installed(Y24.first, early, id=1)), Y24, early_days=3)
    assert (first.total, first.meters[0].registers[-1].read_on) == (9000, date(2024, 12, 28))

    later = metering(installed(Y24.first, {**early, Y25.last: 20_000}, id=1))
    assert measure(later, Y25, frozen=closing_of(first)).total == 11_000


def test_an_overflow_is_added_back():
    wrapped = Point(Y25.last, Decimal(4000), carry=Decimal(100_000))
    point = metering(installed(Y25.first, {Y25.last: wrapped}, opening=94_000))
    result = measure(point, Y25, starts=[date(2025, 2, 1), date(2025, 12, 1)])
    assert [r.value for r in result.meters[0].registers] == [94_000, 95_700, 2400, 4000]
    assert result.total == 10_000
    assert "übergelaufen" in result.notes[0]


def test_a_real_reading_below_a_billed_estimate_is_a_credit():
    guess = {Y24.last: estimate(Y24.last, 10_000)}
    first = measure(metering(installed(Y24.first, guess, id=1)), Y24)
    assert "geschätzt" in first.estimates[0] and "Nach dem Vorjahr." in first.estimates[0]

    later = metering(installed(Y24.first, {**guess, date(2025, 1, 31): 9360}, id=1))
    second = measure(later, Period.month(2025, 1), frozen=closing_of(first))
    assert (second.total, second.estimates) == (-640, ())
    assert "gutgeschrieben" in second.notes[0]
    # Billed afresh, the estimate has lapsed: 9,360 kWh for 1.17 years.
    assert measure(later, Y24).total == 8000


def test_an_exchange_entered_after_the_invoice_loses_nothing():
    guess = {Y24.last: estimate(Y24.last, 10_000)}
    first = measure(metering(installed(Y24.first, guess, id=1)), Y24)
    later = metering(
        installed(Y24.first, last=date(2024, 11, 30), closing=8000, id=1),
        installed(date(2024, 12, 1), {Y25.last: 11_600}, id=2),
    )
    second = measure(later, Y25, frozen=closing_of(first))
    assert first.total + second.total == 8000 + 11_600
    opening = {(use.meter.id, Y24.last): use.registers[0] for use in second.meters}
    assert measure(later, Y24, frozen=opening).total == first.total  # cancelled and billed again
