import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from billing.invoices import proposals
from billing.models import BillingRun, Invoice
from core import pdf
from tests.billing.factories import make_billable
from tests.billing.running import comparable
from tests.commands import output_of

pytestmark = pytest.mark.django_db


def bill(year, *arguments):
    return json.loads(output_of("bill", "--year", year, "--json", *arguments))


@pytest.fixture
def loaded(examples, cases):
    for name in ("contracts", "meters", "readings"):
        output_of(f"import_{name}", cases / "annual-bills" / f"{name}.csv")


@pytest.mark.parametrize("flags", [(), ("--issue",)])
def test_the_worked_cases_line_for_line(loaded, cases, flags):
    results = {year: bill(year, *flags) for year in (2023, 2024, 2025)}

    expected = json.loads((cases / "annual-bills" / "expected.json").read_text())
    made = sorted((i for r in results.values() for i in r["invoices"]), key=lambda i: i["contract"])
    keys = expected[0].keys()
    assert [comparable(one, keys) for one in made] == [comparable(one, keys) for one in expected]
    assert all(bool(one["number"]) is bool(flags) for one in made)
    assert all((i["held"], i["paid"], i["balance"]) == (False, "0.00", i["gross"]) for i in made)

    blocked = {
        year: {b["contract"]: b["reason"] for b in r["blocked"]} for year, r in results.items()
    }
    assert {year: sorted(reasons) for year, reasons in blocked.items()} == {
        2023: [],
        2024: ["V-7"],
        2025: ["V-1", "V-2", "V-3", "V-7"],
    }
    for reason in [*blocked[2024].values(), *blocked[2025].values()]:
        assert "kein Preis freigegeben" in reason and "fehlt ein Zählerstand" in reason
    assert not any(result["failed"] for result in results.values())


def test_a_second_call_lists_and_issues_nothing():
    make_billable()
    assert len(bill(2024, "--issue")["invoices"]) == 1
    again = bill(2024, "--issue")
    assert (again["invoices"], again["outcomes"]["billed"], Invoice.objects.count()) == ([], 1, 1)


@pytest.mark.real_pdfs
def test_one_contract_with_its_pdf(tmp_path):
    contract = make_billable()
    make_billable(like=contract)
    result = bill(2025, "--contract", contract.number, "--issue", "--pdf-dir", tmp_path / "neu")
    [invoice], [file] = result["invoices"], (tmp_path / "neu").iterdir()
    assert invoice["gross"] == "1666.00"
    assert invoice["number"] in file.name
    assert "1.666,00" in pdf.text(file.read_bytes())


def test_a_period_that_still_runs_is_not_billed(time_machine):
    time_machine.move_to("2025-12-31T12:00:00+01:00")
    contract = make_billable()
    assert bill(2025)["invoices"] == bill(2025)["blocked"] == []
    [blocked] = bill(2025, "--contract", contract.number)["blocked"]
    assert blocked["reason"] == "Der Zeitraum läuft noch bis zum 31.12.2025."


def test_only_a_failure_gives_an_error_status(monkeypatch):
    contract = make_billable({})
    assert f"{contract.number}: Blockiert. Für Zähler" in output_of("bill", "--year", 2024)
    monkeypatch.setattr(proposals, "calculate", lambda inputs: 1 / 0)
    out = StringIO()
    with pytest.raises(CommandError, match="1 Vertrag fehlgeschlagen"):
        call_command("bill", "--year", "2024", "--json", stdout=out)
    assert json.loads(out.getvalue())["failed"][0]["contract"] == contract.number


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--year", 2024, "--contract", "V-404"], "„V-404“ gibt es nicht"),
        (["--year", 24], "Jahr 24 kann nicht stimmen"),
        (["--year", 2024, "--issue", "--pdf-dir", __file__], "kann nicht geschrieben werden"),
    ],
)
def test_bad_arguments_start_no_run(arguments, message):
    with pytest.raises(CommandError, match=message):
        output_of("bill", *arguments)
    assert not BillingRun.objects.exists()
