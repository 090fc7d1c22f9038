"""Other sheets of the kinds in tests/cases/workbooks. All are invented."""

from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from billing.account.queries import balance
from billing.instalments.queries import current_plan
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from contracts.queries import facts_of
from core.tables.matching import Matcher
from meters.models import Installation, Reading
from meters.table_imports.across import when_of
from networks.models import SupplyPoint
from tariffs.models import Series
from tests.workflows.moving import ANSWERS, bills, found_village, imported, load, messages
from workflows.takeover.columns import COLUMNS

HOUSE = "Name;Straße;PLZ Ort;Lieferbeginn;kW;Zähler"
MUELLER = "Hans Müller;Dorfstr. 1;84999 Oberau;01.10.2015;15;777"


@pytest.fixture
def sheet(db, tmp_path):
    found_village()

    def write(*lines):
        path = tmp_path / "tabelle.csv"
        path.write_text("\n".join(lines))
        return path

    return write


MEANINGS = {
    "name": "Anschlussnehmer|Name des Anschlussnehmers|Wärmekunde|Eigentümer|Mitglied|Abnehmer",
    "supply_start": "Beginn der Wärmelieferung|Versorgt seit|Wärmebezug ab|Inbetriebnahme",
    "capacity_kw": "vereinbarte Leistung in kW|Anschlussleistung [kW] 2025|kW|kW Anschlusswert",
    "instalment": "mtl. Abschlag|Abschlag 2025 (€/Monat)|Vorauszahlung monatlich|Abschläge mtl.",
    "instalments_paid": "Vorauszahlungen 2025 gezahlt|Summe Abschläge|Ist-Abschläge",
    "number": "Nummer des Zählers|Nr. Wärmemengenzähler|WMZ Nr|Fabriknummer",
    "customer": "Mitglieds-Nr.|Kunden-ID|Geschäftspartner",
    "supply_street": "Adresse der Abnahmestelle|Objektadresse|Straße (Lieferstelle)",
    "compare_gross": "Rechnungsbetrag 2025|Brutto €|Gesamtkosten (brutto)",
    None: "Leistungspreis|Wärmeleistung €|Betrag netto|Zähler neu|MwSt 19%|Verbrauch Jan|Vorstand",
}  # fmt: skip


@pytest.mark.parametrize("key", MEANINGS)
def test_the_trades_words(key):
    matcher = Matcher([c for c in COLUMNS if key or c.key != "capacity_kw"], {}, {})
    for heading in MEANINGS[key].split("|"):
        match = matcher.match(heading)
        assert (match and match.column.key) == key, heading


def test_no_word_means_two_columns():
    matcher = Matcher(COLUMNS, {}, {})
    for column in COLUMNS:
        for name in (*column.also, *column.last_resort):
            found = matcher.match(name)
            # "Anschluss Ort" and "Anschlussort" are one spelling; the first owner keeps it.
            assert found.column is column or name.startswith("Lieferort"), name


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("Zählerstand am 31.12.24 in MWh", "Zählerstand 31.12.2024"),
        ("Stand 01.01.2026 00:00", "Zählerstand 31.12.2025"),
        ("Endstand (31.12.2025)", "Zählerstand 31.12.2025"),
        ("2025-06-30", "Zählerstand 30.06.2025"),
        ("Alter Zählerstand", "Zählerstand alt"),
        ("Stand Vorjahr", "Zählerstand alt"),
        ("Zähler-Stand 01.01.", "Zählerstand alt"),
        ("Stand Jahresende", "Zählerstand neu"),
        ("Zählerstand 2024", "Zählerstand Ende 2024"),
        ("Anfangsstand 2025", "Zählerstand Ende 2024"),
        ("Mrz 25", "Zählerstand März 2025"),
        ("03/2025", "Zählerstand März 2025"),
        ("Stand Ende Januar", "Zählerstand Januar"),
        ("Saldo 31.12.2024", None),
        ("Abschlag Januar", None),
    ],
)
def test_a_heading_dates_its_readings(heading, meaning):
    when = when_of(heading)
    assert (when and str(when)) == meaning
    assert when is None or when_of(meaning) == when


