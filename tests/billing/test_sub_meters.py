"""A main meter that counted 9,000 kWh in 2025, and a flat behind it."""

from datetime import date
from decimal import Decimal as D

import pytest

from billing.runs.operations import estimate_readings
from meters.estimates.operations import assess_use, estimate_missing
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, drafted, issued, run_year
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supply_point

EVE, END = date(2024, 12, 31), date(2025, 12, 31)


@pytest.fixture
def main(db):
    return make_billable()


def sub_meter(main, flat=None, **fields):
    flat = flat or make_supply_point(network=main.supply_point.network)
    return make_installation(supply_point=flat, **{"deducted_from": main.supply_point, **fields})


def assess(meter, kwh):
    days = {"first_day": date(2025, 3, 1), "last_day": date(2025, 3, 31)}
    assess_use(meter.supply_point, **days, kwh=kwh, reason="Frau Beispiel war verreist", actor=None)


def test_days_between_two_sub_meters_hold_the_main_bill_until_they_are_assessed(main):
    old = sub_meter(
        main, installed_on=date(2025, 1, 1), removed_on=date(2025, 2, 28), closing_value=D(700)
    )
    make_reading(sub_meter(main, old.supply_point, installed_on=date(2025, 4, 1)), END, 1_000)
    assert "keinen Unterzähler" in drafted(main, 2025).hold_reason

    assess(old, 300)

    invoice = issued(main, 2025)
    assert invoice.kwh == 9_000 - 700 - 300 - 1_000
    notes = " ".join(invoice.content.notes)
    assert "300 kWh abgezogen" in notes and "verreist" not in notes


@pytest.mark.parametrize(("kwh", "rest"), [(500, 6_500), (-500, 7_500)])
def test_a_correction_of_the_sub_meter_moves_the_main_bill_the_other_way(main, kwh, rest):
    meter = sub_meter(main, installed_on=date(2025, 1, 1))
    make_reading(meter, END, 2_000)
    assess(meter, kwh)
    assert issued(main, 2025).kwh == rest


def test_an_assessment_beside_a_meter_that_is_not_deducted_holds_the_main_bill(main):
    meter = sub_meter(main, installed_on=date(2025, 1, 1))
    make_reading(meter, END, 2_000)
    sub_meter(main, meter.supply_point, deducted_from=None)
    assess(meter, 500)
    draft = drafted(main, 2025)
    assert draft.kwh == 7_000 and "Nur ein Teil ihrer Zähler" in draft.hold_reason


def test_a_run_estimates_the_sub_meter_that_blocks_its_main_bill(main):
    make_reading(sub_meter(main), EVE, 2_000)
    run = run_year(2025, contract=main)
    assert estimate_readings(run, today=TODAY, actor=None) == (1, 0)
    assert issued(main, 2025).kwh == 7_000


def test_an_estimate_from_the_expected_use_leaves_that_use_after_the_deduction(db):
    main = make_billable({EVE: 10_000})
    meter = sub_meter(main, installed_on=date(2025, 1, 1))
    make_reading(meter, END, 2_000)
    estimate_missing(main.supply_point, END, actor=None, today=TODAY, yearly_kwh=D(8_000))
    assert issued(main, 2025).kwh == 8_000
