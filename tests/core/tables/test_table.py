import io
import zipfile
from datetime import date, datetime
from decimal import Decimal as D

import openpyxl
import pytest

from core import tables
from core.errors import Refused
from core.tables import files, grids

COLUMNS = (
    tables.identifier("meter", "Zählernummer", "Zähler", required=True),
    tables.day("day", "Datum", required=True),
    tables.number("value", "Stand", "Zählerstand", minimum=0, required=True),
    tables.number("power", "Leistung kW", units=["kW"]),
    tables.text("name", "Name"),
    tables.postcode("postcode", "PLZ"),
)
HEAD = "Zählernummer;Datum;Stand\n"
CLEAN = "Zählernummer;Datum;Stand;Name\n007;31.12.2024;412,345;Größe Müller\n008;01.02.2025;9,5;\n"
EXPECTED = [
    ("007", date(2024, 12, 31), D("412.345"), "Größe Müller"),
    ("008", date(2025, 2, 1), D("9.5"), None),
]


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return list(tables.Table(data, COLUMNS, tables.Options(**options)))


def essentials(data, **options):
    return [(r["meter"], r["day"], r["value"], r["name"]) for r in read(data, **options)]


def values(*numbers, separator=";", **options):
    lines = [f'1{separator}01.01.2025{separator}"{number}"' for number in numbers]
    rows = read(HEAD.replace(";", separator) + "\n".join(lines), **options)
    return [row["value"] if isinstance(row, tables.Row) else row.option for row in rows]


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, pattern in (formats or {}).items():
            sheet[cell].number_format = pattern
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac-roman"],
)
def test_encodings(encoding):
    assert essentials(CLEAN.encode(encoding)) == EXPECTED


def test_one_windows_letter_in_a_utf8_file():
    assert essentials(CLEAN.encode().replace("ü".encode(), b"\xfc")) == EXPECTED


def test_windows_text_that_happens_to_hold_a_utf8_pair():
    [row] = read("Zähler;Datum;Stand;Name\n1;1.1.25;1;„Weiß“\n".encode("cp1252"))
    assert row["name"] == "„Weiß“"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(";", "\t"),
        CLEAN.replace(";", "|"),
        CLEAN.replace(";", " ; "),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ";;\r\n;;;\r\n"),
        "sep=;\n" + CLEAN,
        "Ablesung, Stadtwerke\nDatum:;05.01.2025\n\n" + CLEAN,
        "Gerät;;Messung;\n" + CLEAN,
        CLEAN + "Summe;;421,845;\n\nErstellt am 05.01.2025\nSeite 1 von 1\n",
        CLEAN.replace("008", "Zählernummer;Datum;Stand;Name\n008"),
        CLEAN.replace("Name\n", "Name\n;TT.MM.JJJJ;[kWh];\n"),
        CLEAN.replace("Zählernummer;Datum;Stand", "ZAEHLER-NR.;Datum (TT.MM.JJJJ);zählerstand *"),
        CLEAN.replace("ü", "u\u0308").replace("e M", "e\xa0M"),
        CLEAN.replace("007", '"=""007"""').replace("008", "'008"),
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_ways_of_saving(text):
    assert essentials(text) == EXPECTED


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        (["1.234,56", "12.345"], [D("1234.56"), 12345]),
        (["12.345", "1234.56"], [D("12.345"), D("1234.56")]),
        (["12.345", "0.012"], [D("12.345"), D("0.012")]),
        (["12.345", "1.000.000"], [12345, 1000000]),
        (["12,345", "1,234.5"], [12345, D("1234.5")]),
        (["12,345"], [D("12.345")]),
        (["1 234,5", "1'234.5", "1,2E+03"], [D("1234.5"), D("1234.5"), 1200]),
        (["12.345", "7"], ["numbers", 7]),
        (["12.345", "1,5", "2.5"], ["numbers", D("1.5"), D("2.5")]),
        (["12,345", "2.5"], ["numbers", D("2.5")]),
    ],
)
def test_number_style_is_settled_by_the_column(numbers, expected):
    assert values(*numbers) == expected


def test_number_style_is_settled_by_another_column():
    [row] = read("Zähler;Datum;Stand;Leistung\n1;1.1.25;12.345;7,5 kW\n")
    assert (row["value"], row["power"]) == (12345, D("7.5"))


def test_the_user_settles_what_the_file_leaves_open():
    assert values("12,345", separator=",") == ["numbers"]
    assert values("12.345", "12,345", numbers="de") == [12345, D("12.345")]
    assert values("12.345", "12,345", numbers="en") == [D("12.345"), 12345]


@pytest.mark.parametrize(
    "text",
    [
        "01.02.2024",
        "1.2.24",
        "2024-02-01",
        "2024-02-01 00:00:00",
        "45323",
        "20240201",
        "1. Februar 2024",
        "01-Feb-24",
        "01.02.2024 13:45",
        "2024-01-31T23:00:00Z",
    ],
)
def test_dates(text):
    assert read(f"{HEAD}1;{text};1")[0]["day"] == date(2024, 2, 1)


