"""Whatever is wrong with a file, the reader gives rows, row errors or a refusal."""

import contextlib
import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import german, tables
from core.errors import Refused
from tests.core.tables.test_table import CLEAN, COLUMNS, archive, workbook

SPLINTERS = st.sampled_from(
    [b'"', b";", b",", b"\n", b"\r", b"\x00", b"\xff\xfe", b"\x81", b"e", b"-", b"/", b"9" * 30]
)
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), SPLINTERS | st.binary(max_size=6)),
    min_size=1,
    max_size=5,
)
BOOK = workbook(
    {"A2": "00000000"},
    Daten=[["Zähler", "Datum", "Stand", "Name"], [7, date(2024, 12, 31), 1.5, "Größe"]],
)


def damaged(data, edits):
    for place, length, splinter in edits:
        at = int(place * len(data))
        data = data[:at] + splinter + data[at + length :]
    return data


def read_cleanly(data):
    with contextlib.suppress(Refused):
        for row in tables.Table(data, COLUMNS):
            if isinstance(row, tables.RowError):
                assert row.message.startswith(f"Zeile {row.row}")
            else:
                assert isinstance(row["day"], date)
                assert row["value"].is_finite() and row["value"] >= 0
                assert "\x00" not in row["meter"] and row["meter"].encode()


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.sampled_from(["utf-8", "utf-16", "cp1252"]), EDITS)
def test_damaged_text(encoding, edits):
    read_cleanly(damaged(CLEAN.encode(encoding), edits))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(EDITS)
def test_damaged_archive(edits):
    read_cleanly(damaged(BOOK, edits))
    with contextlib.suppress(Refused):
        assert all(data for _, data in tables.unpack(damaged(archive(a="b" * 99), edits)))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/workbook.xml"]), EDITS)
def test_damaged_part_of_a_workbook(part, edits):
    with zipfile.ZipFile(io.BytesIO(BOOK)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    read_cleanly(archive(**parts | {part: damaged(parts[part], edits)}))


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.text("0123456789.,-/+: eETZ'²５٣", max_size=24) | st.text(max_size=8))
def test_any_cell(cell):
    read_cleanly(f'Zähler;Datum;Stand;Leistung\n"{cell}";"{cell}";"{cell}";"{cell}"'.encode())


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.decimals(0, 10**7, places=3), min_size=1, max_size=4), st.booleans())
def test_numbers_are_read_right_or_called_ambiguous(numbers, in_german):
    def spelled(number):
        number = Decimal(f"{number.normalize():f}")
        return german.number(number) if in_german else str(number)

    text = "Zähler;Datum;Stand\n" + "".join(f"1;1.1.25;{spelled(n)}\n" for n in numbers)
    for row, number in zip(tables.Table(text.encode(), COLUMNS), numbers, strict=True):
        assert row["value"] == number if isinstance(row, tables.Row) else row.option == "numbers"


def test_a_workbook_cannot_expand_entities():
    with zipfile.ZipFile(io.BytesIO(BOOK)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"<v>1.5</v>", b"<v>&x;</v>")
    parts["xl/worksheets/sheet1.xml"] = b'<!DOCTYPE w [<!ENTITY x "99">]>' + sheet
    with pytest.raises(Refused, match="beschädigt"):
        list(tables.Table(archive(**parts), COLUMNS))
