"""A village cooperative that moves in. The files in tests/cases/workbooks are invented."""

import io
import json
from pathlib import Path

from django.core.management import CommandError, call_command

from networks.models import Network
from tests.networks.factories import make_supplier

WORKBOOKS = Path(__file__).parent.parent / "cases" / "workbooks"
ANSWERS = ("Abgerechnet bis=31.12.2024", "Einheit=kWh", "Gezahlte Abschläge=alle")
# 25 € for each kW, 9.5 ct for each kWh, and 19 % on their sum.
GROSS = {
    1: "2678.99", 2: "2097.91", 3: "3464.21", 4: "8325.24", 5: "1643.69", 6: "12112.12",
    8: "4067.42", 9: "1331.91", 12: "3119.59",
}  # fmt: skip


def found_village():
    supplier = make_supplier(postcode="84999", city="Oberau")
    Network.objects.create(supplier=supplier, name="Dorf", code="dorf", federal_state="BY")
    call_command("load_tariff", WORKBOOKS / "std.yaml", stdout=io.StringIO(), stderr=io.StringIO())


def command(name, *arguments, answers=()):
    """The JSON, also of a command that fails."""
    out = io.StringIO()
    flags = [f"--set={answer}" for answer in answers]
    try:
        call_command(name, *map(str, arguments), *flags, "--json", stdout=out, stderr=io.StringIO())
    except CommandError:
        if not out.getvalue():
            raise
    return json.loads(out.getvalue())


def load(kind, file, *flags, answers=()):
    return command(f"import_{kind}", WORKBOOKS / file, *flags, answers=answers)


def imported(kind, file, *flags, answers=()):
    result = load(kind, file, *flags, answers=answers)
    assert result["errors"] == [] and result["saved"]
    return result


def messages(entries):
    return " ".join(entry["message"] for entry in entries)


def bills(*flags):
    """The bills of 2025 by contract, and the contracts that are blocked."""
    run = command("bill", "--year=2025", *flags)
    return {bill["contract"]: bill for bill in run["invoices"]}, {
        b["contract"] for b in run["blocked"]
    }