def test_dates_with_slashes():
    assert read(f"{HEAD}1;01/02/2024;1")[0].option == "dates"
    assert read(f"{HEAD}1;01/02/2024;1", dates="dmy")[0]["day"] == date(2024, 2, 1)
    assert read(f"{HEAD}1;01/02/2024;1\n1;12/31/2024;1")[0]["day"] == date(2024, 1, 2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1;30.02.2025;1", "Zeile 3, Spalte „Datum“: Das Datum „30.02.2025“ gibt es nicht."),
        ("1;2025;1", "Spalte „Datum“: „2025“ ist kein Datum"),
        ("1;1.1.25;ca. 5", "Spalte „Stand“: „ca. 5“ ist keine Zahl."),
        ("1;1.1.25;NaN", "keine Zahl"),
        ("1;1.1.25;12²", "keine Zahl"),
        ("1;1.1.25;1.23.4", "keine Zahl"),
        ("1;1.1.25;-5", "kleiner als 0"),
        ("1;1.1.25;1e99", "zu groß"),
        ("1;1.1.25;#NV", "Fehlerwert"),
        ("1;1.1.25;", "Spalte „Stand“: Die Angabe fehlt."),
        ("4,1E+11;1.1.25;1", "gerundet"),
        ("1;1.1.25;1;5", "4 Felder"),
        ("Haus 2 fehlt\n1;1.1.25;1", "enthält nur"),
        ("1;;;", "Die Angabe fehlt"),
        ("1;Summe;5", "kein Datum"),
        ("00410", "Die Angabe fehlt"),
        ('"1;1.1.25;1\n2";1.1.25;1', "Anführungszeichen"),
    ],
)
def test_errors_name_row_column_and_cause(line, message):
    assert message in read(f"{HEAD}\n{line}\n")[0].message


def test_unknown_headings_can_be_mapped():
    text = "Liste\nGerät;Tag;Wert;Name\n007;31.12.2024;412,345;x\n"
    with pytest.raises(Refused, match="Es fehlen die Spalten „Zählernummer“, „Datum“ und „Stand“"):
        read(text)
    mapping = {"gerät": "meter", "Tag": "Datum", "Wert": "value", "Name": ""}
    assert essentials(text, mapping=mapping) == [("007", date(2024, 12, 31), D("412.345"), None)]


def test_the_exact_heading_wins_over_a_synonym():
    assert read("Zähler;Zählernummer;Datum;Stand\nKeller;7;1.1.25;1")[0]["meter"] == "7"


def test_workbook_cells_are_read_as_excel_shows_them():
    rows = [
        ["Ablesung 2024"],
        [],
        ["Zählernummer", "Datum", "Stand", "PLZ"],
        [410001, datetime(2024, 12, 31), 12.345, 1234],
        [410002, 45657, 0.1 + 0.2, "01234"],
        ["Summe", None, "=SUM(C4:C5)"],
    ]
    data = workbook({"A4": "00000000"}, Hinweise=[["Bitte ausfüllen"]], Daten=rows)
    assert [(r.number, r["meter"], r["day"], r["value"], r["postcode"]) for r in read(data)] == [
        (4, "00410001", date(2024, 12, 31), D("12.345"), "01234"),
        (5, "410002", date(2024, 12, 31), D("0.3"), "01234"),
    ]


def test_a_formula_without_a_result_is_not_an_empty_cell():
    data = workbook(A=[["Zähler", "Datum", "Stand", "Leistung"], [1, "1.1.25", 1, "=2*3"]])
    assert "Formel ohne Ergebnis" in read(data)[0].message


def test_two_fitting_sheets_need_a_choice():
    head = ["Zähler", "Datum", "Stand"]
    data = workbook(Nord=[head, [1, "1.1.25", 1]], Süd=[head, [2, "1.1.25", 1]])
    with pytest.raises(Refused, match="„Nord“ und „Süd“"):
        read(data)
    assert read(data, sheet="süd")[0]["meter"] == "2"


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "leer"),
        (b" \n\n", "leer"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (archive(**{"content.xml": "<a>"}), r"\.ods"),
        (archive(a="b"), "ZIP-Archiv"),
        (archive(a="b")[:40], "beschädigt"),
        (b"<html><table>", "Webseite"),
        (HEAD + '1;"1.1.25;1\n2;1.1.25;1\n', "Zeile 2: Ein Anführungszeichen"),
        ("Zähler;Datum;Stand;Leistung (MW)\n", "in MW angegeben, erwartet wird kW"),
        ("Zähler;Datum;Stand;Leistung\n;;;W\n", "in W angegeben"),
        ("Zählernummer;Zähler-Nr.;Datum;Stand\n", "bedeuten beide"),
        ("Zähler;Datum;Stand;Stand\n", "bedeuten beide"),
        ("x" * 200_000, "100.000 Zeichen"),
        ("x;" * 2_001, "2.000 Spalten"),
    ],
    ids=range(15),
)
def test_files_that_are_refused_whole(data, message):
    with pytest.raises(Refused, match=message):
        read(data)


def test_limits(monkeypatch):
    monkeypatch.setattr(grids, "MAX_CELLS", 3)
    with pytest.raises(Refused, match="mehr als 3 Zellen"):
        read(workbook(A=[[1, 2], [3, 4]]))
    monkeypatch.setattr(files, "MAX_ROWS", 2)
    with pytest.raises(Refused, match="mehr als 2 Zeilen"):
        tables.Table(CLEAN.encode(), COLUMNS)
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", files.MEGABYTE)
    with pytest.raises(Refused, match="entpackt größer als 1 MB"):
        list(tables.unpack(archive(a="0" * (files.MEGABYTE + 1))))
    monkeypatch.setattr(files, "MAX_BYTES", 10)
    with pytest.raises(Refused, match="größer als"):
        read(CLEAN)


def test_raw_rows_are_not_split_at_decimal_commas():
    assert list(tables.raw_rows(b"Titel, lang\n\na;1,5;2,5\nb;3,5;4,5\n"))[1:] == [
        (3, ["a", "1,5", "2,5"]),
        (4, ["b", "3,5", "4,5"]),
    ]
