"""A meter that reports an error, stands still or shows too much. All figures are invented."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse

from billing.invoices.operations import recalculate
from contracts.models import Takeover
from core.periods import Period
from meters.faults.operations import close_faults
from meters.gateways.receiving import receive
from meters.models import Installation, MeterFault
from meters.readings.intake import Entry, take_readings
from meters.readings.operations import accept_reading
from meters.telegrams import files
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, run_year
from tests.meters.samples import telegram

pytestmark = pytest.mark.django_db

MONTH_ENDS = [month.last for month in Period.year(2025).months()]
STILL = [3400, 6400, *[9000] * 8, 11_400, 14_600]
"""It stands from April to October."""
RUNNING = [3400, 6400, 9000, 10_600, 11_400, 11_700, 11_950, 12_200, 12_800, 14_400, 16_800, 20_000]


@pytest.fixture
def contract():
    made = make_billable({}, supply_start=date(2025, 1, 1))
    Installation.objects.update(installed_on=date(2025, 1, 1), first_day=date(2025, 1, 1))
    return made


def send(contract, *sent):
    number = contract.installation.meter.number
    lines = "".join(telegram(number, f"{day}T10:00:00Z", **fields) for day, fields in sent)
    return receive(files.read(BytesIO(lines.encode())), source="Test", actor=None, today=TODAY)


def year_of(values, status="OK", months=range(4, 11)):
    return [
        (day, {"total_kwh": kwh, "status": status if day.month in months else "OK"})
        for day, kwh in zip(MONTH_ENDS, values, strict=True)
    ]


def bill():
    return run_year(2025, issue=True).invoices.get()


def faults():
    return [(fault.days, fault.report) for fault in MeterFault.objects.all()]


APRIL_TO_OCTOBER = Period(date(2025, 4, 1), date(2025, 10, 31))


@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize("report", ["SENSOR_BREAK", ""])
def test_an_error_or_a_standstill_is_one_fault_however_the_readings_come(contract, report, at_once):
    sent = year_of(STILL, report or "OK")
    for some in [sent, sent] if at_once else [[one] for one in sent]:
        send(contract, *some)

    assert faults() == [(APRIL_TO_OCTOBER, report)]
    assert str(APRIL_TO_OCTOBER) in bill().hold_reason


def test_from_the_work_list_to_a_bill_with_the_missing_heat(contract, office):
    send(contract, *year_of(STILL, "SENSOR_BREAK"))
    held, fault = bill(), MeterFault.objects.get()
    assert held.is_draft and "Das Gerät meldet SENSOR_BREAK" in held.hold_reason
    assert "1 Zähler ist gestört" in office.get("/").text
    assert fault.get_absolute_url() in office.get(reverse("meters:faults")).text
    assess = reverse("meters:assess", args=[contract.supply_point_id])
    assert (
        f"{assess}?tag=2025-04-01&amp;bis=2025-10-31" in office.get(fault.get_absolute_url()).text
    )

    days = {"first_day": "01.04.2025", "last_day": "31.10.2025"}
    office.post(assess, {**days, "kwh": "5400", "reason": "Fühlerbruch"})
    office.post(reverse("meters:fault-close", args=[fault.pk]), {"reason": "Angesetzt"})

    freed = recalculate(held, today=TODAY, actor=None)
    assert (freed.kwh, freed.hold_reason) == (20_000, "")
    assert "gestört" not in office.get("/").text
    send(contract, *year_of(STILL, "SENSOR_BREAK"))
    assert MeterFault.objects.get().closed_at


def test_a_summer_without_heating_is_no_fault(contract):
    send(contract, *year_of([3400, 6400, 9000, *[10_600] * 6, 12_200, 14_600, 17_800]))
    assert faults() == [] and bill().number


def test_a_low_battery_is_listed_and_holds_nothing(contract, office):
    send(contract, *year_of(RUNNING, "POWER_LOW"))
    assert "1 Zähler meldet eine schwache Batterie" in office.get("/").text
    assert bill().number


@pytest.mark.parametrize(("ignore", "count"), [(False, 2), (True, 1)])
def test_an_error_that_goes_on_comes_back_unless_it_is_ignored(contract, ignore, count):
    sent = year_of(RUNNING, "UNKNOWN_20")
    send(contract, *sent[:5])
    close_faults(MeterFault.objects.all(), reason="Misst richtig", ignore=ignore, actor=None)
    send(contract, *sent[5:])
    assert len(faults()) == count


def test_a_report_of_many_meters_is_closed_in_one_go(contract, office):
    other = make_billable({}, like=contract)
    send(contract, (MONTH_ENDS[0], {"total_kwh": 3400, "status": "UNKNOWN_20"}))
    send(other, (MONTH_ENDS[0], {"total_kwh": 3400, "status": "DRY"}))

    office.post(reverse("meters:faults-close", query={"q": "unknown_20"}), {"reason": "Harmlos"})

    assert MeterFault.objects.get(closed_at=None).report == "DRY"


def test_an_error_first_heard_in_january_holds_the_year_that_its_stored_value_closes(contract):
    fields = {"total_kwh": 14_600, "last_year_kwh": 14_600, "last_year_date": "2025-12-31"}
    assert send(contract, (date(2026, 1, 10), {**fields, "status": "DRY"})).due_values == 1
    assert "DRY" in bill().hold_reason


def test_an_error_counts_without_a_register_and_beside_a_later_sound_telegram(contract):
    june = MONTH_ENDS[5]
    send(contract, (june, {"total_kwh": -2147483648, "status": "DRY"}))
    send(contract, (june, {"total_kwh": 9, "status": "LEAK"}), (june, {"total_kwh": 9}))
    assert [report for _, report in faults()] == ["DRY", "LEAK"]


def test_a_standstill_in_winter_holds_the_bill_until_its_reading_is_reviewed(contract):
    number = contract.installation.meter.number
    values = {MONTH_ENDS[0]: 3400, MONTH_ENDS[1]: 3400, MONTH_ENDS[11]: 17_000}
    entries = [Entry(number, day, Decimal(kwh)) for day, kwh in values.items()]
    take_readings(entries, actor=None, today=TODAY)
    held = bill()
    assert "steht seit dem 31.01.2025 still" in held.hold_reason

    accept_reading(contract.installation.readings.get(state="doubtful"), actor=None)

    assert recalculate(held, today=TODAY, actor=None).hold_reason == ""


@pytest.mark.parametrize(
    ("kwh", "last_year", "words"),
    [(39_000, None, ""), (62_000, None, "6.200 Vollbenutzungsstunden"), (62_000, 60_000, "")],
)
def test_a_first_year_is_held_for_too_many_hours_at_full_load(kwh, last_year, words):
    readings = {date(2024, 12, 31): 0, MONTH_ENDS[11]: kwh}
    contract = make_billable(readings, supply_start=date(2025, 1, 1), capacity_kw=Decimal(10))
    Takeover.objects.create(contract=contract, last_year_kwh=last_year)
    reason = bill().hold_reason
    assert words in reason and bool(words) == bool(reason)
