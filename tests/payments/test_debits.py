import threading
from datetime import date
from decimal import Decimal as D

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext

from billing.account.models import Entry
from billing.account.operations import charge_fee
from core import documents, pdf
from core.errors import Refused
from core.models import Document
from customers.mandates import operations as mandates
from payments.debits import notices, operations, queries, returns
from payments.debits.models import DebitBatch, DebitItem
from payments.statements.models import BankLine
from payments.statements.operations import match_again
from tests.core.factories import make_user
from tests.customers.mandates import make_mandate
from tests.payments.bank_files import batch_entry, camt_for_batch, import_bank, return_entry
from tests.payments.camt_files import DAY, PAYER, entry
from tests.payments.debtors import LATER, TODAY, Debtors, owe
from tests.payments.test_pain import texts

APRIL = date(2025, 4, 15)


@pytest.fixture
def debtors(db):
    return Debtors()


def letter(kind):
    return " ".join(pdf.text(documents.read(Document.objects.get(kind=kind))).split())


def test_a_batch_takes_what_is_due_announced_and_under_a_valid_mandate(debtors):
    first, second = debtors.add("80.00"), debtors.add("120.50")
    owe(first, "81.00", due=date(2025, 3, 18))
    owe(second, "7.00", announced_on=date(2025, 3, 3))
    owe(second, "8.00", announced_on=date(2025, 3, 4))
    owe(second, "9.00", announced_on=None)
    debtors.add("1.00", mandate=False)
    mandates.suspend(debtors.add("2.00").mandate, reason="Rückfrage", actor=None)
    make_mandate(debtors.add("3.00", mandate=False), signed_on=date(2022, 3, 16))
    left_out = debtors.add("4.00")
    Debtors(iban=PAYER).add("5.00")

    batch = debtors.collect(without=[left_out.number])

    content = documents.read(batch.file)
    assert (batch.count, batch.total) == (3, D("207.50"))
    assert texts(content, "InstdAmt") == ["80.00", "120.50", "7.00"]
    assert texts(content, "MndtId")[0] == first.mandate.reference
    assert texts(content, "ReqdColltnDt") == ["2025-03-17"]
    assert debtors.balances()[0] == 161


def test_what_is_due_soon_counts_named_and_general_mandates_together(debtors):
    debtors.add("80.00")
    general = debtors.add("20.00", mandate=False)
    make_mandate(general, contract_numbers=())
    owe(general, "1.50", due=date(2025, 3, 1))
    stopped = debtors.add("4.00", mandate=False)
    make_mandate(stopped, contract_numbers=())
    # A mandate that names the contract goes before the one for all.
    mandates.suspend(make_mandate(stopped), reason="Rückfrage", actor=None)
    debtors.add("8.00", mandate=False)

    [soon] = queries.due_soon(TODAY, make_user())

    assert (soon.count, soon.amount, soon.first_due) == (3, D("101.50"), date(2025, 3, 1))


def test_a_shorter_notice_can_be_agreed(debtors):
    contract = debtors.add(mandate=False)
    make_mandate(contract, notice_days=7)
    owe(contract, "8.00", announced_on=TODAY)
    assert debtors.collect().total == 8


@pytest.mark.parametrize(
    ("day", "cause"),
    [(TODAY, "11.03.2025"), (date(2025, 3, 15), "nächste ist der 17.03."), (date.max, "15 Tage")],
)
def test_the_collection_day_is_a_target_day_ahead(debtors, day, cause):
    debtors.add("80.00")
    with pytest.raises(Refused, match=cause):
        debtors.collect(day, TODAY)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"creditor_id": ""}, "Gläubiger-ID"),
        ({"iban": PAYER[:-1] + "1"}, "Prüfziffer"),
        ({"bic": "x"}, "Schema"),
    ],
)
def test_wrong_bank_details_leave_no_batch(debtors, change, cause):
    debtors.add("80.00")
    vars(debtors.supplier).update(change)
    with pytest.raises(Refused, match=cause):
        debtors.collect()
    assert not DebitBatch.objects.exists()


def test_an_item_is_in_one_open_batch_and_each_attempt_has_its_own_id(debtors):
    debtors.add("80.00")
    first = debtors.collect()
    with pytest.raises(operations.NothingToCollect):
        debtors.collect()
    operations.cancel_batch(first, reason="Falscher Tag", actor=None)
    second = debtors.collect()
    assert first.items.get().end_to_end_id != second.items.get().end_to_end_id
    with pytest.raises(IntegrityError):
        first.items.update(state="open")


