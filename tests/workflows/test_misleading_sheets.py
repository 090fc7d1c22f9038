"""Invented sheets that invite a wrong amount. Each gives the right one, a held bill or none."""

from datetime import date

import openpyxl
import pytest

from billing.account.queries import balance
from contracts.models import Contract
from contracts.queries import facts_of
from meters.models import Installation
from tests.workflows.moving import ANSWERS, bills, imported, load, messages
from tests.workflows.test_sheet_kinds import HOUSE, MUELLER, sheet  # noqa: F401

YEAR, READ = f"{HOUSE};alt;neu", f"{MUELLER};171200;190950"


@pytest.fixture
def move(request):
    write = request.getfixturevalue("sheet")
    return lambda *lines, run=imported, answers=ANSWERS: run(
        "contracts", write(*lines), answers=answers
    )


def only_bill():
    [bill] = bills()[0].values()
    return bill


@pytest.mark.parametrize(
    ("headings", "cells", "owed"),
    [
        ("Brutto;Abschläge gezahlt;Saldo", "2678,99;2220;458,99", 0),
        ("Saldo per 31.12.2025", "458,99", 0),
        ("Brutto;Abschläge gezahlt;Saldo", "2678,99;2220;30", 30),
        ("Saldo per 01.01.2025", "30", 30),
    ],
)
def test_the_years_result_is_no_opening_balance(move, headings, cells, owed):
    skipped = move(f"{YEAR};{headings}", f"{READ};{cells}")["skipped"]
    assert (balance(Contract.objects.get()), len(skipped)) == (owed, not owed)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Vorauszahlung 2025", "2220"),
        ("Abschlag 2025;Abschlag 2026", ";150"),
        ("Abschlag;Abschlag ab 01.07.2025", "185;200"),
        ("Abschlag;Gezahlte Abschläge", "185;offen"),
        ("Abschlag;Abschläge gezahlt 2024", "185;2100"),
    ],
)
def test_doubtful_instalments_hold_the_bill(move, headings, cells):
    move(f"{YEAR};{headings}", f"{READ};{cells}")
    assert only_bill()["held"]


def test_nothing_paid_is_an_answer(move):
    move(f"{YEAR};Abschlag;Gezahlte Abschläge", f"{READ};185;nein")
    assert (only_bill()["paid"], only_bill()["held"]) == ("0.00", False)


def test_a_count_is_neither_a_sum_nor_a_leavers_rhythm(move):
    refused = move(f"{YEAR};Abschlag;Abschläge", f"{READ};185;12", run=load)
    assert "wohl die Anzahl" in messages(refused["errors"])
    move(f"{YEAR};Abschlag;Anzahl Abschläge;Auszug", f"{READ};185;6;30.06.2025")
    assert only_bill()["paid"] == "1110.00"


def test_a_billed_years_figures_do_not_pass_for_the_next(move):
    answers = ["Abgerechnet bis=31.12.2025", "Einheit=kWh"]
    refused = move("Abrechnung 2025", YEAR, READ, run=load, answers=answers)
    assert "laut Titel für 2025" in messages(refused["errors"])
    head = f"{HOUSE};Stand 31.12.2025;Abschläge gezahlt"
    result = move("Abrechnung 2025", head, f"{MUELLER};190950;2220", answers=answers)
    assert "nicht zu 2026" in messages(result["skipped"])
    assert Contract.objects.get().takeover.instalments_paid is None


def test_a_successors_opening_reading_divides_the_year(move):
    move(
        f"{HOUSE};Auszug;Stand 31.12.2024;Stand 31.12.2025",
        f"{MUELLER};30.06.2025;171200;",
        "Eva Meier;Dorfstr. 1;84999 Oberau;01.07.2025;15;777;;;190950",
        answers=[*ANSWERS, "Einbaustand@3=180000"],
    )
    assert [bill["kwh"] for bill in bills()[0].values()] == ["8800", "10950"]


def test_a_leavers_reading_under_the_years_end_is_not_spread_over_the_year(move):
    head = f"{HOUSE};Auszug;Stand 31.12.2024;Stand 31.12.2025"
    result = move(head, f"{MUELLER};30.06.2025;171200;180000")
    assert "nach dem Lieferende" in messages(result["skipped"]) and bills() == ({}, {"V-00001"})


def test_megawatt_hours_in_the_cells_format_or_in_none(move, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(YEAR.split(";"))
    book.active.append([*MUELLER.split(";"), 171.2, 190.95])
    book.active.append([*MUELLER.replace("777", "778").split(";"), 171.2, 220.95])
    for cell in ("G2", "H2"):
        book.active[cell].number_format = '0.00 "MWh"'
    book.save(path := tmp_path / "mappe.xlsx")
    imported("contracts", path, answers=ANSWERS)
    assert [(bill["kwh"], bill["held"]) for bill in bills()[0].values()] == [
        ("19750", False),
        ("50", True),
    ]


@pytest.mark.parametrize("group", ["Wärmemengenzähler", "Wärmeverbrauch", "Zählerstand kWh"])
def test_a_group_heading_hides_no_reading(move, group):
    move(f"{HOUSE};{group};;", ";;;;;;Stand alt;Stand neu;Abschlag", f"{READ};185")
    assert (only_bill()["kwh"], only_bill()["paid"]) == ("19750", "2220.00")


def test_a_term_without_an_end(move):
    ends = ["offen", "31.12.9999", "00.00.0000", ""]
    move(
        "Name;Anschrift;Beginn;Laufzeit bis",
        *(f"N{n};Weg {n}, 84999 Oberau;1.1.20;{end}" for n, end in enumerate(ends)),
    )
    terms = [facts_of(contract).terms_on(date(2026, 1, 1)) for contract in Contract.objects.all()]
    assert [bool(one.open_ended) for one in terms] == [True, True, False, False]


def test_an_opening_beside_a_takeover_reading_is_the_installations(move):
    move(f"{HOUSE};Anfangsstand;Stand bei Übernahme", f"{MUELLER};0;171200")
    fitted = Installation.objects.get()
    assert (fitted.installed_on, fitted.readings.get().value) == (date(2015, 10, 1), 171200)
