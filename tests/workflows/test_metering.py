from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.invoices.corrections import cancel
from billing.models import AverageUse, OneOffLine
from billing.runs.operations import bill_contract
from contracts.facts import TakeoverFacts
from contracts.models import Contract
from core.errors import Refused
from core.models import Message
from core.periods import Period
from meters.estimates.operations import estimate_missing
from meters.readings.operations import record_reading
from meters.verification import operations as verification
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_network, make_supply_point
from workflows.metering import limits, notices
from workflows.metering.models import UsageNotice

pytestmark = pytest.mark.django_db
TODAY = date(2026, 3, 5)
NOW = {"actor": None, "today": TODAY}
Y24, Y25 = Period.year(2024), Period.year(2025)
FEBRUARY = Period.month(2026, 2)


@pytest.fixture(autouse=True)
def _in_march_2026():
    with time_machine.travel(datetime(2026, 3, 5, 10, tzinfo=UTC)):
        yield


def supplied(readings=None, *, network=None, remote=True, **contract):
    """10 kW at 50 € a year, and 10 ct/kWh."""
    contract = make_contract(supply_point=make_supply_point(network=network), **contract)
    meter = make_installation(supply_point=contract.supply_point, remote_readable=remote)
    for day, value in (readings or {}).items():
        make_reading(meter, day, value, "remote")
    return contract, meter


def live(contract):
    return list(contract.invoices.live().order_by("first_day"))


def test_the_contract_tells_what_is_plausible_and_what_to_estimate_from():
    _, meter = supplied(takeover=TakeoverFacts(last_year_kwh=20_000))
    odd = record_reading(meter, day=date(2024, 1, 31), value=Decimal(9500), **NOW)
    assert "Anschlussleistung von 10 kW" in odd.doubt
    (estimate,) = estimate_missing(meter.supply_point, date(2024, 3, 31), **NOW)
    assert estimate.value == 9000 and "Vorjahresverbrauch" in estimate.note


def test_a_new_customer_is_not_estimated_by_the_old_ones_use():
    network = make_network()
    supplied({Y25.last: 24_000}, network=network, capacity_kw=Decimal(20))
    old, meter = supplied({Y24.last: 50_000}, network=network, supply_end=Y24.last)
    make_contract(supply_point=old.supply_point, supply_start=Y25.first)
    assert estimate_missing(old.supply_point, Y25.last, **NOW)[0].value == 50_000 + 6000
    assert "auf 10 kW Anschlussleistung" in meter.readings.get(day=Y25.last).note


def test_a_changed_reading_points_to_its_invoices(office):
    contract, meter = supplied({Y24.last: 10_000, Y25.last: 20_000})
    bill_contract(contract, issue=True, **NOW)
    first, second = live(contract)
    typed = {"day": "31.12.2025", "value": "19000", "kind": "staff", "reason": "Ablesefehler"}
    address = reverse("meters:reading-edit", args=[meter.readings.get(day=Y25.last).pk])
    page = office.post(address, typed, follow=True).text
    assert f'<a href="{second.get_absolute_url()}">{second.number}</a>' in page
    assert first.number not in page


def test_a_failed_meter_test_ends_in_a_corrected_invoice():
    contract, meter = supplied({Y24.last: 10_000, Y25.last: 20_800})
    bill_contract(contract, issue=True, **NOW)
    test = verification.request_test(meter, requested_on=date(2026, 2, 1), **NOW)
    test = verification.record_result(
        test, result="failed", decided_on=date(2026, 3, 1), deviation=Decimal(8), today=TODAY
    )
    assert verification.usual_days(test) == Y25
    for first_day, proven, cause in [
        (date(2024, 6, 1), False, "nachweislich"),
        (date(2024, 3, 1), True, "höchstens zwei Jahre"),
    ]:
        with pytest.raises(Refused, match=cause):
            verification.correct_use(
                test, first_day=first_day, last_day=Y25.last, proven=proven, actor=None
            )
    test = verification.correct_use(test, first_day=Y25.first, last_day=Y25.last, actor=None)
    wrong = live(contract)[1]
    assert [billed.number for billed in verification.invoices_to_correct(test)] == [wrong.number]

    cancel(wrong, reason="Befundprüfung", **NOW)
    bill_contract(contract, issue=True, **NOW)
    right = live(contract)[1]
    assert (right.kwh, wrong.net - right.net) == (10_000, 80)
    assert any("800 kWh abgezogen" in note for note in right.content.notes)
    assert verification.invoices_to_correct(test) == []


def test_a_passed_meter_test_is_charged_once(office):
    _, meter = supplied()
    office.post(reverse("meters:test-new", args=[meter.pk]), {"requested_on": "01.02.2026"})
    pk = [meter.tests.get().pk]
    office.post(
        reverse("meters:test-result", args=pk), {"result": "passed", "decided_on": "1.3.2026"}
    )
    for _ in range(2):
        office.post(reverse("workflows:test-charge", args=pk), {"price": "180,00"})
    assert OneOffLine.objects.get().price == 180


