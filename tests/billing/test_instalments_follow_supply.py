"""Instalments around a contract's first and last day. 10 kW cost 500 € a year, a kWh 10 ct."""

from datetime import date, datetime
from decimal import Decimal as D
from importlib import import_module
from types import SimpleNamespace

import pytest
import time_machine
from django.apps import apps
from django.db import connection

from billing.account import operations as account
from billing.account.models import Entry
from billing.account.queries import balance
from billing.instalments import operations, queries, tasks
from billing.instalments.booking import book_due
from billing.instalments.models import Plan
from contracts.models import Contract
from contracts.operations import Succession, pass_on, start_supply
from contracts.operations.agreed_end import end_by_agreement
from contracts.operations.amendments import Changes, amend, revoke_event
from contracts.operations.corrections import correct_contract
from contracts.operations.endings import Notice, record_notice
from core import documents, pdf, registry
from core.jobs import enqueue, run_pending
from core.models import Message
from payments.batches.operations import mark_submitted
from payments.checks import bank_faults
from payments.debits import operations as debits
from payments.debits.queries import collectable
from payments.dunning import operations as dunning
from payments.dunning.cases import assess
from payments.dunning.queries import rules_of
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    open_items,
    pay,
    pay_each,
    supplier_of,
)
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.meters.factories import make_reading
from tests.networks.factories import make_supply_point

pytestmark = pytest.mark.django_db

END, TODAY, DEBIT_DAY = date(2025, 6, 30), date(2025, 7, 7), date(2025, 7, 15)


@pytest.fixture(autouse=True)
def _in_july():
    with time_machine.travel(datetime(2025, 7, 7, 12)):
        yield


def july_is_open(**overrides):
    contract = make_account(instalment=250, kwh=None, **overrides)
    make_mandate(contract)
    pay_each(book_instalments(contract, TODAY)[:6])
    return contract


def agree(contract, last_day=END, today=TODAY):
    return end_by_agreement(contract, last_day=last_day, note="", today=today, actor=None)


def give_notice(contract):
    record_notice(contract, Notice(date(2025, 4, 30), ground="tenant"), today=TODAY, actor=None)


def sell(contract):
    pass_on(contract, Succession(make_customer(), END, TODAY), today=TODAY, actor=None)


def edit(contract, **changes):
    correct_contract(contract, changes or {"supply_end": END}, today=TODAY)


def due_days(contract):
    items = contract.open_items.claims().order_by("entry__service_day")
    return [(item.entry.service_day.month, item.due_date) for item in items]


def batch_for(contract):
    supplier = supplier_of(contract)
    return debits.create_batch(supplier, collection_day=DEBIT_DAY, today=TODAY, actor=None)


@pytest.mark.parametrize("end", [agree, give_notice, sell, edit])
def test_the_month_after_the_end_is_reversed_however_the_end_is_entered(end):
    contract = july_is_open(is_tenant=True)
    end(contract)
    assert (contract.supply_end, open_items(contract)) == (END, [])
    assert book_due(today=date(2025, 12, 31), contract_ids=[contract.pk]) == 0


def test_what_was_paid_for_such_months_comes_back_with_the_final_bill_and_dunning_costs_go():
    contract = july_is_open()
    july = contract.open_items.get().entry
    fee = Entry(contract=contract, kind="fee", amount=D(2), date=TODAY, text="Kosten", parent=july)
    account.charge([fee], actor=None)
    agree(contract, date(2025, 3, 14))
    assert open_items(contract) == []
    make_reading(contract.supply_point.installations.get(), contract.supply_end, 1000)
    # (500 € × 73/365 + 100 €) × 1.19 = 238 €, against six times 250 €
    assert annual_bill(contract, TODAY).content.balance == balance(contract) == -1262


def test_a_part_payment_for_such_a_month_is_credit():
    contract = july_is_open()
    pay(contract, "100", TODAY)
    agree(contract)
    assert balance(contract) == -100


def test_the_debit_leaves_a_batch_that_the_bank_does_not_have_yet():
    contract = july_is_open()
    other = july_is_open(supply_point=make_supply_point(network=contract.supply_point.network))
    batch = batch_for(contract)
    agree(contract)
    batch.refresh_from_db()
    file = documents.read(batch.file).decode()
    assert (batch.count, batch.total) == (1, 250)
    assert f"Vertrag {other.number}," in file and f"Vertrag {contract.number}," not in file
    assert "<CtrlSum>250.00<" in file and list(bank_faults()) == []
    agree(other)
    batch.refresh_from_db()
    assert batch.state == "cancelled" and list(bank_faults()) == []


