from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from billing.calculation import outlook
from billing.invoices import operations
from contracts.facts import BillingPeriod
from contracts.models import Takeover
from core.periods import Period
from meters.readings.operations import accept_reading
from meters.seasons import DEFAULT
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, issued, run_year
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading

pytestmark = pytest.mark.django_db


def waiting(contract, day, value):
    return make_reading(contract.installation, day, value, state="doubtful", doubt="Auffällig.")


def test_a_bill_is_not_issued_past_a_reading_in_review():
    contract = make_billable({date(2024, 12, 31): 10_000, date(2026, 1, 10): 20_000})
    reading = waiting(contract, date(2025, 12, 31), 11_000)

    draft = run_year(2025, issue=True).invoices.drafts().get()
    assert "vom 31.12.2025 wartet auf Prüfung" in draft.hold_reason

    accept_reading(reading, actor=None)
    assert issued(contract, 2025).kwh == 1000


def test_a_reading_in_review_that_changes_nothing_holds_nothing():
    contract = make_billable()
    waiting(contract, date(2025, 6, 30), 900_000)
    assert issued(contract, 2025).kwh == 9000


def late_meter():
    contract = make_contract(supply_start=date(2025, 1, 1))
    meter = make_installation(supply_point=contract.supply_point, installed_on=date(2025, 1, 15))
    make_reading(meter, date(2025, 12, 31), 8000)
    return contract


def test_days_before_the_first_meter_cost_the_fixed_price_only():
    late_meter()

    draft = run_year(2025, issue=True).invoices.drafts().get()

    assert "01.01.2025 bis 14.01.2025 war noch kein Zähler" in draft.hold_reason
    invoice = operations.issue(draft, today=TODAY, actor=None)
    assert (invoice.kwh, invoice.net) == (8000, 500 + 800)


def test_after_a_takeover_days_without_a_meter_block():
    Takeover.objects.create(contract=late_meter(), billed_until=date(2025, 1, 5))
    assert "kein Wärmezähler" in run_year(2025).outcomes.get(state="blocked").reason


@pytest.mark.parametrize(("last_year_kwh", "warned"), [(6000, False), (5999, True)])
def test_a_takeovers_first_bill_is_compared_by_its_kwh(last_year_kwh, warned):
    Takeover.objects.create(
        contract=make_billable(), billed_until=date(2024, 12, 31), last_year_kwh=last_year_kwh
    )
    warnings = run_year(2025, issue=True).outcomes.get(state="issued").warnings
    assert any("Vorjahresverbrauch" in text for text in warnings) is warned


@pytest.mark.parametrize(("day", "held"), [(date(2024, 12, 31), False), (date(2025, 6, 30), True)])
def test_a_takeover_without_a_reading_on_its_day_is_held(day, held):
    Takeover.objects.create(contract=make_billable(), billed_until=day)
    invoice = run_year(2025, issue=True).invoices.get()
    assert (invoice.is_draft, "Altsystem" in invoice.hold_reason) == (held, held)


def test_a_whole_year_scaled_to_a_year_is_the_invoices_gross():
    line, *_ = issued(make_billable(), 2025).content.lines
    half_cents = [("0.50", 7), ("0.50", 19)]
    lines = [replace(line, net=Decimal(net), vat_rate=Decimal(rate)) for net, rate in half_cents]
    year = Period.year(2025)

    cost = outlook.billed_cost_of_year(lines, BillingPeriod(year, year, False), year, DEFAULT)

    assert cost == Decimal("0.54") + Decimal("0.60")