@pytest.mark.parametrize(
    "lines",
    [
        (f"{HOUSE};Anfangsstand;Endstand;Abschlag", f"{MUELLER};171200;190950;185,-"),
        (f"{HOUSE};Stand 01.01.2025;Stand 01.01.2026;Abschlag", f"{MUELLER};171200;190950;185"),
        (f"{HOUSE};Stand Vorjahr;Zählerstand aktuell;Abschlag", f"{MUELLER};171200;190950;185"),
        (f"{HOUSE};Stand 2024;Stand 2025;Abschlag 2025;Abschlag 2026",
        f"{MUELLER};171200;190950;185;230"),
        (f"{HOUSE};alt;neu;Abschlag", f"{MUELLER};171,2 MWh;190950 kWh;185"),
        (f"{HOUSE};alt;Jun;Dez;Abschlag", f"{MUELLER};171200;;190950;185"),
        (f"{HOUSE};Zählerstand;;Abschlag", ";;;;;;alt;neu;mtl.", f"{MUELLER};171200;190950;185"),
        (f"{HOUSE};2023-12-31;2024-12-31;2025-12-31;Abschlag",
        f"{MUELLER};999999;171200;190950;185"),
        (
            f"{HOUSE};alt;neu;Abschlag;Netto;MwSt;Brutto",
            f"{MUELLER};171200;190950;185;2251,25;427,74;2678,99",
            ";;;;15;;;;185;2251,25;427,74;2678,99",
        ),
        (
            "Abnehmer;Anschrift;Anschluss am;Anschlusswert;Stand alt;Stand neu;Vorauszahlung",
            "Hans Müller;Dorfstr. 1, 84999 Oberau;1.10.15;15 kW;171200;190950;185 €",
        ),
    ],
)  # fmt: skip
def test_one_house_in_many_sheets(sheet, lines):
    path = sheet(*lines)
    assert imported("contracts", path, answers=ANSWERS)["created"] == 1
    assert imported("contracts", path, answers=ANSWERS)["unchanged"] == 1
    [bill] = bills()[0].values()
    assert (bill["gross"], bill["paid"], bill["held"]) == ("2678.99", "2220.00", False)
    assert current_plan(Contract.objects.get()).amount == (
        230 if "2026;" not in lines[0] and "2026" in lines[0] else 185
    )


def test_date_cells_under_a_merged_heading(sheet, tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Kunde", None, None, "Seit", "Zähler", "Zählerstände in MWh", None, "Verbrauch"],
        ["Name", "Straße", "Nr.", None, None, datetime(2024, 12, 31), datetime(2026, 1, 1), "Dez"],
        ["Hans Müller", "Dorfstr.", 1, datetime(2015, 10, 1), 777, 171.2, 190.95, 3.1],
        ["Ortsteil Unterau"],
        ["Eva Huber", "Am Bach", "2a", datetime(2015, 10, 1), 778, 10, "defekt", 3.1],
    ):
        book.active.append(row)
    for cells in ("A1:C1", "F1:G1"):
        book.active.merge_cells(cells)
    book.save(path := tmp_path / "mappe.xlsx")
    answers = [ANSWERS[0], "PLZ=84999", "Ort=Oberau", "Leistung=15"]
    assert [entry["row"] for entry in imported("contracts", path, answers=answers)["skipped"]] == [
        4,
        5,
    ]
    drafts, blocked = bills()
    assert (drafts["V-00001"]["gross"], blocked) == ("2678.99", {"V-00002"})
    assert SupplyPoint.objects.get(number="V-00002").address == "Am Bach 2a, 84999 Oberau"


def test_a_year_that_ends_in_summer_is_asked_about(sheet):
    path = sheet(f"{HOUSE};alt;neu;Abschlag", f"{MUELLER};171200;190950;185")
    answers = ["Abgerechnet bis=30.06.2024", *ANSWERS[1:]]
    asked = messages(load("contracts", path, answers=answers)["errors"])
    assert '--set "Abrechnungsjahr ab=Juli"' in asked
    imported("contracts", path, answers=[*answers, "Abrechnungsjahr ab=Juli"])
    [bill] = bills()[0].values()
    assert (bill["from"], bill["kwh"], bill["paid"]) == ("2024-07-01", "19750", "2220.00")


