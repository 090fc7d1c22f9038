"""A worked case for each shape of price, through the commands. All figures are invented.

A case's `why` has its arithmetic. In `expect`, `AP` is the net sum of that component's lines,
`AP 7%` of those at that VAT rate and `AP lines` their number; `*` is every component. Several
figures are one per invoice, and `sum` adds them up.
"""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError

from tariffs.engine.files import read_file, write_file
from tariffs.models import Tariff
from tariffs.operations.files import describe_tariff
from tests.commands import output_of
from tests.networks.factories import make_network

CASES = sorted((Path(__file__).parents[1] / "cases" / "price-sheets").iterdir())


def figure(invoice, key):
    if key in ("kwh", "net", "vat", "gross"):
        return Decimal(invoice[key])
    code, _, detail = key.partition(" ")
    lines = [line for line in invoice["lines"] if code in (line["component"], "*")]
    if detail == "lines":
        return len(lines)
    if detail:
        lines = [line for line in lines if Decimal(line["vat_rate"]) == Decimal(detail[:-1])]
    return sum(Decimal(line["net"]) for line in lines)


def check_bill(result, expect):
    reasons, cause = " ".join(one["reason"] for one in result["blocked"]), expect.pop("blocked", "")
    assert not result["failed"]
    assert bool(reasons) == bool(cause) and cause.lower() in reasons.lower()
    for key, text in expect.items():
        found = [figure(invoice, key.removeprefix("sum ")) for invoice in result["invoices"]]
        found = [sum(found)] if key.startswith("sum ") else found
        assert found == [Decimal(word) for word in text.split()], key


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_case(db, folder, monkeypatch):
    make_network(code="musterdorf")
    monkeypatch.chdir(folder)
    for step in json.loads(Path("case.json").read_text(encoding="utf-8"))["steps"]:
        command, expect = step["run"].split(), step.get("expect", {})
        if "exit" in expect:
            with pytest.raises(CommandError):
                output_of(*command)
        elif expect:
            check_bill(json.loads(output_of(*command)), expect)
        else:
            output_of(*command)

    given = read_file(Path("tarif.yaml").read_bytes())
    exported = write_file(describe_tariff(Tariff.objects.get(code=given.code)))
    [version] = read_file(exported.encode()).versions
    assert version.terms == given.versions[0].terms
    assert len(version.prices) == len(given.versions[0].prices)
