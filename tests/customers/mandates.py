from datetime import date

from customers.mandates.operations import NewMandate, grant
from tests.customers.factories import make_customer
from tests.networks.factories import make_iban, make_supplier
from tests.serials import Serials

_accounts = Serials()


def new_mandate(contract=None, *, customer=None, supplier=None, **overrides):
    if contract:
        customer, supplier = contract.customer, contract.supply_point.network.supplier
    supplier = supplier or make_supplier()
    customer = customer or make_customer(suppliers=[supplier])
    values = {
        "holder": customer.name,
        "iban": make_iban(next(_accounts)),
        "signed_on": date(2023, 12, 1),
        "contract_numbers": (contract.number,) if contract else (),
    }
    return NewMandate(customer.pk, supplier.pk, **{**values, **overrides})


def make_mandate(contract=None, **overrides):
    """Covers that contract. Unless it is used, it lapses after 2026-12-01."""
    return grant(new_mandate(contract, **overrides), today=date.max, actor=None)
