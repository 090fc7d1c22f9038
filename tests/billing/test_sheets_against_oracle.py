"""Random price sheets from their files to `bill --json`, beside a calculation written apart.

A wider search: ORACLE_SEED=7 ORACLE_SHEETS=100 pytest tests/billing/test_sheets_against_oracle.py
"""

import os
from collections import Counter, defaultdict
from fractions import Fraction as F

import pytest
from django.core.management import call_command

from tests.billing.oracle import sheet_files, sheet_generator, sheets
from tests.commands import json_of
from tests.networks.factories import make_network

SEED = int(os.environ.get("ORACLE_SEED", "1"))
SHEETS = int(os.environ.get("ORACLE_SHEETS", "15"))
CENT = F(1, 100)


def load(folder, supplies):
    network = make_network()
    for sheet in {supply.sheet.code: supply.sheet for supply in supplies}.values():
        path = sheet_files.write_sheet(folder / "sheet.yaml", sheet, network.code)
        call_command("load_tariff", path, verbosity=0)
    json_of("import_contracts", sheet_files.write_contracts(folder / "contracts.csv", supplies))
    json_of("import_meters", sheet_files.write_meters(folder / "meters.csv", supplies))
    readings = sheet_files.write_readings(folder / "readings.csv", supplies)
    json_of("import_readings", readings, "--confirm-doubtful")


def differences(supply, invoices, reason):
    """However the year is cut into bills, it costs the same, but for a cent on each line."""
    try:
        expected = sheets.year(supply)
    except sheets.Unbillable as missing:
        if invoices or not reason:
            yield f"billed without {missing}"
        return
    if reason:
        yield f"blocked: {reason}"
        return
    found, lines = Counter(), Counter()
    for line in (line for invoice in invoices for line in invoice["lines"]):
        found[line["component"], int(line["vat_rate"])] += F(line["net"])
        lines[line["component"]] += 1
    on = {price.code: price.on for price in supply.sheet.prices}
    for code, rate in sorted({*found, *expected}):
        rounded_lines = 1 + sum(lines[one] for one in (code, *on[code]))
        right = expected.get((code, rate), 0)
        if abs(found[code, rate] - right) > CENT * rounded_lines:
            yield f"{code} at {rate} %: {float(found[code, rate]):.2f}, not {float(right):.2f}"
    if sum(int(invoice["kwh"]) for invoice in invoices) != sum(supply.use("waerme").values()):
        yield "other kWh"
    for invoice in invoices:
        net, vat = sum(F(line["net"]) for line in invoice["lines"]), F(invoice["vat"])
        exact = sum(F(line["net"]) * F(line["vat_rate"]) / 100 for line in invoice["lines"])
        if (net, net + vat) != (F(invoice["net"]), F(invoice["gross"])) or abs(
            vat - exact
        ) > 2 * CENT:
            yield f"the sums up to {invoice['to']} do not add up"


@pytest.mark.django_db
@pytest.mark.parametrize("year", [2024, 2025])
def test_random_sheets_cost_what_the_oracle_says(tmp_path, year):
    supplies = sheet_generator.supplies(SEED, SHEETS, year)
    load(tmp_path, supplies)

    result = json_of("bill", "--year", year, "--issue")

    assert result["failed"] == []
    reasons = {one["contract"]: one["reason"] for one in result["blocked"]}
    assert len(reasons) < len(supplies) / 3
    invoices = defaultdict(list)
    for invoice in result["invoices"]:
        invoices[invoice["contract"]].append(invoice)
    wrong = [
        f"{supply.number}, every {supply.months} months: {difference}"
        for supply in supplies
        for difference in differences(supply, invoices[supply.number], reasons.get(supply.number))
    ]
    assert not wrong, "\n".join(wrong)
