"""Workbooks and tables as suppliers keep them go in as they are, by command."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from billing.account.queries import balance
from billing.instalments.queries import current_plan
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from customers.models import Customer, Mandate
from meters.models import Meter, Reading
from networks.models import SupplyPoint
from tariffs.models import Series
from tests.workflows.moving import (
    ANSWERS,
    GROSS,
    WORKBOOKS,
    bills,
    found_village,
    imported,
    load,
    messages,
)


@pytest.fixture(autouse=True)
def village(db):
    found_village()


def readings(day):
    rows = Reading.objects.filter(day=day, state="accepted")
    return dict(rows.values_list("installation__meter__number", "value"))


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_the_cooperatives_workbook(ending):
    file = f"A-genossenschaft.{ending}"
    asked = messages(load("contracts", file)["errors"])
    assert '--set "Abgerechnet bis=31.12.2024"' in asked and '--set "Einheit=kWh"' in asked

    result = imported("contracts", file, answers=ANSWERS)
    left_out = {row: messages(e for e in result["skipped"] if e["row"] == row) for row in range(20)}
    assert result["created"] == 11 and "Ausgeblendet" in left_out[15] and "Summe" in left_out[19]
    assert "Zähler getauscht" in left_out[12] and "71555001 fehlt der Stand" in left_out[16]
    assert "Überweisung" in left_out[9] and Meter.objects.filter(number="00412345").exists()
    assert SupplyPoint.objects.get(number="5").address == "Lindenweg 7 1/2, 84999 Oberau"
    again = imported("contracts", file, answers=ANSWERS)
    assert (again["created"], again["unchanged"]) == (0, 11)

    drafts, blocked = bills()
    assert {int(number): bill["gross"] for number, bill in drafts.items()} == GROSS
    assert blocked == {"7", "11"} and not any(bill["held"] for bill in drafts.values())
    assert (drafts["1"]["paid"], drafts["1"]["balance"]) == ("2220.00", "458.99")
    compared = {n for n, bill in drafts.items() if bill.get("compare_gross") == bill["gross"]}
    assert compared == set(drafts) - {"5"}


@pytest.mark.parametrize("answer", ["Einbaustand=0", "Einbaustand@16=0"])
def test_a_new_house_is_billed_once_its_first_reading_is_given(answer):
    imported("contracts", "A-genossenschaft.xlsx", answers=ANSWERS)
    assert (
        imported("contracts", "A-genossenschaft.xlsx", answers=[*ANSWERS, answer])["created"] == 1
    )
    bill = bills()[0]["11"]
    # 8 kW × 25 € × 245/365 = 134.25 €, and 6,200 kWh × 9.5 ct = 589 €. Eight times 90 € are paid.
    assert (bill["from"], bill["net"], bill["paid"]) == ("2025-05-01", "723.25", "720.00")


def test_old_and_new_in_megawatt_hours():
    asked = messages(load("contracts", "B-alt-neu.xlsx")["errors"])
    assert all(
        f'--set "{name}=' in asked for name in ("Abgerechnet bis", "Lieferbeginn", "Mandatsdatum")
    )
    answers = [ANSWERS[0], ANSWERS[2], "Lieferbeginn=01.10.2015", "Mandatsdatum=01.10.2015"]
    assert imported("contracts", "B-alt-neu.xlsx", answers=answers)["created"] == 9
    assert imported("contracts", "B-alt-neu.xlsx", answers=answers)["unchanged"] == 9
    assert {int(n) - 100: bill["gross"] for n, bill in bills()[0].items()} == GROSS
    assert Mandate.objects.count() == 9


@pytest.mark.parametrize("answer", ["Vertrag=Vertragsnummer", "Vertragskonto="])
def test_a_utilitys_extract(answer):
    [error] = load("contracts", "E-stadtwerk-auszug.csv")["errors"]
    assert '--map "Vertrag=Vertragsnummer"' in error["message"] and error["option"] == "--map"
    assert imported("contracts", "E-stadtwerk-auszug.csv", f"--map={answer}")["created"] == 15
    first, second = Contract.objects.all()[:2]
    assert (first.number, first.supply_point.address) == (
        "0030000000",
        "Ringstraße 1, 01999 Elbstadt",
    )
    assert (first.customer.kind, first.customer.street) == ("business", "Markt 1")
    assert (second.customer.name, second.customer.salutation) == ("Jörg Öztürk", "mr")
    assert first.supply_point.installations.get().opening_value == 616853


@pytest.mark.parametrize(
    ("file", "contract", "kwh", "gross"),
    [
        ("anfangsstand-vertraege.csv", "21", "19750", "2678.99"),
        ("einbau-ohne-uebernahmestand.csv", "22", "14000", "2028.95"),
    ],
)
def test_the_opening_reading_stands_where_the_last_bill_ended(file, contract, kwh, gross):
    imported("contracts", file)
    load("readings", "anfangsstand-staende.csv", "--good-rows")
    bill = bills()[0][contract]
    assert (bill["kwh"], bill["gross"], bill["held"]) == (kwh, gross, False)


def test_formula_results_are_rounded_to_cents():
    imported("contracts", "abschlag-formel.xlsx")
    contract = Contract.objects.get()
    assert (current_plan(contract).amount, balance(contract)) == (
        Decimal("223.25"),
        Decimal("8.99"),
    )


@pytest.mark.parametrize(
    ("file", "why"), [("ausgeblendet.xlsx", "Ausgeblendet"), ("summe2.csv", "Summe")]
)
def test_hidden_and_total_rows_are_listed(file, why):
    result = imported("contracts", file)
    [skipped] = result["skipped"]
    assert (result["created"], skipped["row"]) == (1, 3) and why in skipped["message"]


@pytest.mark.parametrize(
    ("file", "customers"),
    [
        ("eigentuemer-verbunden.xlsx", [("Hans Müller", "")] * 2),
        ("firma.csv", [("Gasthof zur Post GmbH", "Karl Wirt"), ("Eva Huber", "")]),
        ("cp1250.csv", [("Łukasz Wiśniewski", "")]),
    ],
)
def test_names(file, customers):
    imported("contracts", file)
    assert (
        list(Customer.objects.order_by("number").values_list("name", "representative")) == customers
    )


@pytest.mark.parametrize(
    ("file", "answers", "street"),
    [
        ("lieferadr.csv", [], "Dorfstraße 7"),
        ("liefer-hausnr.csv", [], "Ringstraße 7"),
        ("lieferstr.csv", ["Liefer-PLZ=84999", "Lieferort=Oberau"], "Dorfstraße 7"),
        ("lieferstr.csv", ["PLZ=84999", "Ort=Oberau"], "Dorfstraße 7"),
    ],
)
def test_the_houses_address(file, answers, street):
    if answers:
        assert '--set "Liefer-PLZ=' in messages(load("contracts", file)["errors"])
        assert load("contracts", file, "--good-rows")["errors"][0]["option"] == "--set"
    imported("contracts", file, answers=answers)
    assert SupplyPoint.objects.get().address == f"{street}, 84999 Oberau"


def test_a_row_corrects_the_street_only_with_update():
    imported("contracts", "liefer-hausnr.csv", "--map=Liefer-Hausnr.=")
    assert "--update" in messages(load("contracts", "liefer-hausnr2.csv")["errors"])
    [change] = load("contracts", "liefer-hausnr2.csv", "--update", "--dry-run")["changes"]
    assert (change["old"], change["new"]) == ("Ringstraße", "Ringstraße 7")
    assert SupplyPoint.objects.get().street == "Ringstraße"
    imported("contracts", "liefer-hausnr2.csv", "--update")
    assert SupplyPoint.objects.get().street == "Ringstraße 7"


def test_headings_with_two_meanings_are_asked_about():
    asked = messages(load("contracts", "ende.csv")["errors"])
    assert '--map "Ende=Lieferende"' in asked and '--map "Ende=Ende der Erstlaufzeit"' in asked
    assert '--map "Eichung=Geeicht bis"' in messages(load("contracts", "eichung.csv")["errors"])
    assert "Zukunft" in messages(
        load("contracts", "eichung.csv", "--map=Eichung=Eichjahr")["errors"]
    )
    imported("contracts", "eichung.csv", "--map=Eichung=Geeicht bis")
    assert Meter.objects.get().marking_year == 2023


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("alt-neu-verbunden.xlsx", {"00412345": 190950, "00412346": 127010}),
        ("midnight.csv", {"00412345": 190950}),
        ("reading-unit.csv", {"00412345": 190950, "00412347": Decimal("251.88")}),
    ],
)
def test_readings(file, expected):
    imported("contracts", "seed.csv")
    assert imported("readings", file)["skipped"] == []
    assert readings(date(2025, 12, 31)) == expected and Reading.objects.count() == len(expected)


def test_a_reading_for_each_month():
    imported("contracts", "A-genossenschaft.xlsx", answers=ANSWERS)
    before = Reading.objects.count()
    assert imported("readings", "C-monate.xlsx")["created"] == 6
    assert Reading.objects.count() == before + 6 * 11
    assert readings(date(2025, 2, 28))["00412345"] == 174492


@pytest.mark.parametrize("answer", ["Stichtag=Datum", "Ablesedatum="])
def test_a_reading_services_list(answer):
    imported("contracts", "A-genossenschaft.xlsx", "--map=Stand 31.12.2025=", answers=ANSWERS)
    [error] = load("readings", "D-messdienst.csv")["errors"]
    assert '--map "Stichtag=Datum"' in error["message"]
    result = imported("readings", "D-messdienst.csv", f"--map={answer}")
    assert [entry["row"] for entry in result["skipped"]] == [11, 12]
    found = readings(date(2025, 12, 31))
    assert (len(found), found["00412345"], found["68123402"]) == (6, 190950, 881450)


@pytest.mark.parametrize(
    ("contracts", "file", "quantity", "price"),
    [
        ("seed.csv", "betrag.csv", 3, "60"),
        ("seed.csv", "oneoff-ct.csv", 1000, "0.005"),
        ("seed.csv", "oneoff-eur.csv", 1, "60"),
        ("liefer-hausnr.csv", "einmal-nullen.csv", 1, "60"),
    ],
)
def test_one_off_lines(contracts, file, quantity, price):
    imported("contracts", contracts)
    imported("one_offs", file)
    line = OneOffLine.objects.get()
    assert (line.quantity, line.price, line.vat_rate) == (quantity, Decimal(price), 19)


@pytest.mark.parametrize(
    ("file", "code"), [("index-text.csv", "HOLZM"), ("index-excel.xlsx", "HOLZ")]
)
def test_first_days_are_months(file, code):
    imported("indices", file)
    call_command("load_tariff", WORKBOOKS / f"{code.lower()}.yaml", stdout=io.StringIO())
    assert Series.objects.get(code=code).frequency == "monthly"
