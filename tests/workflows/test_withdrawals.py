from datetime import date
from decimal import Decimal as D

import pytest

from billing.account import deposits
from billing.account.checks import account_faults
from billing.account.models import OpenItem
from billing.account.operations import charge_fee, undo_advances
from billing.account.queries import balance
from billing.invoices.models import Invoice
from billing.invoices.operations import issue
from billing.one_offs.operations import add_line, invoice_lines
from contracts.operations import withdraw
from contracts.operations.amendments import revoke_event
from contracts.providers import TakeBack
from core.fields import total
from core.models import User
from meters.models import Reading
from payments.dunning.operations import propose
from tests.billing.accounts import book_instalments, make_account, one_off_invoice, pay, pay_each
from tests.workflows.post import text_of
from workflows.mistakes.events import consequences, take_back

pytestmark = pytest.mark.django_db
BUILT, TODAY = date(2025, 1, 2), date(2025, 3, 14)
NOW = {"today": TODAY, "actor": None}


@pytest.fixture
def contract():
    """Never instructed, so it can still be withdrawn. Its connection costs 5,950 €."""
    contract = make_account(instalment=100, signed_on=date(2024, 12, 1), kwh=None)
    contract.origin = "written"
    contract.save()
    contract.connection = one_off_invoice(contract, BUILT, (5000, 19))
    return contract


def asked_for_heat(contract):
    contract.early_start_requested = True
    contract.save()


def to_refund(contract):
    return -total(OpenItem.objects.refundable().filter(contract=contract), "amount")


@pytest.mark.real_pdfs
def test_nothing_stays_owed_and_all_that_was_paid_goes_back(contract):
    pay(contract, 1000, BUILT, contract.connection.entries.get())
    pay_each(book_instalments(contract, TODAY)[:1])
    charge_fee(contract, amount=D(5), text="Mahnkosten", due=TODAY, **NOW)
    deposits.book_demand(contract, amount=D(600), due=TODAY, **NOW)
    lines = [add_line(contract, label=n, price=D(80), service_date=BUILT, actor=None) for n in "ab"]
    invoice_lines(contract, lines[:1], subject="Plombe", property_work=False, **NOW)
    event = withdraw(contract, sent_on=TODAY, **NOW)
    assert (balance(contract), to_refund(contract)) == (-1100, 1100)
    assert not Invoice.objects.live() and not Invoice.objects.drafts()
    assert not contract.one_off_lines.exists() and not list(account_faults())
    assert propose(contract.supplier, today=date(2025, 6, 1), actor=None) is None
    letter = text_of(f"contract-event:{event.pk}")
    assert f"storniert: Rechnung {contract.connection.number}" in letter
    assert "nichts zu zahlen. 1.100,00 € werden erstattet" in letter


@pytest.mark.parametrize(
    ("paid", "owed", "words"),
    [(0, 1190, "noch 1.190,00"), (1000, 190, "noch 190,00"), (5950, -4760, "bezahlt. 4.760,00")],
)
def test_the_value_of_wished_work_takes_the_invoices_place(contract, paid, owed, words):
    if paid:
        pay(contract, paid, BUILT)
    event = withdraw(contract, sent_on=TODAY, work_value=D(1190), **NOW)
    invoice = Invoice.objects.live().get()
    assert (invoice.net, invoice.gross) == (1000, 1190)
    assert (balance(contract), to_refund(contract)) == (owed, max(-owed, 0))
    assert words in event.explanation and "nichts zu zahlen" not in event.explanation


def test_wished_heat_is_billed_at_once_with_a_reading(contract, office, time_machine):
    asked_for_heat(contract)
    pay_each(book_instalments(contract, TODAY)[:2])
    time_machine.move_to(f"{TODAY} 09:00Z")
    office.force_login(User.objects.get())
    meter = contract.supply_point.installations.get()
    days = dict.fromkeys(("sent_on", "received_on"), "14.03.2025")
    office.post(f"/vertraege/{contract.pk}/widerruf/", days | {f"reading_{meter.pk}": "1000"})
    # (500 € × 73/365 + 100 €) × 1.19 = 238 €, and the connection, less 200 €.
    assert balance(contract) == 5988
    assert "noch 5.988,00" in contract.events.get(kind="withdrawal").explanation


def test_without_a_reading_the_letter_names_no_figure_that_could_be_wrong(contract):
    asked_for_heat(contract)
    event = withdraw(contract, sent_on=TODAY, **NOW)
    assert Invoice.objects.live().get() == contract.connection
    assert event.explanation.endswith(
        "bleiben bestehen. Den Betrag nennt die Schlussrechnung; sie verrechnet alle Zahlungen."
    )


def test_a_mistaken_withdrawal_is_taken_back(contract):
    pay(contract, 5950, BUILT)
    event = withdraw(contract, sent_on=TODAY, work_value=D(1190), **NOW)
    revoke_event(event, reason="Falscher Vertrag", **NOW)
    contract.refresh_from_db()
    assert (contract.state, contract.supply_end, contract.fixed_prices_from) == (
        "in_supply",
        None,
        date(2025, 1, 1),
    )
    assert (Invoice.objects.drafts().get().gross, to_refund(contract)) == (5950, 0)
    assert not Invoice.objects.live() and not list(account_faults())


def test_taking_it_back_restores_instalments_lines_costs_and_deposit(contract):
    pay(contract, 5950, BUILT)
    pay_each(book_instalments(contract, TODAY)[:2])
    charge_fee(contract, amount=D(5), text="Schaden", due=TODAY, **NOW)
    pay(contract, 600, TODAY, deposits.book_demand(contract, amount=D(600), due=TODAY, **NOW))
    add_line(contract, label="Plombe", price=D(80), service_date=BUILT, actor=None)
    before = balance(contract)
    event = withdraw(contract, sent_on=TODAY, **NOW)
    said = " ".join(consequences(event, TODAY).sentences)
    assert all(words in said for words in ("„Plombe“", "„Schaden, 5,00", "Sicherheit gilt"))
    take_back(event, TakeBack("Falscher Vertrag"), TODAY, None)
    issue(Invoice.objects.drafts().get(), **NOW)
    assert (before, balance(contract), to_refund(contract)) == (105, 105, 0)
    assert (deposits.deposit_of(contract).held, contract.one_off_lines.get().price) == (600, 80)


def test_it_is_taken_back_with_its_final_bill_and_reading(contract):
    asked_for_heat(contract)
    readings = {contract.supply_point.installations.get(): D(1000)}
    event = withdraw(contract, sent_on=TODAY, readings=readings, **NOW)
    take_back(event, TakeBack("Irrtum", cancel_invoices=True), TODAY, None)
    assert (contract.state, Invoice.objects.live().get()) == ("in_supply", contract.connection)
    assert not Reading.objects.exists()


def test_one_that_the_first_release_stored_is_taken_back_too(contract):
    """It kept no days with the event, and reversed the instalments without a key."""
    pay(contract, 5950, BUILT)
    pay_each(book_instalments(contract, TODAY)[:2])
    contract.state, contract.supply_end, contract.fixed_prices_from = "withdrawn", TODAY, None
    contract.save()
    undo_advances(contract, TODAY, None)
    event = contract.events.create(kind="withdrawal", day=TODAY, explanation="Widerrufen")
    take_back(event, TakeBack("Irrtum"), TODAY, None)
    assert (contract.fixed_prices_from, contract.supply_end) == (date(2025, 1, 1), None)
    assert (balance(contract), to_refund(contract)) == (100, 0)
