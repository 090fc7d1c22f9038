"""--update corrects what no invoice rests on, and an import can be taken back whole."""

from datetime import date
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.management import CommandError

from billing.account.operations import charge_fee
from billing.account.queries import balance
from billing.instalments.booking import book_due
from billing.instalments.queries import current_plan
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from core.models import Import
from customers.models import Customer
from meters.models import Installation, Meter, Reading
from networks.models import SupplyPoint
from tariffs.models import Series, SeriesValue
from tests.networks.factories import make_iban
from tests.workflows.moving import ANSWERS, bills, command, found_village, imported, load, messages

TODAY = date(2026, 12, 21)
ROW = {
    "Vertrag": "1",
    "Name": "Hans Müller",
    "Straße": "Dorfstraße 1",
    "PLZ Ort": "84999 Oberau",
    "Lieferbeginn": "01.10.2015",
    "Leistung": "15",
    "Zähler": "777",
    "Einheit": "kWh",
    "Abgerechnet bis": "31.12.2024",
    "Zählerstand alt": "171200",
    "Zählerstand neu": "190950",
    "Abschlag": "185",
    "Gezahlte Abschläge": "2220",
    "Saldo": "10",
}
# These say that something happened, or are made once for all imports.
LEFT_BEHIND = {"Import", "AuditEntry", "Counter", "BillingRun", "RunWarning", "SharedContent"}
LEFT_BEHIND |= {"ContentType"}


@pytest.fixture(autouse=True)
def village(db):
    found_village()


@pytest.fixture
def file(tmp_path):
    def write(*rows):
        path = tmp_path / "tabelle.csv"
        path.write_text(
            "\n".join(";".join(cells) for cells in (rows[0], *(r.values() for r in rows)))
        )
        return path

    return write


def stored():
    return {
        model.__name__: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models()
        if model.__name__ not in LEFT_BEHIND and "Template" not in model.__name__
    }


def live():
    return {k: v for k, v in stored().items() if not k.startswith("Historical") and k != "Deadline"}


def undo(*flags):
    return command("undo_import", Import.objects.exclude(state="undone").first().pk, *flags)


CORRECTIONS = [
    ("Name", "Hans Miller", lambda: Customer.objects.get().name, "Hans Miller"),
    ("Straße", "Dorfstraße 2", lambda: SupplyPoint.objects.get().street, "Dorfstraße 2"),
    ("Lieferbeginn", "01.10.2016", lambda: Contract.objects.get().supply_start, date(2016, 10, 1)),
    ("Leistung", "20", lambda: bills()[0]["1"]["net"], "2376.25"),
    ("Zähler", "778", lambda: Meter.objects.get().number, "778"),
    ("Einheit", "MWh", lambda: Meter.objects.get().unit, "MWh"),
    ("Zählerstand alt", "170950", lambda: bills()[0]["1"]["kwh"], "20000"),
    ("Zählerstand neu", "191200", lambda: bills()[0]["1"]["kwh"], "20000"),
    ("Gezahlte Abschläge", "2035", lambda: bills()[0]["1"]["paid"], "2035.00"),
    ("Abschlag", "190", lambda: current_plan(Contract.objects.get()).amount, 190),
    ("Saldo", "25", lambda: balance(Contract.objects.get()), 25),
    ("Saldo", "0", lambda: balance(Contract.objects.get()), 0),
]


@pytest.mark.parametrize(("column", "text", "read", "expected"), CORRECTIONS)
def test_a_row_corrects_what_is_stored(file, column, text, read, expected):
    imported("contracts", file(ROW))
    before, changed = live(), file(ROW | {column: text})
    assert text == "0" or "--update" in messages(load("contracts", changed)["errors"])
    assert load("contracts", changed, "--update", "--dry-run")["changes"]
    assert live() == before
    assert imported("contracts", changed, "--update")["created"] == 1
    again = imported("contracts", changed, "--update")
    assert (again["unchanged"], again["changes"]) == (1, [])
    assert read() == expected
    if column != "Saldo":
        undo()
        assert live() | {"Outcome": []} == before


def test_nothing_is_corrected_under_an_invoice(file):
    imported("contracts", file(ROW))
    assert bills("--issue")[0]["1"]["number"]
    before = stored()
    for column, text, *_ in CORRECTIONS:
        result = load("contracts", file(ROW | {column: text}), "--update")
        assert result["errors"] and result["changes"] == [], column
    assert stored() == before
    imported("contracts", file(ROW | {"Abschlag": "", "E-Mail": "hans@example.org"}), "--update")


