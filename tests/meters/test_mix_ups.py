"""Two houses' meters entered crosswise, and an exchange entered at the wrong house."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.invoices.models import Invoice
from billing.outdated import operations as outdated
from billing.outdated.queries import undecided
from core.errors import Refused
from meters.installations.mix_ups import swap_meters, take_back_exchange
from meters.installations.operations import NewMeter, exchange_meter
from meters.models import Installation, Reading
from tests.billing.accounts import annual_bill, make_account
from tests.browsing import open_form
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supply_point

pytestmark = pytest.mark.django_db
NEW_YEAR, MARCH, JUNE = date(2025, 1, 1), date(2025, 3, 1), date(2025, 6, 30)
NOW = {"today": date(2026, 3, 10), "actor": None}


@pytest.fixture
def first():
    return make_installation(installed_on=NEW_YEAR)


def next_door(row, **values):
    place = make_supply_point(network=row.supply_point.network)
    return make_installation(supply_point=place, **{"installed_on": NEW_YEAR, **values})


def meters_at(place_id):
    rows = Installation.objects.filter(supply_point=place_id)
    return [(row.meter_id, row.first_day, row.removed_on) for row in rows]


def exchange(row):
    values = {"closing_value": D(900), "opening_value": D(0)}
    return exchange_meter(row, NewMeter("NEU-1", "kWh"), day=JUNE, **values, **NOW)


def test_one_step_moves_both_meters_and_lists_the_bills_to_redo(office):
    big = make_account(kwh=30_000)
    small = make_account(
        kwh=12_000, supply_point=make_supply_point(network=big.supply_point.network)
    )
    bills = [annual_bill(contract, date(2026, 1, 2)) for contract in (big, small)]
    one, other = Installation.objects.order_by("pk")
    url = reverse("meters:swap", args=[one.pk])
    assert url in office.get(one.meter.get_absolute_url()).content.decode()
    preview = office.post(url, {"meter": other.meter.number}, headers={"HX-Request": "true"})
    assert all(bill.number in preview.content.decode() for bill in bills)

    done = open_form(office, url).send(meter=other.meter.number, reason="Monteur")
    listed = office.get(done.url).content.decode()
    assert {row.invoice for row in undecided()} == set(bills) and bills[0].number in listed
    for bill in bills:
        outdated.redo(bill, reason="Zähler vertauscht", **NOW)
    redone = dict(Invoice.objects.drafts().values_list("contract", "kwh"))
    assert (redone, Reading.objects.count()) == ({big.pk: 12_000, small.pk: 30_000}, 2)


def test_each_house_keeps_its_day_and_swapping_again_undoes_it(first):
    second = next_door(first, installed_on=MARCH, opening_value=7, unit="MWh")
    before = meters_at(first.supply_point_id), meters_at(second.supply_point_id)
    swap_meters(first, second, reason="x", **NOW)
    assert meters_at(first.supply_point_id) == [(second.meter_id, NEW_YEAR, None)]
    assert Installation.objects.get(pk=second.pk).opening_value == 7
    swap_meters(first, second, reason="x", **NOW)
    assert (meters_at(first.supply_point_id), meters_at(second.supply_point_id)) == before


def test_a_reading_before_the_houses_day_asks_whether_the_days_are_swapped_too(first):
    second = next_door(first, installed_on=MARCH)
    make_reading(first, date(2025, 1, 31), 100)
    with pytest.raises(Refused, match="auch die Einbautage"):
        swap_meters(first, second, reason="x", **NOW)
    swap_meters(first, second, reason="x", with_days=True, **NOW)
    assert meters_at(first.supply_point_id) == [(second.meter_id, MARCH, None)]


def test_a_meter_takes_its_successor_along_and_the_deduction_stays_with_the_house(first):
    main = make_supply_point(network=first.supply_point.network)
    second = next_door(first, deducted_from=main)
    new = exchange(first)
    swap_meters(first, second, reason="x", **NOW)
    assert meters_at(second.supply_point_id) == [
        (first.meter_id, NEW_YEAR, JUNE),
        (new.meter_id, date(2025, 7, 1), None),
    ]
    assert set(main.sub_meters.values_list("pk", flat=True)) == {first.pk, new.pk}


def test_a_new_meter_takes_the_place_behind_the_old_one(first):
    new, second = exchange(first), next_door(first, installed_on=JUNE)
    swap_meters(new, second, reason="x", **NOW)
    assert Installation.objects.get(replaces=first) == second
    assert meters_at(second.supply_point_id) == [(new.meter_id, JUNE, None)]


def test_what_would_count_heat_twice_or_wrongly_is_refused(first):
    gone = next_door(first, removed_on=MARCH, closing_value=5)
    make_installation(supply_point=gone.supply_point, installed_on=JUNE)
    for other, words in (
        (gone, "neben ihm auch"),
        (next_door(first, unit="m³"), "lassen sich nicht tauschen"),
        (make_installation(), "verschiedenen Versorgern"),
        (first, "derselben Abnahmestelle"),
    ):
        with pytest.raises(Refused, match=words):
            swap_meters(first, other, reason="x", **NOW)


def test_an_exchange_is_taken_back_in_one_step(first, office):
    new = exchange(first)
    make_reading(new, date(2025, 8, 31), 50)
    form = open_form(office, reverse("meters:exchange-revoke", args=[new.pk]))
    assert "erfasst ist: 1 Stand" in form.response.content.decode()
    assert form.send(reason="Falsches Haus").status_code == 302
    assert meters_at(first.supply_point_id) == [(first.meter_id, NEW_YEAR, None)]
    with pytest.raises(Refused, match="keinen anderen ersetzt"):
        take_back_exchange(first, reason="x", actor=None)
