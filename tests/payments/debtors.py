"""A supplier whose customers owe an instalment that is due on Monday, 17 March 2025."""

from datetime import date, timedelta
from decimal import Decimal

from billing.account.models import Entry
from billing.account.operations import charge
from billing.account.queries import balance
from payments.debits.operations import create_batch
from tests.contracts.factories import make_contract
from tests.customers.mandates import make_mandate
from tests.networks.factories import make_network, make_supplier, make_supply_point
from tests.payments.bank_files import import_bank
from tests.payments.camt_files import ACCOUNT, DAY, camt

TODAY = date(2025, 3, 10)
LATER = date(2025, 3, 20)


def owe(contract, amount, *, due=DAY, announced_on=date(2025, 1, 2)):
    claim = Entry(
        contract=contract,
        kind=Entry.Kind.INSTALMENT,
        amount=Decimal(amount),
        date=min(TODAY, due),
        due_date=due,
        text=f"Abschlag {due:%m/%Y}",
        reference=f"{contract.number}/{due:%Y-%m}",
        vat_rate=Decimal(19),
        service_day=due,
        announced_on=announced_on,
    )
    return charge([claim], actor=None)[0]


class Debtors:
    def __init__(self, iban=ACCOUNT):
        self.supplier = make_supplier(iban=iban)
        self.network = make_network(supplier=self.supplier)
        self.contracts = []

    def add(self, amount=None, *, mandate=True, **overrides):
        contract = make_contract(supply_point=make_supply_point(network=self.network), **overrides)
        contract.customer.suppliers.add(self.supplier)
        contract.mandate = make_mandate(contract) if mandate else None
        contract.claim = owe(contract, amount) if amount else None
        self.contracts.append(contract)
        return contract

    def collect(self, day=DAY, today=None, **more):
        today = today or max(TODAY, day - timedelta(15))
        return create_batch(self.supplier, collection_day=day, today=today, actor=None, **more)

    def read(self, *entries, today=LATER, **more):
        return import_bank(camt(*entries, account=self.supplier.iban, **more), today=today)

    def balances(self):
        return [balance(contract) for contract in self.contracts]
