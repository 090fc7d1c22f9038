from decimal import Decimal as D

import pytest

from payments.statements import operations
from payments.statements.models import BankLine
from payments.statements.queries import waiting_credits
from tests.payments.camt_files import detail, entry
from tests.payments.debtors import Debtors


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    for number in range(1001, 1006):
        debtors.add("80.00", number=f"V-{number}")
    debtors.add("123.45", number="V-1006")
    return debtors


def read(debtors, amount, purpose, name="Unbekannt"):
    debtors.read(entry(amount, detail(purpose=purpose, name=name, iban="")))


def test_open_lines_add_up_for_the_contracts_that_they_name(debtors):
    first, second = (contract.pk for contract in debtors.contracts[:2])
    read(debtors, "100.00", "V-1001 und V-1002")
    read(debtors, "7.00", "V-1001 oder V-1003")
    assert waiting_credits([first, second]) == {first: D(107), second: D(100)}
    assert len(waiting_credits(supplier_id=debtors.supplier.pk)) == 3
    assert waiting_credits(supplier_id=debtors.supplier.pk + 1) == {}
    operations.ignore(BankLine.objects.get(amount=100), reason="Irrläufer", actor=None)
    assert waiting_credits([first, second]) == {first: D(7)}


def test_an_amount_suggests_a_contract_only_if_few_owe_it(debtors):
    read(debtors, "80.00", "Heizung")
    read(debtors, "123.45", "Heizung")
    assert waiting_credits() == {debtors.contracts[5].pk: D("123.45")}


def test_a_name_suggests_its_contract(debtors):
    customer = debtors.contracts[2].customer
    customer.name = "Jörg Übelacker"
    customer.save()
    read(debtors, "80.00", "Heizung", name="UEBELACKER, JOERG")
    assert waiting_credits() == {debtors.contracts[2].pk: D(80)}