def test_customers_who_follow_each_other_share_the_house(sheet):
    path = sheet(
        f"{HOUSE};Auszug;alt;neu;Abschlag",
        f"{MUELLER};30.04.2025;171200;180000;185",
        "Eva Huber;Dorfstraße 1;84999 Oberau;01.05.2025;15;777;;180000;190950;100",
    )
    imported("contracts", path, answers=ANSWERS)
    assert imported("contracts", path, answers=ANSWERS)["unchanged"] == 2
    found = [(bill["kwh"], bill["paid"]) for bill in bills()[0].values()]
    assert found == [("8800", "740.00"), ("10950", "800.00")] and SupplyPoint.objects.count() == 1


def test_rows_without_numbers_keep_theirs_in_any_order(sheet):
    rows = [f"{MUELLER};1;2", f"{MUELLER}8;3;4", "Eva Huber;Am Bach 2;84999 Oberau;1.1.20;9;5;6;7"]
    assert imported("contracts", sheet(f"{HOUSE};alt;neu", *rows), answers=ANSWERS)["created"] == 3
    again = sheet(f"{HOUSE};alt;neu", "Neu;Weg 9;84999 Oberau;1.1.20;9;6;6;7", *reversed(rows))
    result = imported("contracts", again, answers=ANSWERS)
    assert (result["created"], result["unchanged"]) == (1, 3)
    assert Contract.objects.get(customer__name="Neu").number == "V-00004"
    other_meter = sheet(f"{HOUSE};alt;neu", "Eva Huber;Am Bach 2;84999 Oberau;1.1.20;9;55;0;7")
    assert "V-00003 mit einem anderen" in messages(
        load("contracts", other_meter, answers=ANSWERS)["errors"]
    )


def test_a_member_with_two_houses(sheet):
    head = "Mitgl.-Nr.;Name;Objektadresse;Lieferbeginn"
    path = sheet(
        head, "7;Maier;Am Anger 12, 84999 Oberau;1.1.20", "7;Maier;Am Anger 14, 84999 Oberau;1.1.20"
    )
    imported("contracts", path)
    assert imported("contracts", path)["unchanged"] == 2
    found = Contract.objects.values_list("number", "customer__number", "supply_point__street")
    assert list(found) == [("7", "7", "Am Anger 12"), ("7-2", "7", "Am Anger 14")]


def test_a_mistyped_number_is_no_remark(sheet):
    path = sheet(f"{HOUSE};alt;neu;Abschlag", f"{MUELLER};171200;19O950;185 ab März")
    errors = load("contracts", path, answers=ANSWERS)["errors"]
    assert [error["column"] for error in errors] == ["neu", "Abschlag"]
    imported("contracts", path, answers=[*ANSWERS, "neu@2=190.950", "Abschlag@2=-"])
    assert Reading.objects.get().value == 190950


def test_an_opening_reading_is_never_assumed_for_an_old_house(sheet):
    path = sheet(f"{HOUSE};alt;neu", f"{MUELLER};;190950")
    result = imported("contracts", path, answers=[*ANSWERS, "Einbaustand=0"])
    assert (
        "Stand bei Übernahme@2" in messages(result["skipped"]) and not Installation.objects.exists()
    )


def test_quarterly_instalments_spare_rows_and_a_consumption_that_differs(sheet):
    head = f"Nr.;{HOUSE};alt;neu;Verbrauch;Abschlag/Quartal;Saldo per 31.12.2024"
    path = sheet(head, f"1;{MUELLER};171200;190950;21000;555;5", "2;;;;;;;;;0;;")
    skipped = messages(imported("contracts", path, answers=ANSWERS)["skipped"])
    assert "nennt 21.000 kWh Verbrauch, die Stände ergeben 19.750" in skipped
    assert "Zeile 3: Die Zeile hat eine Nummer" in skipped
    assert current_plan(Contract.objects.get()).per_year == 4
    assert bills()[0]["1"]["paid"] == "2220.00" and balance(Contract.objects.get()) == 5


@pytest.mark.parametrize(
    "headings",
    [
        (f"{HOUSE};alt;neu;Verbrauch kWh;Verbrauch €;Leistung (€)",),
        (f"{HOUSE};alt;neu;Verbrauch;Verbrauch;Leistung", ";;;;;;kWh;kWh;kWh;€;€"),
    ],
)
def test_what_a_figure_costs_is_not_the_figure(sheet, headings):
    path = sheet(*headings, f"{MUELLER};171200;190950;19750;1876,25;375")
    assert imported("contracts", path, answers=ANSWERS)["skipped"] == []
    assert bills()[0]["V-00001"]["gross"] == "2678.99"


