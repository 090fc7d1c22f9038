"""30,000 kWh in 2025 at 10 ct and 500 € a year; 11,400 of them before the opening on 1 June.

Before: (500 € × 151/365 + 1,140 €) × 1.19 = 1,602.75 €. After: 4,165.00 € less that, 2,562.25 €.
"""

from datetime import date
from decimal import Decimal as D

import pytest
import time_machine

from billing.account.checks import account_faults
from billing.instalments.queries import current_plan
from billing.invoices.models import Invoice
from billing.invoices.operations import issue
from billing.one_offs.operations import add_line
from billing.runs.operations import bill_contract
from contracts.models import Contract
from core.errors import Refused
from core.jobs import run_pending
from customers.addresses import Address
from customers.estates import Agent
from customers.mandates.operations import resume
from customers.models import Customer, Estate
from payments.debits.queries import candidates
from payments.dunning.operations import propose
from tests.billing.accounts import annual_bill, book_instalments, make_account, open_items, pay
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.workflows.post import going_out, tasks, text_of, write
from workflows.estates import insolvencies, queries

pytestmark = pytest.mark.django_db
OPENED, TODAY = date(2025, 6, 1), date(2025, 6, 2)
NOW = {"today": TODAY, "actor": None}
LAWYER = Agent("Dr. Verwalter", Address("Markt 2", "79999", "Musterau"))
TO_LAWYER = ["Dr. Verwalter", "Insolvenzverwaltung für Holz GmbH", "Markt 2", "79999 Musterau"]


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(f"{TODAY} 09:00Z"):
        yield


@pytest.fixture
def contract():
    """Five instalments of 250 € are unpaid."""
    contract = make_account(instalment=250, customer=make_customer(name="Holz GmbH"))
    contract.customer.suppliers.add(contract.supplier)
    book_instalments(contract, date(2025, 5, 31))
    return contract


def open_proceedings(contract, reading=11_400, **changes):
    readings = {contract.supply_point.installations.get(): D(reading)} if reading else {}
    values = {"opened_on": OPENED, "administrator": LAWYER, "reference": "3 IN 45/25", **NOW}
    return insolvencies.record_insolvency(contract.customer, readings=readings, **values | changes)


def issue_drafts():
    issued = [issue(draft, **NOW) for draft in Invoice.objects.drafts().order_by("pk")]
    run_pending()
    return issued


def to_file(estate):
    return queries.sum_of(queries.claims_to_file(estate, TODAY))


def test_the_year_is_billed_in_two_and_only_the_later_part_is_paid(contract):
    estate = open_proceedings(contract).estate
    assert to_file(estate) == 1250
    [before] = issue_drafts()
    assert (before.last_day, before.gross, to_file(estate)) == (
        date(2025, 5, 31),
        D("1602.75"),
        D("1602.75"),
    )
    assert current_plan(contract).amount == 250
    for month in range(6, 13):
        book_instalments(contract, date(2025, month, 15))
        pay(contract, 250, date(2025, month, 17))
    assert open_items(contract) == [(f"{before.content.title} {before.number}", "1602.75")]
    assert propose(contract.supplier, today=date(2025, 12, 31), actor=None) is None
    after = annual_bill(contract, date(2026, 1, 12))
    assert (after.first_day, after.gross, after.balance) == (OPENED, D("2562.25"), D("812.25"))
    assert to_file(estate) == D("1602.75")
    assert (Contract.objects.count(), list(account_faults())) == (1, [])


def test_before_the_bill_is_issued_junes_payment_leaves_january_to_may_open(contract):
    open_proceedings(contract)
    book_instalments(contract, date(2025, 6, 15))
    pay(contract, 250, date(2025, 6, 17))
    months = [text.split()[1] for text, _ in open_items(contract)]
    assert months == ["Januar", "Februar", "März", "April", "Mai"]


@pytest.mark.real_pdfs
def test_papers_go_to_the_administrator_and_older_claims_are_never_debited(contract):
    mandate = make_mandate(contract)
    write(contract, "waits")
    estate = open_proceedings(contract).estate
    [bill] = issue_drafts()
    first = f"administrator:{estate.pk}:{contract.supplier.pk}:0"
    assert going_out() == dict.fromkeys(["waits", first, f"invoice:{bill.pk}"], TO_LAWYER)
    assert "0,00 € 250,00 € am 15.06.2025" in text_of(first)
    assert bill.content.buyer.invoice_address.name == "Dr. Verwalter"
    mandate.refresh_from_db()
    assert mandate.state == "suspended"
    resume(mandate, actor=None)
    book_instalments(contract, date(2025, 6, 15))
    collectable = candidates(contract.supplier, today=date(2025, 6, 15))
    assert [claim.text for claim in collectable] == ["Abschlag Juni 2025"]


