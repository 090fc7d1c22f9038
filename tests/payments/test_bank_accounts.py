from datetime import date
from decimal import Decimal as D
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from billing.account.payments import Incoming, book_payments
from core.errors import Refused
from core.periods import Period
from networks.models import BankAccount, Supplier
from payments.statements import operations
from payments.statements.models import BankLine
from tests.payments import books
from tests.payments.bank_files import batch_entry, import_bank, return_entry
from tests.payments.camt_files import ACCOUNT, DAY, camt, detail, entry
from tests.payments.debtors import LATER, Debtors

SECOND = "DE70500105170000000099"
MARCH = Period(date(2025, 3, 1), date(2025, 3, 31))


@pytest.fixture
def debtors(db):
    debtors = Debtors()
    debtors.add("80.00", number="V-1001", mandate=False)
    debtors.add("45.00", number="V-1002")
    return debtors


def read(account, *entries):
    return import_bank(camt(*entries, account=account), today=LATER)


def transfer(amount, purpose="V-1001", **more):
    return entry(amount, detail(purpose=purpose, **more))


def add_account(office, supplier, iban=SECOND):
    return office.post(reverse("networks:bank-account-new", args=[supplier.pk]), {"iban": iban})


def change_iban(office, supplier, iban):
    typed = {"iban": iban, "creditor_id": supplier.creditor_id}
    assert (
        office.post(reverse("networks:supplier-bank", args=[supplier.pk]), typed).status_code == 302
    )


def accounts():
    return list(BankAccount.objects.values_list("iban", "is_former"))


def test_a_further_account_is_kept_in_the_browser(office, debtors):
    with pytest.raises(Refused, match="Weiteres Konto"):
        read(SECOND, transfer("30.00"))
    add_account(office, debtors.supplier, "de70 5001 0517 0000 0000 99")
    for taken in (SECOND, ACCOUNT):
        assert "schon eingetragen" in add_account(office, debtors.supplier, taken).text
    assert "DE70 5001" in office.get(debtors.supplier.get_absolute_url()).text
    # The same payment on two accounts is two payments.
    created = [read(account, transfer("30.00")).created for account in (SECOND, ACCOUNT, SECOND)]
    assert (created, debtors.balances()) == ([1, 1, 0], [20, 45])
    office.post(reverse("networks:bank-account-delete", args=[BankAccount.objects.get().pk]))
    assert accounts() == []


def test_the_old_iban_stays_as_a_former_account(office, debtors):
    read(ACCOUNT, transfer("30.00"))
    change_iban(office, debtors.supplier, SECOND)
    assert accounts() == [(ACCOUNT, True)]
    assert read(ACCOUNT, transfer("30.00"), transfer("7.00")).created == 1
    change_iban(office, debtors.supplier, ACCOUNT)
    assert accounts() == [(SECOND, True)]


def test_a_file_that_names_no_account_is_refused_where_two_are_possible(office, debtors):
    table = "Buchungstag;Verwendungszweck;Betrag\n{};V-1001;30,00\n"
    import_bank(table.format("17.03.2025").encode(), today=LATER)
    change_iban(office, debtors.supplier, SECOND)
    with pytest.raises(Refused, match="nennt kein Konto"):
        import_bank(table.format("17.03.2025").encode(), today=LATER)
    import_bank(table.format("18.03.2025").encode(), today=LATER)
    assert BankLine.objects.latest("pk").statement.account == SECOND


def test_money_between_own_accounts_is_nobodys_payment(office, debtors):
    add_account(office, debtors.supplier)
    read(ACCOUNT, transfer("80.00", "Übertrag", iban=SECOND), transfer("45.00", iban=SECOND))
    assert list(BankLine.objects.order_by("pk").values_list("state", flat=True)) == [
        "ignored",
        "open",
    ]


def test_each_account_has_its_own_ledger_account(office, debtors):
    supplier, batch = debtors.supplier, debtors.collect()
    read(ACCOUNT, transfer("1.00"))
    book_payments([Incoming(debtors.contracts[0].pk, D(2), DAY)], actor=None)
    change_iban(office, supplier, SECOND)
    read(ACCOUNT, transfer("4.00"), batch_entry(batch), return_entry(batch.items.get(), day=LATER))
    read(SECOND, transfer("8.00"))
    book_payments([Incoming(debtors.contracts[0].pk, D(16), DAY)], actor=None)
    typed = {"consultant": 1001, "client": 1, "chart_name": "03", "account_length": 4}
    typed |= {"first_month": 1, f"iban_{ACCOUNT}": 1210}
    assert office.post(reverse("payments:datev-settings", args=[supplier.pk]), typed).url
    supplier.refresh_from_db()
    first = books.export_file(supplier, MARCH)
    sums = books.balances(first)
    assert (sums[1210], sums[1200]) == (1 + 2 + 4 + 45 - 48, 8 + 16)
    for amount in (1, 4):
        operations.undo(BankLine.objects.get(amount=amount), today=LATER, actor=None)
    sums = books.balances(first, books.export_file(supplier, MARCH))
    assert (sums[1210], sums[1200]) == (2 + 45 - 48, 8 + 16)


def test_the_migration_finds_former_accounts_in_the_statements(debtors):
    read(ACCOUNT, transfer("30.00"))
    migration = import_module("payments.migrations.0002_bank_accounts")
    migration.keep_former_accounts(apps, None)
    assert accounts() == []
    Supplier.objects.update(iban=SECOND)
    migration.keep_former_accounts(apps, None)
    assert accounts() == [(ACCOUNT, True)]
