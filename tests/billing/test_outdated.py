"""Issued invoices that a later change makes wrong. All figures are invented.

The usual contract pays 500 € a year and 10 ct/kWh, and 19 % VAT in 2025.
"""

from datetime import date
from decimal import Decimal as D

import pytest
from django.test import Client
from django.urls import reverse

from billing.invoices import corrections
from billing.invoices import operations as drafts
from billing.models import BillingRun, InputChange, Invoice, OutdatedInvoice
from billing.outdated import operations, tasks
from billing.outdated.queries import undecided
from contracts.models import AgreedPrice, Conditions, Contract
from core import audit, immutable
from core.errors import Refused
from core.jobs import Progress, run_pending
from meters.models import AssessedUse, Installation, Meter, Reading
from meters.readings.operations import record_reading
from networks.models import Network, Supplier
from tariffs.models import Price, Rate
from tariffs.operations import prices
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, issued, outdated, run_year
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supplier
from tests.tariffs.factories import make_tariff

pytestmark = pytest.mark.django_db

END_2024, END_2025, END_2026 = date(2024, 12, 31), date(2025, 12, 31), date(2026, 12, 31)
NOW = {"today": TODAY, "actor": None}


def read(contract, day, value):
    record_reading(
        contract.installation, day=day, value=D(value), checked=True, actor=None, today=day
    )


def correct_price(contract, cents):
    tariff = contract.conditions.first().tariff
    price = Price.objects.get(version__tariff=tariff, component="AP", state="released")
    prices.correct(price, {"": D(cents)}, reason="Tippfehler", actor=None)


def exchange_in_june(contract):
    old, day = contract.installation, date(2025, 6, 30)
    old.readings.filter(day=END_2025).delete()
    Installation.objects.filter(pk=old.pk).update(removed_on=day, closing_value=15_000)
    new = make_installation(supply_point=contract.supply_point, installed_on=day, replaces=old)
    make_reading(new, END_2025, 3_000)


def deduct_a_neighbour(contract):
    behind = make_billable({END_2024: 0, END_2025: 2_000}, like=contract)
    Installation.objects.filter(pk=behind.installation.pk).update(
        deducted_from=contract.supply_point
    )


