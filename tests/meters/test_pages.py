from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine
from django.test import Client
from django.urls import URLPattern, get_resolver, reverse

from core import jobs
from core.periods import Period
from core.rights import Role
from meters import models, queries
from meters.estimates.operations import assess_use
from meters.loading import load_profiles
from meters.models.profiles import MONTH_FIELDS
from meters.rounds.queries import progress
from networks.models import NetworkYear, SupplyPoint
from tests.core.factories import make_user
from tests.meters.factories import make_installation, make_meter, make_reading
from tests.networks.factories import make_network, make_supplier, make_supply_point

pytestmark = pytest.mark.django_db
Y24, Y25 = Period.year(2024), Period.year(2025)


@pytest.fixture(autouse=True)
def _in_june_2026():
    with time_machine.travel(datetime(2026, 6, 1, 10, tzinfo=UTC)):
        yield


def url(name, record=None):
    return reverse(f"meters:{name}", args=[record.pk] if record else [])


def routes(patterns):
    for pattern in patterns:
        yield from [pattern] if isinstance(pattern, URLPattern) else routes(pattern.url_patterns)


def test_every_page_opens_for_its_own_supplier_only(office):
    row = make_installation(marking_year=2019)
    place, supplier = row.supply_point, row.meter.supplier
    make_reading(row, Y25.last, 9000)
    NetworkYear.objects.create(network=place.network, year=2025)
    records = [
        row,
        row.meter,
        place,
        make_reading(row, date(2026, 2, 1), 1, state="doubtful", doubt="Fällt."),
        assess_use(place, first_day=Y24.first, last_day=Y24.last, kwh=5, reason="x", actor=None),
        row.tests.create(requested_on=Y25.last),
        row.faults.create(first_day=Y25.last, last_day=Y25.last, report="DRY"),
        place.network.reading_rounds.create(due_on=date(2026, 3, 1), counts_from=date(2026, 3, 1)),
        supplier.gateways.create(name="G", token_hash="x"),
        models.UnknownMeter.objects.create(supplier=supplier, number="5", seen_on=Y25.last, kwh=1),
    ]
    by_model = {type(record): record for record in records}
    stranger = Client()
    stranger.force_login(make_user(role=Role.CLERK, suppliers=[make_supplier()]))
    for route in routes(get_resolver("meters.urls").url_patterns):
        view = getattr(route.callback, "view_class", None)
        if view is None or view.model is models.SeasonalProfile:
            continue
        if (
            route.name in ("faults-close", "stock", "round-new", "gateway-new")
            or view.model is None
        ):
            assert office.get(url(route.name)).status_code == 200, route.name
            assert row.meter.number not in stranger.get(url(route.name)).text, route.name
            if hasattr(view, "table_class"):
                assert office.get(url(route.name), {"export": "xlsx"}).status_code == 200
        else:
            address = url(route.name, by_model[view.model])
            assert office.get(address).status_code == 200, route.name
            assert stranger.get(address).status_code == 404, route.name
    overview = office.get(place.get_absolute_url()).text
    assert "<svg" in overview and ">Menge in kWh<" in overview
    start = office.get("/").text
    assert "Eichfrist abgelaufen" in start and "1 Zählerstand wartet auf Prüfung" in start


def test_from_the_delivery_to_the_exchange(office):
    place = make_supply_point()
    delivery = {"numbers": "01\n02", "supplier": place.network.supplier_id, "unit": "MWh"}
    office.post(url("stock"), delivery)
    assert "Schon erfasst: 01 und 02" in office.post(url("stock"), delivery).text
    office.post(url("install", place), {"number": "01", "day": "01.01.2025", "value": "0,5"})
    old = place.installations.get()
    swap = {"day": "9.10.2025", "closing_value": "0,4", "number": "02", "opening_value": "0"}
    assert "läuft nicht rückwärts" in office.post(url("exchange", old), swap).text
    office.post(url("exchange", old), {**swap, "closing_value": "7,25"})
    assert queries.in_place().get().meter.number == "02"
    assert [meter.number for meter in queries.in_stock()] == ["01"]
    assert ">01<" in office.get(url("meters"), {"ort": "lager"}).text


