from datetime import date

from django.db import transaction

from billing.invoices import parties, rows
from tests.billing.contents import make_content
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading
from tests.serials import Serials

_numbers = Serials()


def make_invoice(contract=None, **overrides):
    """An issued invoice with invented content, not booked. `number=None` makes a draft."""
    contract = contract or make_contract()
    network = contract.supply_point.network
    values = {
        "number": f"T-2026-{next(_numbers):06}",
        "seller": parties.seller_of(network.supplier),
        "buyer": parties.buyer_of(contract.customer),
        "supply": parties.supply_of(contract, network, "Wärme"),
    }
    content = make_content(**{**values, **overrides})
    invoice = rows.row_for(content, contract=contract, supplier=network.supplier)
    with transaction.atomic():
        if content.number:
            rows.write_issued([invoice], actor=None)
        else:
            rows.write([invoice])
    return invoice


def make_billable(readings=None, *, like=None, **overrides):
    """A contract from 2024 with its meter, as `.installation`: 500 € a year and 10 ct/kWh.

    By default it used 10,000 kWh in 2024 and 9,000 in 2025. `like` gives another's network.
    """
    if like:
        overrides["tariff"] = like.conditions.first().tariff
    contract = make_contract(**overrides)
    contract.installation = make_installation(supply_point=contract.supply_point)
    usual = {date(2024, 12, 31): 10_000, date(2025, 12, 31): 19_000}
    for day, value in (usual if readings is None else readings).items():
        make_reading(contract.installation, day, value)
    return contract
