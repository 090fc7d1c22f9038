"""Agreed instalments and outdated letters. The 2025 bill is 4,165.00 €, so it sets 347 €."""

from datetime import date, datetime
from decimal import Decimal as D

import pytest
import time_machine
from django.core.management import call_command
from django.urls import reverse

from billing.instalments import operations, queries, tasks
from billing.invoices.corrections import cancel
from billing.runs.operations import bill_contract
from core import documents, pdf
from core.jobs import enqueue, run_pending
from core.models import Job, Message
from payments.debits import notices
from payments.debits.models import DebitNotice
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    open_items,
    supplier_of,
)
from tests.customers.mandates import make_mandate
from tests.networks.factories import make_supply_point

pytestmark = pytest.mark.django_db

BILL_DAY, APRIL = date(2026, 1, 20), date(2026, 4, 20)


@pytest.fixture(autouse=True)
def _on_the_day_of_the_bill():
    with time_machine.travel(datetime(2026, 1, 20, 12)):
        yield


def agree(contract, amount=250, today=date(2025, 9, 1), **more):
    return operations.set_plan(contract, amount=D(amount), today=today, actor=None, **more)


def state_of(plan):
    plan.refresh_from_db()
    return Message.objects.get(document=plan.letter).state


def test_the_command_warns_of_an_agreed_instalment_that_it_replaces(capsys):
    contract, plain = make_account(instalment=300), make_account(instalment=300)
    operations.change_by_customer(contract, amount=D(280), today=date(2025, 9, 1), actor=None)
    call_command("bill", "--year", "2025", "--issue")
    said = " ".join("".join(capsys.readouterr()).split())
    assert f"{contract.number}: Der vereinbarte Abschlag von 280,00 € wird ab dem 15.02." in said
    assert said.count("vereinbarte Abschlag") == 1
    assert queries.current_amounts([contract.pk, plain.pk]) == {contract.pk: 347, plain.pk: 347}


@pytest.mark.parametrize("for_all", [False, True])
def test_the_run_and_the_draft_show_it_and_a_clerk_keeps_it(office, for_all):
    contract = make_account(instalment=300)
    plan = agree(contract)
    run = bill_contract(contract, today=BILL_DAY, actor=None)
    draft, listing = run.invoices.get(), reverse("billing:run-agreed", args=[run.pk])
    keep = reverse("billing:plan-keep", args=[plan.pk])
    assert listing in office.get(run.get_absolute_url()).text
    for page in (draft.get_absolute_url(), listing):
        assert all(part in office.get(page).text for part in ("250,00", "347,00", keep))
    office.post(reverse("billing:run-keep", args=[run.pk]) if for_all else keep, {"keep": "on"})
    run_pending()
    [hint] = run.outcomes.get().warnings
    assert hint.endswith("250,00\xa0€ bleibt bestehen.")
    assert run.invoices.get().content.next_instalment.gross == 250
    office.post(reverse("billing:invoice-issue", args=[draft.pk]))
    announced = run.invoices.issued().get().content.next_instalment
    assert (announced.gross, announced.first_due) == (250, date(2026, 2, 15))
    assert queries.current_plan(contract) == plan


def test_an_instalment_agreed_after_the_bill_survives_its_corrections():
    contract = make_account(instalment=300)
    invoice = annual_bill(contract, BILL_DAY)
    plan = agree(contract, today=APRIL)
    for _ in range(2):
        cancel(invoice, reason="Preis berichtigt", today=APRIL, actor=None)
        invoice = annual_bill(contract, APRIL)
        announced = invoice.content.next_instalment
        assert (announced.gross, announced.first_due) == (250, date(2026, 5, 15))
    assert queries.current_plan(contract) == plan and state_of(plan) == "waiting"


@pytest.mark.parametrize(
    ("spare", "keep", "amount", "said"),
    [
        (False, False, 275, "Darunter vereinbarte Abschläge"),
        (True, False, 250, "Vereinbart und unverändert"),
        (False, True, 250, "Vereinbart und unverändert"),
    ],
)
def test_a_price_change_names_the_agreed_instalments_and_can_spare_them(spare, keep, amount, said):
    contract = make_account(instalment=300)
    network = contract.supply_point.network
    plain = make_account(instalment=300, supply_point=make_supply_point(network=network))
    agree(contract, keep=keep)
    order = operations.order_adjustment(
        contract.conditions.get().tariff,
        percent=D(10),
        start=BILL_DAY,
        today=BILL_DAY,
        actor=None,
        spare_agreed=spare,
    )
    job = enqueue(tasks.adjust_instalments, adjustment_id=order.pk)
    run_pending()
    assert queries.current_amounts([contract.pk, plain.pk]) == {contract.pk: amount, plain.pk: 330}
    assert f"{said}: {contract.number}." in Job.objects.get(pk=job.pk).message


def test_of_three_amounts_for_one_day_only_the_last_stays_in_the_outbox():
    contract = make_account(instalment=300)
    plans = [agree(contract, amount, BILL_DAY) for amount in (250, 260)]
    assert [state_of(plan) for plan in plans] == ["withdrawn", "waiting"]
    invoice = annual_bill(contract, BILL_DAY)
    assert state_of(plans[1]) == "withdrawn"
    assert "ersetzt ab dann jeden früher" in invoice.content.next_instalment.explanation
    cancel(invoice, reason="Irrtum", today=BILL_DAY, actor=None)
    run_pending()
    assert [state_of(plan) for plan in plans] == ["withdrawn", "waiting"]


@pytest.mark.real_pdfs
def test_a_letter_that_still_holds_for_some_months_stays_and_the_later_one_names_it():
    contract = make_account()
    first = agree(contract, 250, BILL_DAY)
    second = agree(contract, 300, BILL_DAY, start=date(2026, 6, 1))
    text = " ".join(pdf.text(documents.read(second.letter)).split())
    assert state_of(first) == "waiting"
    assert "ersetzt ab dem 15.06.2026 alle früheren" in text and first.number in text


def test_an_unsent_debit_notice_goes_with_the_amount_that_it_names():
    contract, today = make_account(instalment=300), date(2025, 1, 10)
    book_instalments(contract, today)
    make_mandate(contract, signed_on=today)
    assert notices.announce(supplier_of(contract), today=today) == 1
    agree(contract, today=today)
    assert Message.objects.get(key__startswith="debit_notice").state == "withdrawn"
    assert not DebitNotice.objects.exists()
    assert notices.announce(supplier_of(contract), today=today) == 1


def test_a_cancellation_never_asks_for_more_than_the_customer_was_last_told():
    contract = make_account(instalment=400)
    cancel(annual_bill(contract, BILL_DAY), reason="Irrtum", today=BILL_DAY, actor=None)
    assert book_instalments(contract, date(2026, 2, 10))[-1].amount == 347


def test_an_instalment_inflated_by_a_cancelled_bill_falls_back_to_the_plan_before():
    contract, today = make_account(instalment=300, kwh=300_000), date(2026, 2, 8)
    invoice = annual_bill(contract, BILL_DAY)
    assert book_instalments(contract, today)[-1].amount == 3025  # 30,500 × 1.19 / 12
    cancel(invoice, reason="Zahlendreher", today=today, actor=None)
    assert "Abschlag Februar 2026" not in dict(open_items(contract))
    book_instalments(contract, today)
    assert dict(open_items(contract))["Abschlag Februar 2026"] == "300.00"
