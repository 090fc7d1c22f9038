from datetime import date

import pytest

from contracts.models import Contract
from core import documents
from core.outbox.operations import Outgoing, queue
from core.rights import Role
from tests.billing.factories import make_invoice
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.meters.factories import make_installation, make_reading


def send(owner, supplier, subject):
    file = documents.store(owner, content=b"%PDF", filename="a.pdf", title=subject, kind="letter")
    queue([Outgoing(key=subject, subject=subject, supplier_id=supplier.pk, document=file)])


def test_the_page_gathers_meters_accounts_and_letters(office):
    own, foreign = make_contract(), make_contract()
    make_reading(make_installation(supply_point=own.supply_point), date(2024, 12, 31), 12_345)
    make_reading(make_installation(supply_point=foreign.supply_point), date(2024, 12, 31), 54_321)
    send(own, own.supplier, "Brief zum Vertrag")
    send(make_invoice(own), own.supplier, "Brief zur Rechnung")
    send(foreign, foreign.supplier, "Fremder Brief")

    page = office.get(own.customer.get_absolute_url()).text

    for text in ("12.345 kWh", f"Konto {own.number}", "Brief zum Vertrag", "Brief zur Rechnung"):
        assert text in page
    assert "54.321" not in page
    assert "Fremder Brief" not in page


@pytest.mark.parametrize(
    ("state", "end", "shown"),
    [("terminated", date(2027, 6, 30), True), ("ended", date(2025, 6, 30), False)],
)
def test_the_meters_stay_until_the_supply_has_ended(office, state, end, shown):
    contract = make_contract()
    Contract.objects.update(state=state, supply_end=end)
    make_installation(supply_point=contract.supply_point)

    assert ('id="zahler"' in office.get(contract.customer.get_absolute_url()).text) is shown


def test_staff_see_only_their_suppliers_part_of_a_shared_customer(client, db):
    own = make_contract()
    other = make_contract(customer=own.customer)
    assert own.supplier != other.supplier
    make_reading(make_installation(supply_point=other.supply_point), date(2024, 12, 31), 54_321)
    send(other, other.supplier, "Fremder Brief")
    client.force_login(make_user(role=Role.CLERK, suppliers=[own.supplier]))

    page = client.get(own.customer.get_absolute_url()).text

    assert f"Konto {own.number}" in page
    for text in ("54.321", "Fremder Brief", other.number):
        assert text not in page