def test_excess_capacity_is_listed_and_charged_once(office):
    contract, meter = supplied(hot_water_kw=Decimal(2))
    _, within = supplied()
    make_reading(within, date(2025, 1, 5), 10, power_kw=10)
    for day, kw in [(5, "13"), (6, "15.5"), (7, "9")]:
        make_reading(meter, date(2025, 1, day), 100 * day, power_kw=Decimal(kw))
    (breach,) = limits.over_capacity(Contract.objects.all(), 2025)
    assert (breach.contract, breach.excess, breach.days_over) == (contract, Decimal("3.5"), 2)

    address = f"{reverse('workflows:excess-charge', args=[contract.pk])}?jahr=2025"
    assert address in office.get(reverse("workflows:over-capacity"), {"jahr": 2025}).text
    assert office.get(address).context["form"].initial["price"] == 50
    office.post(address, {"price": "50"})
    assert "schon berechnet" in office.post(address, {"price": "50"}).text
    assert OneOffLine.objects.get().charge.net == 175


def test_a_warm_return_counts_against_the_customer_of_that_day(office):
    old, meter = supplied(supply_end=date(2026, 1, 31), return_temperature=Decimal(40))
    new = make_contract(
        supply_point=old.supply_point, supply_start=FEBRUARY.first, return_temperature=Decimal(45)
    )
    make_reading(meter, date(2026, 1, 20), 1, return_temperature=39)
    make_reading(meter, date(2026, 2, 20), 2, return_temperature=Decimal("48.6"))
    (breach,) = limits.over_return_temperature(Contract.objects.all(), 2026)
    assert (breach.contract, breach.limit, breach.peak) == (new, 45, Decimal("48.6"))
    page = office.get(reverse("workflows:over-temperature"))
    link = page.context["table"].columns["settled"].column.link.compose_url(record=breach)
    assert 'value="48"' in office.get(link).text


MONTHS = {
    date(2025, 1, 31): 10_000,
    date(2025, 2, 28): 11_600,
    Y25.last: 20_000,
    date(2026, 1, 31): 21_500,
    FEBRUARY.last: 22_700,
}


def test_the_monthly_information_goes_out_once(office):
    contract, _ = supplied(MONTHS, customer=make_customer(email="kundin@example.org"))
    network = contract.supply_point.network
    AverageUse.objects.create(network=network, building_type="Einfamilienhaus", yearly_kwh=10_000)
    assert [notices.send_notices(network, today=TODAY) for _ in range(2)] == [1, 0]

    mail = Message.objects.get()
    assert (mail.email, mail.subject) == (
        "kundin@example.org",
        "Ihr Wärmeverbrauch im Februar 2026",
    )
    # 59/365 of 500 € and 2,700 kWh at 10 ct are 350.82 € net.
    for line in (
        "Ihr Verbrauch vom 01.02.2026 bis 28.02.2026: 1.200 kWh",
        "Vormonat: 1.500 kWh (Sie liegen 20 % darunter)",
        "Derselbe Monat im Vorjahr: 1.600 kWh (Sie liegen 25 % darunter)",
        "Durchschnittskunde: 1.500 kWh",
        "Kosten seit dem 01.01.2026: 417,48",
    ):
        assert line in mail.body
    assert "417,48" in office.get(UsageNotice.objects.get().get_absolute_url()).text
    assert "Februar 2026" in office.get(contract.get_absolute_url()).text


def test_who_gets_no_information_and_what_it_leaves_out():
    network = make_network()
    supplied(MONTHS, network=network, remote=False)
    late, late_meter = supplied({date(2026, 1, 31): 500}, network=network)
    newcomer, _ = supplied(
        MONTHS, network=network, supply_start=FEBRUARY.first, customer=make_customer(email="")
    )
    notices.send_notices(network, today=TODAY)
    notice = UsageNotice.objects.get()
    assert (notice.contract, notice.emailed, Message.objects.count()) == (newcomer, False, 0)
    assert (notice.month_before_kwh, notice.year_before_kwh, notice.average_kwh) == (None,) * 3

    make_reading(late_meter, FEBRUARY.last, 900, "remote")
    notices.send_notices(network, today=TODAY)
    assert late.usage_notices.get().kwh == 400


def test_like_buildings_make_the_average_and_queries_do_not_grow():
    def queries_for(uses):
        network = make_network()
        for kwh in uses:
            supplied({date(2026, 1, 31): 0, FEBRUARY.last: kwh}, network=network)
        with CaptureQueriesContext(connection) as queries:
            notices.send_notices(network, today=TODAY)
        return len(queries)

    assert queries_for([100, 100]) == queries_for([1000, 1200, 1400, 2400])
    averages = UsageNotice.objects.values_list("average_kwh", flat=True)
    assert list(averages) == [None] * 2 + [1500] * 4
