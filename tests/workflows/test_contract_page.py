from datetime import date

from contracts.models import Contract, Takeover
from tests.billing.factories import make_billable


def test_the_contract_page_shows_its_meter_and_its_own_readings(office):
    readings = {date(2024, 12, 31): 12_345, date(2025, 12, 31): 19_000, date(2026, 2, 1): 23_456}
    contract = make_billable(readings, supply_end=date(2025, 6, 30))
    Contract.objects.filter(pk=contract.pk).update(origin=Contract.Origin.IMPORT)
    Takeover.objects.create(contract=contract, last_year_kwh=78_257)

    page = office.get(contract.get_absolute_url()).text

    assert f"Wärmezähler {contract.installation.meter}" in page
    assert "12.345" in page and "19.000" not in page
    assert "78.257" in page