def test_paid_instalments_can_follow_in_a_second_import(file):
    path = file(ROW | {"Gezahlte Abschläge": ""})
    imported("contracts", path)
    assert bills()[0]["1"]["held"]
    imported("contracts", path, answers=["Gezahlte Abschläge=alle"])
    assert (bills()[0]["1"]["held"], bills()[0]["1"]["paid"]) == (False, "2220.00")


def test_the_other_tables_are_corrected_and_taken_back(file):
    imported("contracts", file(ROW))
    line = {"Vertrag": "1", "Text": "Gebühr", "Datum": "30.06.2025", "MwSt": "19"}
    meter = {"Abnahmestelle": "1", "Zähler": "9", "Einheit": "kWh", "Einbau": "01.01.2026"}
    reading, index = {"Zähler": "9", "Datum": "30.06.2026"}, {"Reihe": "X", "Zeitraum": "2025-01"}
    tables = [
        ("one_offs", line, "Preis", lambda: OneOffLine.objects.get().price),
        ("meters", meter, "Einbaustand", lambda: Installation.objects.last().opening_value),
        ("readings", reading, "Stand", lambda: Reading.objects.last().value),
        ("indices", index, "Wert", lambda: SeriesValue.objects.last().value),
    ]  # fmt: skip
    for size, (kind, row, column, read) in zip((6, 6, 600, 6), tables, strict=True):
        flags = ["--confirm-doubtful"] * (kind == "readings")
        imported(kind, file(row | {column: str(size)}), *flags)
        [change] = imported(kind, file(row | {column: str(size + 1)}), "--update", *flags)[
            "changes"
        ]
        assert (change["old"].split()[0], change["new"].split()[0], read()) == (
            str(size),
            str(size + 1),
            size + 1,
        )
        undo()
        assert read() == size
    for _ in tables:
        undo()
    assert not (OneOffLine.objects.exists() or Series.objects.filter(code="X").exists())
    assert (Meter.objects.count(), Reading.objects.count()) == (1, 1)


def test_a_workbook_is_taken_back_with_its_drafts_and_later_readings(file):
    before = stored()
    imported("contracts", "A-genossenschaft.xlsx", answers=ANSWERS)
    workbook = Import.objects.get()
    imported("readings", "C-monate.xlsx")
    bills()
    said = " ".join(command("undo_import", workbook.pk, "--dry-run")["consequences"])
    assert "11 Verträge" in said and "66 Zählerstände" in said and "9 Rechnungsentwürfe" in said
    command("undo_import", workbook.pk)
    assert stored() == before
    with pytest.raises(CommandError, match="schon zurückgenommen"):
        command("undo_import", workbook.pk)
    assert imported("contracts", "A-genossenschaft.xlsx", answers=ANSWERS)["created"] == 11


def test_a_balance_a_mandate_and_unpaid_instalments_go_too(file):
    before = stored()
    mandate = {"IBAN": make_iban(1), "Mandat": "M-1", "Mandatsdatum": "01.01.2020"}
    imported("contracts", file(ROW | mandate | {"Saldo": "-10"}))
    undo()
    assert stored() == before
    imported("contracts", file(ROW))
    assert book_due(today=date(2027, 1, 15)) == 1
    undo()
    assert stored() == before


def test_a_replaced_estimate_comes_back(file):
    imported("contracts", file(ROW))
    reading = {"Zähler": "777", "Datum": "30.06.2026", "Stand": "200000"}
    imported("readings", file(reading | {"Ableseart": "geschätzt"}))
    before = live()
    imported("readings", file(reading | {"Stand": "201000"}))
    undo()
    assert live() == before


@pytest.mark.parametrize("kind", ["contracts", "readings"])
def test_an_issued_invoice_keeps_the_import(file, kind):
    imported("contracts", file(ROW | {"Zählerstand neu": ""} if kind == "readings" else ROW))
    imported("readings", file({"Zähler": "777", "Datum": "31.12.2025", "Stand": "190950"}))
    number, before = bills("--issue")[0]["1"]["number"], stored()
    with pytest.raises(CommandError, match=number):
        undo()
    assert stored() == before


def test_a_booking_keeps_the_import(file):
    imported("contracts", file(ROW))
    contract = Contract.objects.get()
    charge_fee(contract, amount=Decimal(5), text="Porto", due=TODAY, today=TODAY, actor=None)
    with pytest.raises(CommandError, match="Vertrag 1 ist schon „Kosten“ gebucht"):
        undo()
