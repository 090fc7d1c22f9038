"""Duties that stay on the work list, and jobs that make up for what they have missed."""

from datetime import UTC, date, datetime

import pytest
import time_machine
from django.urls import reverse

from billing.runs.operations import discard_drafts
from commissioning.models import Appointment
from contracts.facts import TakeoverFacts
from contracts.models import Conditions, Contract
from contracts.operations.conditions import apply_conditions
from core import audit
from core.models import Job, Message
from office.worklist import count
from payments.debits.models import DebitBatch
from payments.refunds.models import RefundBatch
from tests.billing.factories import make_billable
from tests.billing.running import run_year
from tests.commissioning.factories import make_case
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supplier
from workflows.metering.models import UsageNotice
from workflows.metering.notices import send_notices

pytestmark = pytest.mark.django_db


def on(day):
    return time_machine.travel(datetime(day.year, day.month, day.day, 9, tzinfo=UTC))


@pytest.fixture
def listed(staff):
    def texts(today, words):
        return [item.text for item in count(staff, today).items if words in item.text]

    return texts


@pytest.fixture
def years_due(listed):
    """In an installation that was first used in January 2026."""
    with on(date(2026, 1, 5)):
        audit.record(None, None, "Eingerichtet")
    return lambda today: sorted(int(text.split()[2]) for text in listed(today, "steht an"))


def test_the_year_stays_until_every_network_is_billed_and_beyond_the_next_new_year(years_due):
    first, second = make_billable(), make_billable()
    run_year(2025, network=first.supply_point.network, issue=True)
    assert years_due(date(2026, 6, 1)) == [2025]
    assert years_due(date(2027, 1, 1)) == [2025, 2026]

    run = run_year(2025, network=second.supply_point.network)
    assert years_due(date(2026, 6, 1)) == []
    discard_drafts(run, actor=None)
    assert years_due(date(2026, 6, 1)) == [2025]


@pytest.mark.parametrize(
    ("rhythm", "last_day"),
    [
        ({"billing_start_month": 7}, date(2026, 6, 30)),
        ({"billing_months": 3}, date(2026, 3, 31)),
        ({"billing_months": 1}, date(2026, 1, 31)),
        ({"billing_months": 6, "billing_start_month": 10}, date(2026, 3, 31)),
    ],
)
def test_a_period_is_due_from_the_day_after_it_ends(years_due, rhythm, last_day):
    readings = {date(2025, 12, 31): 0, date(2026, 7, 1): 6000}
    make_billable(readings, supply_start=date(2026, 1, 1), **rhythm)
    following = date.fromordinal(last_day.toordinal() + 1)
    assert (years_due(last_day), years_due(following)) == ([], [2026])

    run_year(2026, today=following)
    assert years_due(following) == []


def test_a_period_that_a_new_billing_year_cuts_short_is_due(years_due):
    contract = make_billable({}, supply_start=date(2026, 1, 1))
    apply_conditions(contract, date(2026, 3, 1), {"capacity_kw": 12})
    apply_conditions(contract, date(2026, 10, 1), {"billing_start_month": 7})
    assert Conditions.objects.count() == 3
    assert (years_due(date(2026, 9, 30)), years_due(date(2026, 10, 1))) == ([], [2026])


def test_earlier_years_are_due_only_where_the_previous_system_left_them(years_due):
    make_billable(supply_start=date(2010, 1, 1))
    assert years_due(date(2026, 6, 1)) == [2025]
    make_billable(supply_start=date(2010, 1, 1), takeover=TakeoverFacts(date(2023, 12, 31)))
    assert years_due(date(2026, 6, 1)) == [2024, 2025]


def test_a_blocked_contract_is_listed_once(years_due, listed):
    make_billable({})
    run_year(2025)
    assert years_due(date(2026, 6, 1)) == []
    assert listed(date(2026, 6, 1), "nicht abrechnen")


@pytest.mark.parametrize("model", [DebitBatch, RefundBatch])
def test_a_batch_that_was_never_submitted_keeps_saying_so(model, listed, office):
    day = date(2026, 3, 16)
    batch = model.objects.create(
        reference="S-1", supplier=make_supplier(), day=day, count=1, total=90, created_on=day
    )
    for today in (date(2026, 3, 18), date(2027, 3, 18)):
        assert listed(today, "ist nicht als eingereicht vermerkt")
    assert "Sonst verwerfen Sie ihn" in office.get(batch.get_absolute_url()).text

    model.objects.update(submitted_on=day)
    assert listed(date(2026, 3, 18), "Kontoauszug zum")
    assert listed(date(2026, 5, 18), "ist noch immer nicht gebucht")


def test_a_missed_month_of_consumption_information_is_made_up(listed):
    with on(date(2026, 2, 2)):
        contract = make_contract(customer=make_customer(email="kundin@example.org"))
    meter = make_installation(supply_point=contract.supply_point, remote_readable=True)
    ends = [date(2025, 11, 30), date(2025, 12, 31), date(2026, 1, 31), date(2026, 2, 28)]
    for day, kwh in zip([*ends, date(2026, 3, 31)], (0, 1600, 3300, 4800, 6100), strict=True):
        make_reading(meter, day, kwh, "remote")
    today, network = date(2026, 4, 2), contract.supply_point.network
    assert [text.split(" für ")[1] for text in listed(today, "Verbrauchsinformation")] == [
        "Januar 2026 noch aus",
        "Februar 2026 noch aus",
    ]

    assert [send_notices(network, today=today) for _ in range(2)] == [3, 0]

    # December's fell due before the network was entered.
    given = UsageNotice.objects.order_by("month")
    assert [(one.month.month, one.kwh) for one in given] == [(1, 1700), (2, 1500), (3, 1300)]
    assert Message.objects.count() == 3 and not listed(today, "Verbrauchsinformation")


def test_a_failed_job_stays_until_its_work_is_done_or_staff_take_note(listed, office):
    def job(state, **arguments):
        return Job.objects.create(task="x", title="Preisbriefe", state=state, arguments=arguments)

    job("failed", tariff_id=1), job("failed", tariff_id=2), job("done", tariff_id=2)
    next_year = date(2028, 1, 1)
    assert listed(next_year, "fehlgeschlagen") == ["1 Hintergrundprozess ist fehlgeschlagen"]
    url = reverse("core:jobs-dismiss")
    assert url in office.get(reverse("core:jobs"), {"offen": 1}).text

    office.post(url)

    assert listed(next_year, "fehlgeschlagen") == []


def test_a_new_contract_without_instalments_stays_until_its_first_bill(listed):
    make_billable(supply_start=date(2025, 1, 1))
    Contract.objects.update(origin=Contract.Origin.WRITTEN)
    assert listed(date(2025, 11, 1), "ohne Abschlagsplan") == ["1 neuer Vertrag ohne Abschlagsplan"]


def test_an_appointment_without_a_result_stays_after_its_day(listed):
    make_case()
    Appointment.objects.update(day=date(2026, 12, 1))
    assert listed(date(2026, 12, 2), "noch kein Ergebnis")
