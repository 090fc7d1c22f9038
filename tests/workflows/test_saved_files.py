"""The annual bills' three files give the same data and invoices however they were saved."""

import csv
import io
import json
import re
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.db import transaction
from hypothesis import given, settings

from contracts.models import Contract
from core import tables
from core.errors import Refused
from core.imports.blanks import blank_workbook
from core.imports.operations import import_file
from meters.models import Installation, Reading
from meters.table_imports.fittings import MeterImporter
from meters.table_imports.readings import ReadingImporter
from tests.billing.test_bill_command import bill, comparable
from tests.core.tables.test_damage import EDITS, damaged
from workflows.takeover.importer import ContractImporter

IMPORTERS = {
    "contracts": ContractImporter(),
    "meters": MeterImporter(),
    "readings": ReadingImporter(),
}
TODAY = date(2026, 2, 1)
DAY = re.compile(r"(\d\d)\.(\d\d)\.(\d\d)(\d\d)")
NUMBER = re.compile(r"\d+(,\d+)?")


def text(rows, encoding="utf-8", **dialect):
    out = io.StringIO()
    csv.writer(out, **{"delimiter": ";", **dialect}).writerows(rows)
    return out.getvalue().encode(encoding)


def each(rows, change):
    return [rows[0], *([change(cell) for cell in row] for row in rows[1:])]


def international(cell):
    return cell.replace(",", ".") if NUMBER.fullmatch(cell) else DAY.sub(r"\3\4-\2-\1", cell)


def with_thousands(cell):
    return re.sub(r"^([1-9]\d?)(\d{3})$", r"\1.\2", cell)


def as_excel_takes_it(cell):
    if DAY.fullmatch(cell):
        return datetime.strptime(cell, "%d.%m.%Y")
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else cell or None


def workbook(rows, keep_zeros=False):
    book = openpyxl.Workbook()
    book.active.append(["Bitte nichts löschen"])
    sheet = book.create_sheet("Daten")
    for row in [["Bestand"], [], *each(rows, as_excel_takes_it)]:
        sheet.append([None, *row])
    for row, texts in zip(sheet.iter_rows(min_row=4, min_col=2), rows[1:], strict=True):
        for cell, typed in zip(row, texts, strict=True):
            if keep_zeros and re.fullmatch(r"0\d+", typed):
                cell.number_format = "0" * len(typed)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def as_report(rows):
    headings = [re.sub("(kW)", r"(\1)", heading).upper() + " " for heading in rows[0]]
    return text([["Stadtwerke"], ["Stand:", "01.02.2026"], [], headings, *rows[1:], ["Summe"]])


WAYS = {
    "windows": lambda rows: text(rows, "cp1252"),
    "unicode text": lambda rows: text(rows, "utf-16", delimiter="\t"),
    "commas": lambda rows: text(rows, "utf-8-sig", delimiter=",", quoting=csv.QUOTE_ALL),
    "international": lambda rows: text(each(rows, international), delimiter=","),
    "thousands": lambda rows: text(each(rows, with_thousands)),
    "short years": lambda rows: text(each(rows, lambda cell: DAY.sub(r"\1.\2.\4", cell))),
    "lost zeros": lambda rows: text(each(rows, lambda cell: re.sub(r"^0+(?=\d{4})", "", cell))),
    "backwards": lambda rows: text(row[::-1] for row in [rows[0], *rows[:0:-1]]),
    "spaced words": lambda rows: text([[h.replace("kW", "K W") for h in rows[0]], *rows[1:]]),
    "report": as_report,
    "workbook": workbook,
    "formatted workbook": lambda rows: workbook(rows, keep_zeros=True),
}
WITHOUT_ZEROS = ("lost zeros", "workbook")


@pytest.fixture
def load(examples, cases, tmp_path):
    def run(name, save=text):
        with (cases / "annual-bills" / f"{name}.csv").open(encoding="utf-8") as stream:
            rows = list(csv.reader(stream, delimiter=";"))
        path = tmp_path / name
        path.write_bytes(save(rows))
        return import_file(IMPORTERS[name], path, actor=None, today=TODAY)

    return run


def stored():
    contracts = Contract.objects.values_list(
        *("number", "supply_start", "supply_end", "supply_point__number", "supply_point__street"),
        *(f"customer__{name}" for name in ("number", "name", "kind", "street", "postcode", "city")),
        *(f"conditions__{name}" for name in ("tariff__code", "capacity_kw", "hot_water_kw")),
        *("conditions__return_temperature", "supply_point__building_type"),
    )
    meters = Installation.objects.values_list(
        *("meter__number", "supply_point__number", "meter__unit", "meter__size", "first_day"),
        *("opening_value", "removed_on", "closing_value"),
    )
    readings = Reading.objects.values_list("installation__meter__number", "day", "value", "state")
    return {*contracts, *meters, *readings}


def unpadded(rows):
    return {(row[0].lstrip("0"), *row[1:]) for row in rows}


def test_every_way_of_saving_gives_the_same_data_and_invoices(load, cases):
    expected = json.loads((cases / "annual-bills" / "expected.json").read_text())
    keys = expected[0].keys()
    found = {}
    for way, save in {"clean": text, **WAYS}.items():
        with transaction.atomic():
            assert [load(name, save).created for name in IMPORTERS] == [7, 7, 8], way
            found[way] = stored()
            assert [load(name).unchanged for name in IMPORTERS] == [7, 7, 8], way
            made = [one for year in (2023, 2024, 2025) for one in bill(year)["invoices"]]
            transaction.set_rollback(True)
        assert found[way] == (unpadded if way in WITHOUT_ZEROS else set)(found["clean"]), way
        made.sort(key=lambda one: one["contract"])
        assert [comparable(i, keys) for i in made] == [comparable(i, keys) for i in expected], way
    assert ("00410001", date(2024, 12, 31), Decimal("412.345"), "accepted") in found["clean"]


def test_a_reading_that_the_file_does_not_settle_is_not_guessed(load):
    load("contracts"), load("meters")
    [error] = load("readings", lambda rows: text(each(rows[:4], international))).errors
    assert error.message.startswith("Zeile 2, Spalte „Stand“: „412.345“ ist mehrdeutig")
    assert not Reading.objects.exists()


def test_damaged_files_are_imported_or_refused_whole(load):
    def check(name):
        @settings(max_examples=25)
        @given(EDITS)
        def damage(edits):
            with transaction.atomic():
                try:
                    saved = load(name, lambda rows: damaged(text(rows), edits)).saved
                except Refused:
                    saved = False
                assert saved or stored() == before
                transaction.set_rollback(True)

        before = stored()
        damage()

    for name in IMPORTERS:
        check(name)
        load(name)


@pytest.mark.parametrize("importer", IMPORTERS.values(), ids=IMPORTERS)
def test_every_column_is_found_by_each_of_its_names(importer):
    for column in importer.columns:
        for name in (column.label, *column.synonyms):
            [heading] = tables.Table(f'"{name}";\n'.encode(), importer.columns).layout.headings
            assert heading.column is column, name
    blank = tables.Table(blank_workbook(importer.columns), importer.columns)
    assert (blank.layout.recognised, list(blank)) == (len(importer.columns), [])