@pytest.mark.parametrize(("taken_back", "left"), [(False, -250), (True, 0)])
def test_a_debit_at_the_bank_is_credit_or_pays_the_month_booked_again(taken_back, left):
    contract = july_is_open()
    mark_submitted(batch := batch_for(contract), today=TODAY, actor=None)
    notice = agree(contract)
    if taken_back:
        revoke_event(notice, reason="Irrtum", today=TODAY, actor=None)
    assert not collectable(TODAY).exists()
    debits.settle_batch(batch, day=DEBIT_DAY, today=DEBIT_DAY, actor=None)
    assert balance(contract) == left


@pytest.mark.real_pdfs
def test_an_end_taken_back_books_the_months_again_with_new_notice():
    contract, today = july_is_open(), date(2025, 9, 1)
    revoke_event(agree(contract), reason="Irrtum", today=today, actor=None)
    due = date(2025, 9, 18)  # three days in the post, and two weeks
    assert due_days(contract) == [(7, due), (8, due), (9, due)]
    run_pending()
    letter = Message.objects.get(key__startswith="instalments-resumed").document
    text = " ".join(pdf.text(documents.read(letter)).split())
    assert "Juli 2025 18.09.2025 210,08 € 19 % 39,92 € 250,00 €" in text
    assert book_due(today=date(2025, 10, 5)) == 1
    assert balance(contract) == 1000


def test_an_unsent_demand_goes_with_its_months():
    def demands():
        run_pending()
        found = Message.objects.filter(key__startswith="instalments-resumed").order_by("pk")
        return [message.state for message in found]

    contract, today = july_is_open(), date(2025, 9, 1)
    revoke_event(agree(contract), reason="Irrtum", today=today, actor=None)
    assert demands() == ["waiting"]
    agree(contract, date(2025, 7, 31), today)
    assert demands() == ["withdrawn", "waiting"]


def test_an_end_can_move_back_and_forth_but_a_clerks_reversal_stays():
    contract = july_is_open()
    for last_day, owed in [(END, 0), (date(2025, 7, 31), 250)] * 2:
        edit(contract, supply_end=last_day)
        assert balance(contract) == owed
    account.reverse(contract.open_items.get().entry, reason="Kulanz", day=TODAY, actor=None)
    assert (book_due(today=TODAY), queries.upcoming(contract, TODAY)) == (0, [])


def test_an_end_stored_without_the_reversal_is_neither_debited_nor_dunned():
    contract, later = july_is_open(), date(2025, 8, 1)
    rules = rules_of(supplier_of(contract).pk)
    assert collectable(later).exists() and assess([contract.pk], rules, later)
    Contract.objects.update(supply_end=END)
    assert not collectable(later).exists() and not assess([contract.pk], rules, later)
    book_due(today=later)
    assert open_items(contract) == []


def test_an_unsent_reminder_for_such_a_month_is_withdrawn():
    contract, later = july_is_open(), date(2025, 8, 1)
    run = dunning.propose(supplier_of(contract), today=later, actor=None)
    dunning.approve(run, today=later, actor=None)
    dunning.send(run.notices.get().pk, today=later, actor=None)
    agree(contract, today=later)
    assert Message.objects.get(key__startswith="dunning").state == "withdrawn"


def test_an_unsent_plan_letter_is_written_anew_for_the_months_that_are_left():
    contract = make_account(kwh=None)
    plan = operations.set_plan(contract, amount=D(200), today=TODAY, actor=None)
    first = plan.letter
    agree(contract, date(2025, 9, 30))
    run_pending()
    plan.refresh_from_db()
    states = dict(Message.objects.values_list("document", "state"))
    assert states == {first.pk: "withdrawn", plan.letter_id: "waiting"}
    edit(contract, supply_end=date(2025, 7, 31))
    run_pending()
    assert not Message.objects.filter(state="waiting").exists()


def test_months_before_a_corrected_start_are_reversed():
    contract = make_account(instalment=250, kwh=None)
    book_instalments(contract, TODAY)
    edit(contract, supply_start=date(2025, 6, 1))
    assert [month for month, _ in due_days(contract)] == [6, 7]


def ready_but_unsupplied(expected_kwh=20_000):
    """Fixed prices have run since January: 595 € a year, 50 € a month."""
    contract = make_account(kwh=None)
    Contract.objects.filter(pk=contract.pk).update(
        supply_start=None, state="signed", expected_kwh=expected_kwh
    )
    contract.refresh_from_db()
    plan = operations.start_first_plan(contract, today=date(2025, 1, 2), actor=None, yearly_kwh=0)
    assert plan.amount == 50
    return contract


