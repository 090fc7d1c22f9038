from decimal import Decimal as D
from types import SimpleNamespace

import pytest

from billing.account.models import Entry
from billing.account.operations import reverse
from core.errors import Refused
from office.maintenance.verification import CHECKS
from payments.checks import bank_faults
from payments.debits.models import DebitBatch, DebitItem
from payments.refunds import operations as refunds
from payments.refunds.models import RefundBatch, RefundItem
from payments.statements import operations
from payments.statements.models import Assignment, BankLine
from tests.payments.bank_files import batch_entry, return_entry
from tests.payments.camt_files import DAY, detail, entry
from tests.payments.debtors import LATER, TODAY, Debtors
from tests.payments.test_refunds import overpay


@pytest.fixture
def bank(db):
    """A transfer, a split one, a collected and a returned debit, and a refund."""
    debtors = Debtors()
    for number in ("V-1001", "V-1002", "V-1003"):
        debtors.add("80.00", number=number, mandate=False)
    debtors.add("45.00"), debtors.add("46.00")
    overpay(debtors.add(), "30.00")
    batch = debtors.collect()
    refund = refunds.create_batch(debtors.supplier, day=DAY, today=TODAY, actor=None).items.get()
    debtors.read(
        entry("80.00", detail(purpose="V-1001", iban="")),
        entry("160.00", detail(purpose="V-1002 V-1003", iban="")),
        batch_entry(batch),
        return_entry(batch.items.get(amount=46), day=LATER),
        entry("-30.00", detail(end_to_end=refund.end_to_end_id, role="Cdtr")),
    )
    assert set(BankLine.objects.values_list("state", flat=True)) == {"booked"}
    return SimpleNamespace(debtors=debtors, refund=refund, debit=batch.items.get(amount=45))


def line(amount):
    return BankLine.objects.filter(amount=amount)


def assigned(amount):
    return Assignment.objects.filter(line__amount=amount)


def debit(amount):
    return DebitItem.objects.filter(amount=amount)


def other_contract():
    return debit(46).get().contract


def test_a_sound_bank_passes_in_a_fixed_number_of_queries(bank, django_assert_max_num_queries):
    with django_assert_max_num_queries(14):
        assert list(bank_faults()) == []
    assert bank_faults in [find for _, _, find in CHECKS]


DAMAGES = [
    (lambda: assigned(80).delete(), "steht aber auf keinem Kundenkonto"),
    (lambda: assigned(80).delete(), "keinem Bankumsatz mehr zugeordnet"),
    (lambda: line(80).update(state="open"), "hat aber den Status „Zu klären“"),
    (lambda: line(80).update(amount=D(81)), "Zugeordnet sind 80,00"),
    (lambda: line(80).update(amount=D(-80)), "Zugeordnet sind 80,00"),
    (lambda: line(91).update(amount=D(90)), "Zugeordnet sind 91,00"),
    (lambda: line(-49).update(amount=D(-45)), "Zugeordnet sind 46,00"),
    (lambda: assigned(80).update(contract=other_contract()), "„Zahlung über 80,00"),
    (lambda: assigned(80).update(entry=None), "„Zahlung über 80,00"),
    (lambda: debit(45).update(state="open", payment=None), "„Einzug über 45,00"),
    (lambda: debit(46).update(state="settled", returned_on=None), "„Rücklastschrift über 46,00"),
    (lambda: RefundItem.objects.update(state="open"), "„Überweisung über 30,00"),
    (lambda: debit(45).update(payment=debit(46).get().payment), "weicht von ihrer Zahlung"),
    (lambda: debit(45).update(claim=debit(46).get().claim), "eines anderen Vertrags"),
    (lambda: debit(45).update(state="returned", returned_on=DAY), "als bezahlt gebucht"),
    (lambda: RefundItem.objects.update(amount=D(31)), "weicht von ihrer Buchung"),
    (lambda: RefundItem.objects.update(state="returned"), "aber als erstattet"),
    (lambda: DebitBatch.objects.update(total=D(90)), "Die Posten ergeben 91,00"),
    (lambda: RefundBatch.objects.update(state="open"), "Status passt nicht"),
]


@pytest.mark.parametrize(("damage", "words"), DAMAGES)
def test_each_disagreement_is_found(bank, damage, words):
    damage()
    assert any(words in fault for fault in bank_faults())


def test_an_entry_that_was_reversed_without_its_line_is_found_and_mended(bank):
    for booked in (assigned(80).get().entry, bank.debit.payment, bank.refund.entry):
        reverse(booked, reason="Irrtum", day=LATER, actor=None, misassigned=True)
    faults = list(bank_faults())
    assert len(faults) == 3 and all("Zuordnung aufheben" in fault for fault in faults)
    for amount in (80, -49, 91, -30):
        operations.undo(line(amount).get(), today=LATER, actor=None)
    assert list(bank_faults()) == []


def test_reversing_a_transfer_on_the_account_opens_its_line(bank):
    reverse(assigned(80).get().entry, reason="Falscher Vertrag", day=LATER, actor=None)
    assert (line(80).get().state, bank.debtors.balances()[0]) == ("open", 80)
    assert list(bank_faults()) == []


def test_a_part_of_a_line_is_not_reversed_alone(bank):
    for booked in (assigned(160).first().entry, bank.debit.payment, bank.refund.entry):
        with pytest.raises(Refused, match="Zuordnung des Bankumsatzes"):
            reverse(booked, reason="Irrtum", day=LATER, actor=None)
        assert Entry.objects.standing().filter(pk=booked.pk).exists()


def test_an_erased_customers_line_is_no_fault(bank):
    assigned(160).first().delete()
    line(160).update(state="ignored", name="", purpose="", iban="", booking_text="")
    assert list(bank_faults()) == []