def test_a_one_off_line_goes_to_the_side_on_which_it_was_performed(contract):
    for label, day in (("Vorher", date(2025, 5, 31)), ("Nachher", OPENED)):
        add_line(contract, label=label, price=D(100), service_date=day, actor=None)
    open_proceedings(contract)
    [before] = issue_drafts()
    assert before.gross == D("1721.75")
    assert annual_bill(contract, date(2026, 1, 12)).gross == D("2681.25")


def test_every_contract_is_cut_and_a_missing_reading_is_on_the_work_list(contract, staff):
    make_account(customer=contract.customer, kwh=None)
    opening = open_proceedings(contract)
    assert sorted(bill.state for bill in opening.bills) == ["blocked", "drafted"]
    assert queries.holds_of(opening.estate).count() == 2
    issue_drafts()
    assert "Bis zur Insolvenz abrechnen: Holz GmbH" in tasks(staff, TODAY)


def test_a_bill_across_the_opening_must_be_cancelled_and_a_draft_gives_way(contract):
    late = date(2026, 1, 12)
    bill_contract(contract, today=late, actor=None)
    estate = open_proceedings(contract, today=late).estate
    assert sorted(draft.gross for draft in Invoice.objects.all()) == [D("1602.75"), D("2562.25")]
    insolvencies.take_back_insolvency(estate, reason="Irrtum", today=late, actor=None)
    whole = annual_bill(contract, late)
    assert whole.gross == 4165
    with pytest.raises(Refused, match=f"Stornieren Sie zuerst {whole.number}"):
        open_proceedings(contract, None, today=late)


def test_taking_it_back_restores_dunning_mandate_and_addressee(contract):
    mandate = make_mandate(contract)
    estate = open_proceedings(contract).estate
    insolvencies.take_back_insolvency(estate, reason="Falscher Kunde", **NOW)
    mandate.refresh_from_db()
    assert (mandate.state, Invoice.objects.count()) == ("active", 0)
    assert Customer.objects.get(pk=contract.customer_id).recipient().name == "Holz GmbH"
    assert propose(contract.supplier, **NOW).notices.get().arrears == 1250


def test_a_new_administrator_gets_what_has_not_left(contract):
    estate = open_proceedings(contract, administrator=Agent("Falsch", LAWYER.address)).estate
    issue_drafts()
    insolvencies.correct_insolvency(estate, administrator=LAWYER, reference="3 IN 54/25", **NOW)
    assert list(going_out().values()) == [TO_LAWYER, TO_LAWYER]


def test_after_the_proceedings_the_customer_gets_the_post_and_the_cut_stays(contract):
    estate = open_proceedings(contract).estate
    insolvencies.set_end(estate, day=TODAY, **NOW)
    assert Customer.objects.get(pk=contract.customer_id).recipient().name == "Holz GmbH"
    assert annual_bill(contract, date(2026, 1, 12)).first_day == OPENED


def test_a_clerk_enters_it_bills_it_and_files_the_sum(contract, office, staff):
    meter = contract.supply_point.installations.get()
    form = {"opened_on": "01.06.2025", "reference": "AG Musterau, 3 IN 45/25", "name": "Dr. V."}
    form |= {"street": "Markt 2", "postcode": "79999", "city": "Musterau"}
    url = f"/kunden/{contract.customer_id}/insolvenz/"
    assert office.post(url, form | {f"reading_{meter.pk}": "99999"}).status_code == 200
    assert not Estate.objects.exists()
    page = office.post(url, form | {f"reading_{meter.pk}": "11400"}, follow=True)
    assert "Vorläufig, eine Abrechnung fehlt: 1.250,00" in page.text
    issue_drafts()
    url = tasks(staff, TODAY)["Insolvenzforderung anmelden: Holz GmbH"]
    assert "Zur Tabelle anzumelden: 1.602,75" in office.get(url).text
    office.post(f"/insolvenzen/{Estate.objects.get().pk}/anmeldung/", {"day": "02.06.2025"})
    assert Estate.objects.get().filed_amount == D("1602.75")
    assert "Insolvenzforderung anmelden: Holz GmbH" not in tasks(staff, TODAY)