def test_two_clerks_at_the_same_moment_collect_each_item_once(transactional_db):
    debtors = Debtors()
    claims = [debtors.add("80.00").claim.pk for _ in range(5)]
    start, outcomes = threading.Barrier(2), []

    def clerk():
        try:
            start.wait()
            outcomes.append(debtors.collect().count)
        except operations.NothingToCollect:
            outcomes.append(0)
        finally:
            connection.close()

    threads = [threading.Thread(target=clerk) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(outcomes) == [0, 5]
    assert sorted(DebitItem.objects.values_list("claim_id", flat=True)) == claims


@pytest.mark.real_pdfs
def test_a_new_mandate_needs_a_notice_which_also_serves_the_plan(debtors):
    contract = debtors.add("80.00", mandate=False)
    mandate = make_mandate(contract, signed_on=TODAY)
    charge_fee(contract, amount=D("2.50"), text="Porto", due=DAY, today=TODAY, actor=None)
    assert [notices.announce(debtors.supplier, today=TODAY) for _ in range(2)] == [1, 0]
    text = letter("debit_notice")
    for fact in ("24.03.2025", "82,50", mandate.reference, "DE98ZZZ09999999999", "XXXX"):
        assert fact in text
    with pytest.raises(operations.NothingToCollect):
        debtors.collect(date(2025, 3, 21))
    owe(contract, "80.00", due=APRIL)
    assert debtors.collect(APRIL).total == D("162.50")


def test_a_changed_account_is_reported_once(debtors):
    contract = debtors.add("80.00")
    mandates.change_account(contract.mandate, iban=PAYER, bic="", holder="Erika", actor=None)
    batch = debtors.collect()
    debtors.read(batch_entry(batch))
    owe(contract, "80.00", due=APRIL)
    assert b"SMNDA" in documents.read(batch.file)
    assert b"SMNDA" not in documents.read(debtors.collect(APRIL).file)


@pytest.mark.parametrize("order", [(False, True), (True, False)])
def test_total_and_details_in_either_order_settle_once(debtors, order):
    contract = debtors.add("80.00")
    debtors.add("80.00")
    batch = debtors.collect()
    first, second = (import_bank(camt_for_batch(batch, itemised=i), today=LATER) for i in order)
    batch.refresh_from_db()
    contract.mandate.refresh_from_db()
    assert (debtors.balances(), batch.state) == ([0, 0], "settled")
    assert (first.created > 0, second.created, contract.mandate.last_used_on) == (True, 0, DAY)


def test_a_total_without_any_reference_settles_the_batch(debtors):
    debtors.add("80.00"), debtors.add("20.00")
    debtors.collect()
    debtors.read(entry("100.00", text="SAMMLER"))
    assert debtors.balances() == [0, 0]


def test_a_total_short_of_a_rejected_item_waits_for_the_clerk(debtors):
    debtors.add("80.00"), debtors.add("20.00")
    batch = debtors.collect()
    debtors.read(entry("80.00", batch=batch.reference))
    assert debtors.balances() == [80, 20]
    operations.cancel_item(batch.items.last(), reason="Abgewiesen", actor=None)
    assert match_again(today=LATER, actor=None) == 1
    assert debtors.balances() == [0, 20]


def test_what_was_booked_by_hand_is_not_booked_by_the_statement(debtors):
    debtors.add("80.00"), debtors.add("20.00")
    batch = debtors.collect()
    operations.settle_batch(batch, day=DAY, today=LATER, actor=None)
    item = batch.items.first()
    returns.record_return(item, day=LATER, code="AM04", fee=D(3), today=LATER, actor=None)
    debtors.read(batch_entry(batch), return_entry(item, day=LATER))
    assert debtors.balances() == [83, 0]
    assert not BankLine.objects.filter(state="open").exists()


@pytest.mark.parametrize(
    ("code", "words", "owed", "mandate_state"),
    [
        ("AM04", "nicht gedeckt", "83,00", "active"),
        ("AC04", "aufgelöst", "83,00", "suspended"),
        ("MD06", "widersprochen", "83,00", "suspended"),
        ("AM05", "doppelt eingereicht", "80,00", "active"),
    ],
)
@pytest.mark.real_pdfs
def test_a_return_reopens_the_claim(debtors, code, words, owed, mandate_state):
    contract = debtors.add("80.00")
    batch = debtors.collect()
    debtors.read(batch_entry(batch))
    for kind in ("052", "053"):
        debtors.read(return_entry(batch.items.get(), day=LATER, reason=code), kind=kind)
    contract.mandate.refresh_from_db()
    assert (debtors.balances(), contract.mandate.state) == ([D(owed[:2])], mandate_state)
    assert contract.open_items.get(pk=contract.claim.pk).amount == 80
    text = letter("debit_return")
    assert words in text and f"überweisen Sie {owed} € bis zum 03.04.2025" in text
    assert ("wie gewohnt" in text) == (mandate_state == "active")


def test_a_return_without_end_to_end_id_takes_the_debit_that_its_text_names(debtors):
    contract = debtors.add("80.00")
    march = debtors.collect()
    owe(contract, "80.00", due=APRIL)
    april = debtors.collect(APRIL)
    day = date(2025, 4, 22)
    objection = return_entry(march.items.get(), day=day, reason="MD06", end_to_end="")
    debtors.read(objection, batch_entry(march), batch_entry(april), today=day)
    assert (march.items.get().state, april.items.get().state) == ("returned", "settled")


def test_a_return_that_is_read_before_its_batch(debtors):
    debtors.add("80.00"), debtors.add("20.00")
    batch = debtors.collect()
    debtors.read(return_entry(batch.items.first(), day=LATER))
    debtors.read(batch_entry(batch))
    assert debtors.balances() == [83, 0]


def test_a_returned_debit_is_collected_again_only_on_request_and_after_notice(debtors):
    debtors.add("80.00")
    batch = debtors.collect()
    debtors.read(batch_entry(batch), return_entry(batch.items.get(), day=LATER))
    assert not list(queries.candidates(debtors.supplier, today=LATER))
    returns.collect_again(batch.items.get(), today=LATER, actor=None)
    with pytest.raises(operations.NothingToCollect):
        debtors.collect(date(2025, 4, 2), LATER)
    again = debtors.collect(date(2025, 4, 3), LATER)
    debtors.read(batch_entry(again, itemised=True), today=APRIL)
    assert (again.total, debtors.balances()) == (83, [0])
    assert Entry.objects.filter(kind="bank_fee").count() == 1


def test_queries_do_not_grow_with_the_items(debtors):
    def queries_for(count):
        for _ in range(count):
            debtors.add("80.00")
        with CaptureQueriesContext(connection) as captured:
            import_bank(camt_for_batch(debtors.collect(), itemised=True), today=LATER)
        return len(captured)

    queries_for(2)
    assert queries_for(3) == queries_for(12)
    assert not any(debtors.balances())
