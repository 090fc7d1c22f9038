from datetime import date
from decimal import Decimal

import pytest

from core.periods import Period
from meters.estimates.operations import estimate_missing
from meters.estimates.queries import NoBasis
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_network, make_supply_point

pytestmark = pytest.mark.django_db
Y24, Y25 = Period.year(2024), Period.year(2025)


def estimate(installation, day, **options):
    place = installation.supply_point
    return estimate_missing(place, day, actor=None, today=date(2026, 6, 1), **options)


def test_last_years_use_is_carried_on_by_the_weights():
    meter = make_installation(unit="MWh", opening_value=2)
    make_reading(meter, Y24.last, 22)
    (reading,) = estimate(meter, date(2025, 3, 31))
    assert (reading.value, reading.kind) == (22 + 20 * Decimal("0.45"), "estimated")
    assert "01.01.2024 bis 31.12.2024 (20.000 kWh)" in reading.note and "45,0 %" in reading.note
    assert estimate(meter, date(2025, 3, 31)) == []
    assert estimate(meter, Y25.last)[0].value == 42


def test_a_new_meter_inherits_the_use_of_the_one_it_replaced():
    old = make_installation(removed_on=Y24.last, closing_value=8000)
    new = make_installation(supply_point=old.supply_point, installed_on=Y24.last, replaces=old)
    assert estimate(new, Y25.last)[0].value == 8000


def test_a_new_customer_is_compared_with_like_buildings_by_area():
    network = make_network()
    for kind, area, kwh in [
        ("Reihenhaus", 100, 9000),
        ("Reihenhaus", 200, 20_000),
        ("Reihenhaus", 100, 15_000),
        ("Gewerbe", 100, 90_000),
    ]:
        place = make_supply_point(network=network, building_type=kind, heated_area=area)
        make_reading(make_installation(supply_point=place), Y24.last, kwh)
    place = make_supply_point(network=network, building_type="Reihenhaus", heated_area=120)
    (reading,) = estimate(make_installation(supply_point=place, installed_on=Y25.first), Y25.last)
    assert reading.value == 12_000
    assert "3 vergleichbaren Kunden" in reading.note


def test_without_any_basis_staff_give_a_figure():
    meter = make_installation()
    with pytest.raises(NoBasis):
        estimate(meter, Y24.last)
    assert estimate(meter, date(2024, 1, 31), yearly_kwh=Decimal(10_000))[0].value == 1700


def test_an_estimate_wraps_like_the_display():
    meter = make_installation(opening_value=90_000, digits=5)
    make_reading(meter, Y24.last, 97_000)
    (reading,) = estimate(meter, Y25.last)
    assert (reading.value, reading.carry) == (4000, 100_000)