def test_the_plan_takes_in_the_heat_when_supply_starts_even_if_that_is_entered_late():
    contract = ready_but_unsupplied()
    start_supply(contract, day=date(2025, 6, 1), today=TODAY, actor=None)
    plan = queries.current_plan(contract)
    # (500 + 2,000) × 1.19 / 12 = 247.92
    assert (plan.amount, plan.first_due) == (248, date(2025, 8, 15)) and plan.letter


@pytest.mark.parametrize(("agreed", "then"), [(50, 248), (200, 200)])
def test_a_plan_agreed_before_supply_stays_if_it_allows_for_heat(agreed, then):
    contract = ready_but_unsupplied()
    operations.set_plan(contract, amount=D(agreed), today=date(2025, 2, 1), actor=None)
    start_supply(contract, day=TODAY, today=TODAY, actor=None)
    assert queries.current_plan(contract).amount == then
    assert not queries.outgrown_plans().exists()


def test_without_a_figure_for_the_use_the_work_list_asks_until_one_is_known(staff):
    def asked():
        items = (item for make in registry.worklist for item in make(staff, TODAY))
        return any("neu festsetzen" in item.text for item in items)

    contract = ready_but_unsupplied(expected_kwh=None)
    start_supply(contract, day=TODAY, today=TODAY, actor=None)
    assert asked()
    edit(contract, expected_kwh=20_000)
    enqueue(tasks.book_instalments)
    run_pending()
    assert queries.current_plan(contract).amount == 248 and not asked()


def test_a_plan_stored_by_an_earlier_version_is_found():
    contract = ready_but_unsupplied()
    Plan.objects.update(before_supply=False)
    Contract.objects.update(supply_start=date(2025, 3, 1), state="in_supply")
    make_account(instalment=100)
    migration = import_module("billing.migrations.0003_agreed_and_skipped_instalments")
    migration.mark_plans_made_before_supply(apps, SimpleNamespace(connection=connection))
    assert [plan.contract for plan in queries.outgrown_plans()] == [contract]


def test_the_plan_follows_a_start_that_moves_later_and_earlier_again():
    def amounts():
        return [one.plan.amount for one in queries.upcoming(contract, date(2025, 8, 1))[:4]]

    contract = ready_but_unsupplied()
    start_supply(contract, day=TODAY, today=TODAY, actor=None)
    edit(contract, supply_start=date(2025, 11, 1))
    assert amounts() == [50, 50, 50, 248]
    edit(contract, supply_start=date(2025, 9, 1))
    assert amounts() == [50, 248, 248, 248]


def test_a_bill_for_fixed_prices_alone_does_not_lower_the_plan_once_supply_has_started():
    contract, day = ready_but_unsupplied(), date(2026, 1, 10)
    start_supply(contract, day=day, today=day, actor=None)
    assert annual_bill(contract, date(2026, 1, 20)).content.next_instalment is None
    assert queries.current_plan(contract).amount == 248


@pytest.mark.parametrize(("delivery_days", "today", "month"), [(3, 26, 3), (3, 27, 4), (0, 28, 3)])
def test_the_two_weeks_count_from_receipt(delivery_days, today, month):
    contract = make_account(terms={"delivery_days": delivery_days})
    plan = operations.set_plan(contract, amount=D(100), today=date(2025, 2, today), actor=None)
    assert plan.first_due == date(2025, month, 15)


def test_a_prepayment_leaves_time_for_the_post():
    due = date(2025, 7, 21)
    entry = account.book_prepayment(make_account(), amount=D(100), due=due, today=TODAY, actor=None)
    assert entry.due_date == date(2025, 7, 24)


@pytest.mark.parametrize(
    ("values", "then"),
    [
        ({"instalments_per_year": 4}, [(11, 15, 750), (2, 15, 750)]),
        ({"instalment_day": 1}, [(10, 1, 250), (11, 1, 250)]),
        ({"instalments_per_year": 0}, []),
    ],
)
def test_the_plan_follows_an_amendment(values, then):
    contract = july_is_open()
    amend(contract, Changes(date(2025, 10, 1), values=values), today=TODAY, actor=None)
    counts = set()
    for _ in range(2):
        enqueue(tasks.book_instalments)
        run_pending()
        counts.add(contract.plans.count())
    coming = queries.upcoming(contract, date(2025, 9, 1))[:3]
    days = [(one.due_date.month, one.due_date.day, one.plan.amount) for one in coming]
    assert days == [(9, 15, 250), *then] and len(counts) == 1