def test_terms_in_words(sheet):
    head = "Vertrag;Name;Anschrift;Beginn;Laufzeit;Kündigungsfrist"
    start = "Müller;Weg 1, 84999 Oberau;01.10.2020"
    imported("contracts", sheet(head, f"1;{start};unbefristet;4 Wochen", f"2;{start};5 Jahre;"))
    first, second = Contract.objects.all()
    terms = facts_of(first).terms_on(date(2026, 1, 1))
    assert (terms.open_ended, terms.open_notice, second.first_term_end) == (
        True,
        "4w",
        date(2025, 9, 30),
    )


@pytest.mark.parametrize(
    ("answer", "cause"), [("Farbe=rot", "gibt es nicht"), ("Leistung=viel", "keine Zahl")]
)
def test_a_wrong_answer_is_refused(sheet, answer, cause):
    [error] = load("contracts", "seed.csv", answers=[answer])["errors"]
    assert cause in error["message"] and error["option"] == "--set"


def test_months_without_a_year_follow_the_takeover_until_it_is_billed(sheet):
    imported("contracts", "seed.csv")
    path = sheet("Zähler;Okt;Nov;Dez", "412345;186000;0;190950")
    assert "„Nov“ ist leer" in messages(imported("readings", path)["skipped"])
    assert [r.day for r in Reading.objects.order_by("day")] == [
        date(2025, 10, 31),
        date(2025, 12, 31),
    ]
    bills("--issue")
    assert '--set "Jahr=' in messages(load("readings", path)["errors"])
    assert imported("readings", path, answers=["Jahr=2025"])["unchanged"] == 1


def test_a_row_of_readings_is_never_half_saved(sheet):
    imported("contracts", "seed.csv")
    path = sheet("Zähler;Okt 25;Nov 25", "412345;186000;100", "412346;124000;125000")
    result = load("readings", path, "--good-rows")
    assert (result["created"], [(e["row"], e["column"]) for e in result["errors"]]) == (
        1,
        [(2, "Nov 25")],
    )
    assert Reading.objects.count() == 2


def test_a_padded_date_is_no_time(sheet):
    imported("contracts", "seed.csv")
    imported("readings", sheet("Zähler;Datum;Stand", "412345;2025-12-31 00:00:00;190950"))
    assert Reading.objects.get().day == date(2025, 12, 31)


def test_an_amount_beside_a_quantity_is_asked_about(sheet):
    imported("contracts", "seed.csv")
    path = sheet("Vertrag;Text;Datum;Menge;Betrag;MwSt", "V-1;Monteur;30.06.2025;3;180;19")
    assert '--map "Betrag=Gesamtbetrag netto"' in messages(load("one_offs", path)["errors"])
    imported("one_offs", path, "--map=Betrag=Gesamtbetrag netto")
    assert OneOffLine.objects.get().price == Decimal(60)
    per_mwh = sheet("Vertrag;Text;Datum;Menge (kWh);Preis €/MWh;MwSt", "V-1;Umlage;1.1.25;900;5;19")
    assert "gilt je MWh" in messages(load("one_offs", per_mwh)["errors"])


@pytest.mark.parametrize("cells", ["neu 84999;Oberau", "84999 neu;Oberau", "84999 Oberau;"])
def test_a_word_beside_the_postcode_does_not_replace_the_town(sheet, cells):
    imported("contracts", sheet("Name;Straße;PLZ;Ort;Lieferbeginn", f"Eva;Weg 1;{cells};1.1.2020"))
    assert SupplyPoint.objects.get().address == "Weg 1, 84999 Oberau"


def test_a_full_stop_makes_no_second_series(sheet):
    imported("indices", sheet("Reihe;Zeitraum;Wert", "HOLZ.;2025-01;118", "holz;2025-02;119"))
    assert Series.objects.get().code == "HOLZ"


@pytest.mark.parametrize(("other", "is_noted"), [("1,119", True), ("1,12", False)])
def test_a_comma_that_could_separate_thousands_is_noted(sheet, other, is_noted):
    file = sheet("Reihe;Zeitraum;Wert", "GAS;2025-01;1,118", f"GAS;2025-02;{other}")
    assert ("„1,118“" in " ".join(imported("indices", file)["notes"])) == is_noted
