from itertools import count

from django.db import transaction

from billing.invoices import parties, rows
from tests.billing.contents import make_content
from tests.contracts.factories import make_contract

_numbers = count(1)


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
