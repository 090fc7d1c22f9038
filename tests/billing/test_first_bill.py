"""The first bill after a takeover. 9,000 kWh in 2025 cost 1,400 € net and 1,666 € gross."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.instalments.booking import book_due
from billing.instalments.operations import take_over_plans
from billing.takeover import queries
from billing.takeover.causes import likely_cause
from contracts.facts import TakeoverFacts
from contracts.models import Takeover
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, drafted, issued, run_year
from tests.commands import json_of

pytestmark = pytest.mark.django_db

DEC_24, DEC_25 = date(2024, 12, 31), date(2025, 12, 31)


def taken_over(readings=None, *, like=None, imported_on=None, until=DEC_24, **facts):
    contract = make_billable(readings, like=like, takeover=TakeoverFacts(until, **facts))
    if imported_on:
        take_over_plans({contract.pk: D(100)}, today=imported_on, actor=None)
    return contract


@pytest.mark.parametrize(("typed", "paid"), [("1.200,00", 1200), ("0", 0)])
def test_unrecorded_instalments_hold_the_bill_until_they_are_stated(office, typed, paid):
    contract = taken_over(imported_on=TODAY, instalment=D(100))
    draft = run_year(2025, issue=True).invoices.drafts().get()
    assert "Abschlag von 100,00" in draft.hold_reason
    remedy = reverse("contracts:takeover", args=[contract.pk])
    assert remedy in office.get(draft.get_absolute_url()).text

    office.post(remedy, {"billed_until": "31.12.2024", "instalments_paid": typed})
    invoice = issued(contract, 2025)
    assert (invoice.paid, invoice.balance) == (paid, 1666 - paid)
    assert [part.rate for part in invoice.content.deductions] == ([19] if paid else [])
    assert Takeover.objects.get().instalment == 100


def test_the_months_before_an_import_in_summer_are_asked_for():
    contract = taken_over(imported_on=date(2025, 7, 1))
    book_due(today=DEC_25, contract_ids=[contract.pk])
    assert "vom 01.01.2025 bis " in drafted(contract, 2025).hold_reason


def test_instalments_that_were_all_booked_here_need_no_answer():
    contract = taken_over(imported_on=date(2025, 1, 1))
    book_due(today=DEC_25, contract_ids=[contract.pk])
    assert issued(contract, 2025).paid == 0


def test_an_instalment_without_a_plan_and_a_house_without_a_takeover_are_held():
    ended = taken_over(instalment=D(100))
    new = make_billable(like=ended)
    take_over_plans({new.pk: D(100)}, today=TODAY, actor=None)
    assert "keiner als gezahlt" in drafted(ended, 2025).hold_reason
    assert "keiner als gezahlt" in drafted(new, 2024).hold_reason


def test_a_later_year_that_the_old_system_collected_for_is_warned_of():
    taken_over(imported_on=TODAY, until=date(2023, 12, 31), instalments_paid=D(0))
    first, second = (run_year(year, issue=True).outcomes.get() for year in (2024, 2025))
    assert not any("Altsystem" in text for text in first.warnings)
    assert any("vom 01.01.2025 bis 31.12.2025 waren noch" in text for text in second.warnings)


def test_a_year_without_use_is_held_after_a_takeover_only():
    readings = {DEC_24: 10_000, DEC_25: 10_000}
    contract = taken_over(readings)
    assert "0 kWh" in drafted(contract, 2025).hold_reason
    assert issued(make_billable(readings, like=contract), 2025).kwh == 0


def test_an_interpolated_opening_register_is_held(office):
    draft = drafted(taken_over({DEC_25: 19_000}), 2025)
    assert "am 31.12.2024 ist rechnerisch ermittelt" in draft.hold_reason
    assert "Zu den Zählerständen" in office.get(draft.get_absolute_url()).text


def test_the_run_sets_each_draft_beside_the_old_amount(office):
    same = taken_over(compare_gross=D(1666))
    other = taken_over(like=same, compare_gross=D(1400))
    unknown = taken_over(like=same)
    first_year = taken_over(like=same, until=None, compare_gross=D(1785))
    named = taken_over(like=same, until=None, compare_gross=D(1666), compare_until=DEC_25)

    entries = {one["contract"]: one for one in json_of("bill", "--year", 2025)["invoices"]}
    assert {number: one.get("compare_gross") for number, one in entries.items()} == {
        same.number: "1666.00",
        other.number: "1400.00",
        unknown.number: None,
        first_year.number: None,
        named.number: "1666.00",
    }
    assert not any(one["held"] for one in entries.values())

    url = reverse("billing:run-comparison", args=[same.invoices.get().run_id])
    page = office.get(url, {"sort": "-difference"}).text
    assert "2 von 3 Rechnungen stimmen auf den Cent" in page
    assert "+266,00" in page
    assert url in office.get(same.invoices.get().run.get_absolute_url()).text
    assert "Nettobetrag" in office.get(url, {"export": "csv"}).getvalue().decode()
    assert "Nettobetrag" in office.get(other.invoices.get().get_absolute_url()).text
    assert queries.tally(run_year(2024).invoices.all()).compared == 1


def test_each_kind_of_difference_has_its_cause():
    content = drafted(
        taken_over(instalments_paid=D(1200), instalments_vat_rate=D(19)), 2025
    ).content
    fixed = next(line.label for line in content.lines if line.kind != "energy")
    expected = {
        ("1666.00", None): "",
        ("1666.01", None): "Rundung",
        ("1400.00", None): "Nettobetrag",
        ("466.00", None): "Abschläge schon abgezogen",
        ("1498.00", None): "mit 7 % Umsatzsteuer",
        ("1071.00", None): f"fehlt „{fixed}“",
        ("1785.00", 10_000): "9.000 statt 10.000 kWh",
        ("1612.45", None): "9,50 statt 10,00 ct/kWh",  # (500 + 855) × 1.19
        ("1680.64", None): "rund 9.123 statt 9.000 kWh",  # (500 + 912.30) × 1.19
        ("1680.64", 9000): "Keine einzelne Ursache",
    }
    for (old, kwh), words in expected.items():
        cause = likely_cause(content, D(old), kwh)
        assert words in cause if words else not cause, (old, cause)


def test_a_whole_years_fixed_price_for_part_of_a_year_is_recognised():
    june = date(2025, 6, 30)
    content = drafted(taken_over({june: 15_000, DEC_25: 19_000}, until=june), 2025).content
    assert "ganze Jahr" in likely_cause(content, D("1071.00"))  # (500 + 400) × 1.19
    assert "6 Monate" in likely_cause(content, D("773.50"))  # (250 + 400) × 1.19