def test_an_odd_reading_leads_to_its_review_and_back(office):
    row = make_installation()
    make_reading(row, Y24.last, 10_000)
    typed = {"day": "31.12.2025", "value": "70000", "kind": "customer"}
    review = office.post(f"{url('record', row)}?next=/zaehler/", typed).url
    assert "weit mehr als im Vorjahr" in office.get(review).text
    assert office.post(review, {"decision": "accept"}).url == "/zaehler/"
    assert not queries.in_review().exists()


def test_calibration_ends_with_the_sixth_year(office):
    make_installation(number="M20", marking_year=2020)
    make_installation(number="M21", marking_year=2021, remote_readable=True)
    make_installation(number="Wasser", unit="m³")
    make_meter(number="Lager", marking_year=2019)

    def listed(name, **query):
        rows = office.get(url(name), query).context["table"].data
        return [(row.meter.number, row.meter.calibrated_until) for row in rows]

    assert listed("calibration", bis=2026) == [("M20", date(2026, 12, 31))]
    assert listed("not-remote") == [("M20", date(2026, 12, 31))]


def test_a_profile_must_add_up(office):
    typed = {"name": "Gewerbe", "flat_percent": "0", **dict.fromkeys(MONTH_FIELDS, "80")}
    assert "960 statt 1.000" in office.post(url("profile-new"), typed).text
    page = office.post(url("profile-new"), {**typed, "january": "120"}, follow=True)
    assert load_profiles()[page.context["object"].pk].share(Period.month(2025, 1)) == Decimal(
        "0.12"
    )


def test_a_round_shrinks_as_readings_arrive(office):
    network = make_network(early_reading_days=3)
    early, typed, absent = (
        make_installation(supply_point=make_supply_point(network=network)) for _ in range(3)
    )
    make_reading(early, date(2025, 12, 29), 9000)
    make_reading(absent, Y24.last, 4000)
    office.post(url("round-new"), {"network": network.pk, "due_on": "31.12.2025"})
    round_ = network.reading_rounds.get()
    sheet = office.get(url("round-print", round_)).text
    assert typed.meter.number in sheet and early.meter.number not in sheet

    entry = {"installation": typed.pk, "day": "02.01.2026", "value": "8100"}
    card = office.post(url("round-entry", round_), entry, headers={"HX-Request": "true"})
    assert "8.100 kWh gespeichert" in card.text and "<html" not in card.text
    office.post(url("round-estimate", round_))
    jobs.run_pending()
    counts = progress(round_)
    assert (counts.read, counts.estimated, counts.missing) == (2, 1, 0)
    assert absent.readings.get(day=Y25.last).value == 8000


def test_use_per_month_stands_against_last_year(office):
    row = make_installation()
    make_reading(row, Y24.last, 10_000)
    make_reading(row, date(2025, 1, 31), 11_870)
    months = office.get(url("use", row.supply_point), {"jahr": 2025}).context["view"].months
    assert (months[0].kwh, months[0].year_before, months[0].change_percent) == (1870, 1700, 10)
    assert (months[1].kwh, months[1].year_before) == (None, 1500)


def test_losses_are_stated_only_when_every_meter_is_known(office):
    network = make_network()
    year = NetworkYear.objects.create(network=network, year=2024, heat_fed_in_mwh=50)
    first, second = (
        make_installation(supply_point=make_supply_point(network=network), unit=unit)
        for unit in ("kWh", "GJ")
    )
    make_installation(supply_point=SupplyPoint.objects.first(), unit="m³")
    make_reading(first, Y24.last, 30_000)

    def counted():
        office.post(url("losses-count"))
        jobs.run_pending()
        return models.DeliveredHeat.objects.get(network_year=year)

    assert counted().loss_mwh is None
    assert "Bei 1 Abnahmestelle fehlt" in office.get(url("losses")).text
    make_reading(second, Y24.last, 36)
    assert (counted().loss_mwh, counted().loss_percent) == (10, 20)


def test_a_gateways_token_is_shown_once(office):
    page = office.post(url("gateway-new"), {"name": "Heizhaus", "supplier": make_supplier().pk})
    token, gateway = page.context["token"], models.Gateway.objects.get()
    assert token in page.text and token not in office.get(gateway.get_absolute_url()).text
    assert token not in gateway.token_hash