CHANGES = {
    "reading": (
        lambda c: Reading.objects.filter(day=END_2025).update(value=20_000),
        ("meter", "1785.00", "mit 19.000 kWh (Ablesung) abgerechnet; heute gelten 20.000 kWh"),
    ),
    "deleted reading": (
        lambda c: Reading.objects.filter(day=END_2025).delete(),
        ("meter", None, "fehlt ein Zählerstand"),
    ),
    "exchange": (exchange_in_june, ("meter", "1547.00", "schon am 30.06.2025 ausgebaut")),
    "unit": (
        lambda c: Meter.objects.update(unit="GJ"),
        ("meter", "298095.00", "2.500.000 statt 9.000 kWh"),
    ),
    "assessed use": (
        lambda c: AssessedUse.objects.create(
            supply_point=c.supply_point, first_day=END_2025, last_day=END_2025, kwh=500
        ),
        ("meter", "1725.50", "9.500 statt 9.000 kWh"),
    ),
    "sub-meter": (deduct_a_neighbour, ("meter", "1428.00", "7.000 statt 9.000 kWh")),
    "price": (lambda c: correct_price(c, "9.00"), ("price", "1558.90", "9,00 statt 10,00 ct/kWh")),
    "agreed price": (
        lambda c: AgreedPrice.objects.create(
            contract=c, component="AP", price=8, valid_from=date(2025, 1, 1)
        ),
        ("price", "1451.80", "statt 10,00 ct/kWh"),
    ),
    "rate": (
        lambda c: Rate.objects.create(kind="heat_vat", valid_from=date(2025, 1, 1), value=7),
        ("price", "1498.00", "Umsatzsteuer: 7 statt 19 %"),
    ),
    "end": (
        lambda c: Contract.objects.update(supply_end=date(2025, 9, 30)),
        ("contract", None, "Lieferende"),
    ),
    "rhythm": (
        lambda c: Conditions.objects.update(billing_months=3),
        ("contract", None, "Abrechnungszeitraum"),
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_made_past_all_operations_lists_the_invoice(name):
    change, (cause, gross, words) = CHANGES[name]
    contract = make_billable()
    invoice = issued(contract, 2025)
    assert (invoice.gross, outdated()) == (D("1666.00"), [])

    change(contract)

    assert outdated() == [invoice]
    finding = undecided().get()
    assert (finding.cause, finding.gross) == (cause, gross and D(gross))
    assert words in finding.explanation


def test_what_changes_no_amount_lists_nothing():
    contract = make_billable()
    issued(contract, 2024), issued(contract, 2025)

    read(contract, date(2025, 6, 30), 16_000)
    Meter.objects.update(size=D("2.5"), manufacturer="Andere")
    Rate.objects.create(kind="heat_vat", valid_from=date(2025, 5, 17), value=19)
    Supplier.objects.update(vat_by_last_day=True)
    Contract.objects.update(supply_end=END_2026)

    assert InputChange.objects.exists()
    assert outdated() == []


def test_readings_after_the_last_invoice_and_saves_without_a_change_leave_no_note():
    contract = make_billable()
    issued(contract, 2025)

    read(contract, date(2026, 1, 31), 21_000)
    contract.save()
    contract.installation.save()

    assert not InputChange.objects.exists()
    assert not immutable.missing_triggers()


def test_it_leaves_the_list_when_the_change_is_taken_back():
    invoice = issued(make_billable(), 2025)
    Reading.objects.filter(day=END_2025).update(value=20_000)
    assert outdated() == [invoice]

    Reading.objects.filter(day=END_2025).update(value=19_000)

    assert outdated() == []


def test_a_dismissed_invoice_comes_back_only_with_a_new_difference():
    contract = make_billable()
    invoice = issued(contract, 2025)
    correct_price(contract, "10.01")
    assert outdated() == [invoice]
    with pytest.raises(Refused, match="Grund"):
        operations.dismiss(undecided(), reason=" ", **NOW)

    assert operations.dismiss(undecided(), reason="Bagatelle", **NOW) == 1
    read(contract, date(2025, 6, 30), 16_000)
    assert outdated() == []
    assert "Grund: Bagatelle" in audit.history_of(invoice)[0].text

    correct_price(contract, "12.00")
    assert outdated() == [invoice]


def billed_on_an_estimate(kwh=24_000):
    contract = make_billable({END_2024: 0}, supply_start=date(2025, 1, 1))
    make_reading(contract.installation, END_2025, kwh, "estimated")
    return contract, issued(contract, 2025)


def bill_2026(contract):
    run = run_year(2026, today=date(2027, 1, 10), contract=contract, issue=True)
    return run.invoices.get()


@pytest.mark.parametrize(
    ("day", "value", "is_contradicted"),
    [
        (END_2025, 20_000, True),
        (END_2025, 24_040, False),
        (date(2026, 1, 2), 20_400, True),
        (date(2026, 1, 2), 28_000, True),
        (date(2026, 3, 31), 23_000, True),
        # Two years share their use evenly, and weather explains a fifth of one.
        (END_2026, 42_000, False),
        (END_2026, 36_000, True),
    ],
)
def test_a_real_reading_contradicts_an_estimate_beyond_what_weather_explains(
    day, value, is_contradicted
):
    contract, invoice = billed_on_an_estimate()
    read(contract, day, value)
    assert outdated() == ([invoice] if is_contradicted else [])


def test_the_next_bill_waits_until_the_estimated_one_is_redone(office):
    contract, estimated = billed_on_an_estimate()
    read(contract, END_2025, 20_000)
    read(contract, END_2026, 42_000)

    held = bill_2026(contract)

    assert held.is_draft and f"Die Rechnung {estimated.number} ist überholt" in held.hold_reason
    url = reverse("billing:invoice-redo", args=[estimated.pk])
    assert estimated.number in office.get("/").text
    for page in (held, estimated):
        assert url in office.get(page.get_absolute_url()).text
    assert "3.451,00 €, heute 2.975,00 €" in office.get(url).text.replace("\xa0", " ")

    operations.redo(estimated, reason="Ablesung", today=date(2027, 1, 10), actor=None)

    again = Invoice.objects.drafts().order_by("first_day")
    assert [(one.kwh, one.hold_reason) for one in again] == [
        (20_000, ""),
        (22_000, ""),
    ]
    assert outdated() == []


def test_after_a_dismissal_the_next_bill_settles_the_estimate(office):
    contract, estimated = billed_on_an_estimate()
    read(contract, END_2025, 20_000)
    read(contract, END_2026, 42_000)
    held, day = bill_2026(contract), {"today": date(2027, 1, 10), "actor": None}
    assert outdated() == [estimated]

    operations.dismiss(undecided(), reason="Gleicher Preis", **day)

    held = Invoice.objects.get(pk=held.pk)
    assert (held.kwh, held.hold_reason) == (18_000, "")
    drafts.issue(held, **day)
    tasks.check_new_invoices.function(Progress())
    assert outdated() == []
    assert "Gleicher Preis" in office.get(estimated.get_absolute_url()).text


def test_the_buyer_does_not_pay_for_the_sellers_estimate(office):
    sale = date(2025, 6, 30)
    seller = make_billable({}, supply_start=date(2025, 1, 1), supply_end=sale)
    make_reading(seller.installation, END_2024, 0)
    make_reading(seller.installation, sale, 14_000, "estimated")
    buyer = make_contract(supply_point=seller.supply_point, supply_start=date(2025, 7, 1))
    final = issued(seller, 2025)
    read(seller, date(2025, 7, 1), 11_000)
    read(seller, END_2025, 19_500)
    held = run_year(2025, contract=buyer, issue=True).invoices.get()
    assert held.is_draft and final.number in held.hold_reason

    url = reverse("billing:invoice-redo", args=[final.pk])
    for status in (302, 200):
        assert office.post(url, {"reason": "Stand des Käufers"}).status_code == status

    sellers, buyers = Invoice.objects.drafts().order_by("first_day")
    assert 10_950 < sellers.kwh <= 11_000 and sellers.replaces == final
    assert (sellers.kwh + buyers.kwh, buyers.hold_reason) == (19_500, "")


def test_a_reading_taken_early_and_one_interpolated_stay_good():
    early = make_billable({END_2024: 0, date(2025, 12, 27): 9_000})
    late = make_billable({END_2024: 0, date(2026, 1, 20): 9_000}, like=early)
    Network.objects.update(early_reading_days=14)
    assert run_year(2025, issue=True).invoices.issued().count() == 2

    for contract in (early, late):
        read(contract, END_2026, 19_000)
        assert bill_2026(contract).number
    tasks.check_new_invoices.function(Progress())

    assert outdated() == []


def test_both_invoices_around_a_wrong_register_are_redone_together():
    contract = make_billable()
    both = [issued(contract, 2024), issued(contract, 2025)]
    Reading.objects.filter(day=END_2024).update(value=9_000)
    assert outdated() == both

    operations.redo(both[0], reason="Zahlendreher", **NOW)

    assert [one.kwh for one in Invoice.objects.drafts().order_by("first_day")] == [9_000, 10_000]


def test_one_that_is_made_again_against_its_neighbour_is_found_by_the_nightly_check():
    contract = make_billable()
    first, second = issued(contract, 2024), issued(contract, 2025)
    corrections.cancel(first, reason="Zahlendreher", **NOW)
    Reading.objects.filter(day=END_2024).update(value=9_000)
    assert outdated() == [second]
    again = issued(contract, 2024)

    tasks.check_new_invoices.function(Progress())

    assert outdated() == [again, second]


def test_many_are_left_to_the_job_and_decided_together(office, monkeypatch):
    monkeypatch.setattr(operations, "CHUNK_SIZE", 2)
    first = make_billable()
    contracts = [first, *(make_billable(like=first) for _ in range(3))]
    untouched = make_billable(like=first, supply_start=date(2025, 1, 1), supply_end=END_2025)
    AgreedPrice.objects.create(contract=untouched, component="AP", price=10, valid_from=END_2024)
    run_year(2025, issue=True)
    correct_price(first, "9.00")

    assert "werden Rechnungen nachgerechnet" in office.get("/").text
    run_pending()
    assert "4 Rechnungen sind überholt" in office.get("/").text

    dismiss = reverse("billing:outdated-dismiss", query={"q": first.number})
    assert "1 Rechnung und heute zusammen 107,10" in office.get(dismiss).text
    office.post(dismiss, {"reason": "Kulanz"})
    run_pending()
    assert "Kulanz" in office.get(reverse("billing:outdated"), {"state": "dismissed"}).text
    office.post(reverse("billing:outdated-redo"), {"reason": "Preis berichtigt"})
    run_pending()

    redone = BillingRun.objects.get(rebills=True).invoices.filter(last_day=END_2025)
    assert {(one.contract, one.gross) for one in redone} == {
        (contract, D("1558.90")) for contract in contracts[1:]
    }
    assert outdated() == []


def test_a_difference_found_after_the_page_was_opened_is_not_dismissed_unseen(office):
    contract = make_billable()
    invoice = issued(contract, 2025)
    correct_price(contract, "10.01")
    outdated()
    seen = OutdatedInvoice.objects.get().pk
    correct_price(contract, "20.00")

    url = reverse("billing:invoice-dismiss", args=[invoice.pk])
    assert "wieder etwas geändert" in office.post(url, {"reason": "Cent", "seen": seen}).text
    assert outdated() == [invoice]


def test_another_suppliers_clerk_neither_sees_nor_decides_them():
    contract = make_billable()
    invoice = issued(contract, 2025)
    correct_price(contract, "9.00")
    client = Client()
    client.force_login(make_user(suppliers=[make_supplier()]))

    assert invoice.number not in client.get(reverse("billing:outdated")).text
    for name in ("redo", "dismiss"):
        client.post(reverse(f"billing:outdated-{name}"), {"reason": "x"})
    run_pending()

    assert outdated() == [invoice]


def test_an_interim_bill_stays_good_when_the_contract_ends_later_in_its_leap_year():
    tariff = make_tariff(day_count="365")
    contract = make_billable(tariff=tariff, billing_months=6)
    run_year(2024, today=date(2024, 7, 5), issue=True)

    Contract.objects.filter(pk=contract.pk).update(supply_end=date(2024, 10, 31))

    assert Invoice.objects.live().exists() and outdated() == []


def test_a_dismissal_outlasts_the_next_reading_but_not_a_second_error():
    contract, invoice = billed_on_an_estimate()
    correct_price(contract, "10.01")
    outdated()
    operations.dismiss(undecided(), reason="Bagatelle", **NOW)

    read(contract, END_2026, 46_000)
    assert outdated() == []

    Conditions.objects.update(capacity_kw=20)
    assert outdated() == [invoice]
