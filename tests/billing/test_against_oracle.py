"""From CSV files to `bill --json`, compared with a calculation written apart from the product.

A wider search: ORACLE_SEED=7 ORACLE_POINTS=600 pytest tests/billing/test_against_oracle.py
"""

import json
import os
from datetime import date
from random import Random

import pytest

from billing.invoices.operations import issue
from billing.models import Invoice
from tests.billing.oracle import calculator, files, generator
from tests.billing.running import comparable
from tests.commands import json_of

SEED = int(os.environ.get("ORACLE_SEED", "1"))
SUPPLY_POINTS = int(os.environ.get("ORACLE_POINTS", "60"))


def differences(result, contracts, year):
    """A period with a day that has no released price must be blocked, and no other."""
    assert result["failed"] == []
    reasons = {one["contract"]: one["reason"] for one in result["blocked"]}
    for contract in contracts:
        priced = generator.priced_periods(contract, year)
        if (contract.number in reasons) != (priced != calculator.periods(contract, year)):
            yield contract, reasons.get(contract.number, "not blocked")
        expected = [calculator.bill(contract, *period) for period in priced]
        found = [one for one in result["invoices"] if one["contract"] == contract.number]
        keys = expected[0] if expected else ()
        found = [comparable(one, keys) for one in sorted(found, key=lambda one: one["from"])]
        if found != [comparable(one, keys) for one in expected]:
            yield contract, found, expected


def test_the_oracle_gives_the_worked_cases(cases):
    contracts = files.read(cases / "annual-bills")
    expected = json.loads((cases / "annual-bills" / "expected.json").read_text())

    made = [calculator.bill(c, *calculator.periods(c, c.start.year)[0]) for c in contracts]

    keys = expected[0]
    assert [comparable(one, keys) for one in made] == [comparable(one, keys) for one in expected]


def load(folder, contracts):
    json_of("import_contracts", files.write_contracts(folder / "contracts.csv", contracts))
    json_of("import_meters", files.write_meters(folder / "meters.csv", contracts))
    load_readings(folder, contracts)


def load_readings(folder, contracts):
    """The invented use jumps about far more than the plausibility checks let pass."""
    path = files.write_readings(folder / "readings.csv", contracts)
    json_of("import_readings", path, "--confirm-doubtful")


@pytest.mark.django_db
def test_random_contracts_drafted_and_then_issued(examples, tmp_path):
    contracts = generator.contracts(SEED, SUPPLY_POINTS)
    load(tmp_path, contracts)

    for year in (2023, 2024, 2025):
        drafts = json_of("bill", "--year", year)
        assert len(drafts["invoices"]) > SUPPLY_POINTS / 5
        assert list(differences(drafts, contracts, year)) == []
        issued = json_of("bill", "--year", year, "--issue")
        assert list(differences(issued, contracts, year)) == []
        assert all(bool(one["number"]) != one["held"] for one in issued["invoices"])


@pytest.mark.django_db
def test_contracts_one_by_one_in_any_order(examples, tmp_path):
    contracts = generator.contracts(SEED + 1, SUPPLY_POINTS // 10)
    load(tmp_path, contracts)
    bills = [(c, year) for c in contracts for year in generator.priced_years(c)]
    Random(SEED).shuffle(bills)

    for contract, year in bills:
        result = json_of("bill", "--year", year, "--contract", contract.number, "--issue")
        assert {one["contract"] for one in result["invoices"]} == {contract.number}
        assert list(differences(result, [contract], year)) == []


@pytest.mark.django_db
def test_a_reading_that_comes_after_the_invoice_moves_no_billed_kwh(examples, tmp_path):
    new_years_eve = date(2023, 12, 31)
    contracts = [
        contract
        for contract in generator.contracts(SEED + 2, SUPPLY_POINTS)
        if {2023, 2024} <= set(generator.priced_years(contract))
        and (contract.start_month, contract.months) == (1, 12)
    ]
    late = [
        (meter, meter.readings.pop(new_years_eve))
        for _, meter in files.meters_of(contracts)
        if new_years_eve in meter.readings
    ]
    assert late
    load(tmp_path, contracts)
    assert list(differences(json_of("bill", "--year", 2023, "--issue"), contracts, 2023)) == []
    for held in Invoice.objects.drafts().order_by("first_day"):
        issue(held, today=date.today(), actor=None)

    for contract in contracts:
        calculator.freeze(contract, new_years_eve)
    for meter, value in late:
        meter.readings[new_years_eve] = value
    load_readings(tmp_path, contracts)

    assert list(differences(json_of("bill", "--year", 2024, "--issue"), contracts, 2024)) == []
