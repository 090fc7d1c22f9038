from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError

from core.errors import Refused
from core.periods import Period
from meters import queries
from meters.installations import operations
from meters.installations.intake import Fitting, take_fittings
from meters.installations.operations import NewMeter
from meters.models import Installation, Meter
from meters.outcomes import Taken
from tests.meters.factories import make_installation, make_meter, make_reading
from tests.meters.test_readings import used
from tests.networks.factories import make_supply_point

pytestmark = pytest.mark.django_db
NOW = {"actor": None, "today": date(2026, 6, 1)}
Y25 = Period.year(2025)
SWAP = date(2025, 10, 9)


def exchange(old, meter, closing="5.87", **options):
    return operations.exchange_meter(
        old,
        meter,
        day=SWAP,
        closing_value=Decimal(closing),
        opening_value=Decimal(3),
        **options,
        **NOW,
    )


def test_an_exchange_charges_the_new_meter_from_the_next_day():
    old = make_installation(installed_on=Y25.first, unit="MWh", opening_value=Decimal("0.012"))
    new = exchange(old, NewMeter("N-1", "kWh", Decimal("2.5")))
    make_reading(new, Y25.last, 3214)
    assert (new.first_day, new.replaces_id) == (date(2025, 10, 10), old.pk)
    assert used(new, Y25) == 5858 + 3211
    assert list(queries.in_stock()) == [old.meter]
    assert exchange(old, NewMeter("N-1", "kWh")) == new  # sent twice


@pytest.mark.parametrize(
    ("meter", "closing", "field"),
    [
        (NewMeter("N-1", "kWh"), "4", "closing_value"),
        (NewMeter("N-1", "m³"), "6", "unit"),
        (NewMeter("N-1", "kWh", marking_year=2018), "6", "marking_year"),
        (NewMeter("busy", "kWh"), "6", "number"),
    ],
)
def test_a_refused_exchange_leaves_the_old_meter_in(meter, closing, field):
    old = make_installation()
    make_installation(
        supply_point=make_supply_point(network=old.supply_point.network), number="busy"
    )
    make_reading(old, date(2025, 1, 1), 5)
    with pytest.raises(Refused) as refusal:
        exchange(old, meter, closing)
    assert refusal.value.field == field
    assert queries.in_place().filter(pk=old.pk).exists() and Meter.objects.count() == 2


def test_a_closing_value_can_be_an_overflow():
    old = make_installation(installed_on=Y25.first, opening_value=9000, digits=5)
    exchange(old, make_meter(supplier=old.meter.supplier), "100", overflow=True)
    assert used(old, Period(Y25.first, SWAP)) == 91_100


def test_rows_of_a_table_are_paired_in_any_order_and_across_files():
    place = make_supply_point()
    old = Fitting(place.pk, "alt", "kWh", Y25.first, Decimal(0))
    new = Fitting(place.pk, "neu", "kWh", SWAP, Decimal(0))
    water = Fitting(place.pk, "wasser", "m³", SWAP, Decimal(0))
    assert take_fittings([water, new, old], **NOW) == [Taken.CREATED] * 3
    removed = Fitting(
        place.pk, "alt", "kWh", Y25.first, Decimal(0), removed_on=SWAP, closing_value=Decimal(9)
    )
    assert take_fittings([new, removed], **NOW) == [Taken.UNCHANGED, Taken.REPLACED]
    assert take_fittings([old, removed], **NOW) == [Taken.UNCHANGED] * 2
    assert dict(place.installations.values_list("meter__number", "first_day")) == {
        "alt": Y25.first,
        "neu": date(2025, 10, 10),
        "wasser": SWAP,
    }


def test_a_wrong_removal_can_be_taken_back():
    old = make_installation()
    new = exchange(old, NewMeter("N-1", "kWh"))
    operations.delete_installation(new, actor=None)
    operations.correct_installation(
        old,
        installed_on=old.installed_on,
        opening_value=Decimal(0),
        removed_on=None,
        closing_value=None,
        reason="Falsches Haus",
        **NOW,
    )
    assert list(queries.in_place()) == [old]
    assert [meter.number for meter in queries.in_stock()] == ["N-1"]


def test_the_database_keeps_a_meter_in_one_place():
    first = make_installation()
    with pytest.raises(IntegrityError):
        make_installation(meter=first.meter)


def test_the_database_refuses_a_closing_value_below_the_opening_one():
    with pytest.raises(IntegrityError):
        Installation.objects.filter(pk=make_installation(opening_value=5).pk).update(
            removed_on=SWAP, closing_value=4
        )
