from datetime import date
from decimal import Decimal

import pytest

from core.imports.operations import import_file
from meters.models import Installation, Meter, Reading
from meters.table_imports.fittings import MeterImporter
from meters.table_imports.readings import ReadingImporter
from tests.core.factories import make_user
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supplier, make_supply_point

METERS = "Abnahmestelle;Zählernummer;Größe;Einheit;Einbau;Einbaustand;Ausbau;Ausbaustand\n"
READINGS = "Zählernummer;Datum;Stand\n"


@pytest.fixture
def load(db, tmp_path):
    def run(importer, text, actor=None, **options):
        path = tmp_path / "datei.csv"
        path.write_text(text)
        return import_file(importer(), path, actor=actor, today=date(2026, 1, 15), **options)

    return run


@pytest.fixture
def installation(db):
    return make_installation(number="00410001", supply_point=make_supply_point(number="A-1"))


def causes(result):
    return [(error.row, error.column) for error in result.errors]


def test_an_exchange_in_any_order_and_twice(load):
    make_supply_point(number="0042")
    text = METERS + "42;02;2,5;kwh;09.10.2025;3;;\n0042;01;1,5;MWh;1.1.25;0,012;09.10.2025;5,870\n"
    assert load(MeterImporter, text).created == 2
    old, new = Installation.objects.order_by("installed_on")
    assert (old.opening_value, old.closing_value) == (Decimal("0.012"), Decimal("5.87"))
    assert (new.replaces, new.first_day, new.meter.unit) == (old, date(2025, 10, 10), "kWh")
    again = load(MeterImporter, text.replace(";01;", ";1;"))
    assert (again.created, again.unchanged, Meter.objects.count()) == (0, 2, 2)


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("A-9;7;;kWh;01.01.2025;0;;", "Abnahmestelle", "„A-9“ ist unbekannt"),
        ("A-1;7;;Liter;01.01.2025;0;;", "Einheit", "Möglich ist kWh, MWh, GJ oder m³"),
        ("A-1;00410001;;MWh;01.01.2024;0;;", "Einheit", "zählt in kWh"),
        ("A-1;00410001;;kWh;01.01.2024;5;;", "Einbaustand", "Einbaustand 0"),
        ("A-1;7;;kWh;01.01.2025;9;01.06.2025;5", "Ausbaustand", "9"),
    ],
)
def test_a_bad_meter_row_keeps_the_others_out(load, installation, row, column, cause):
    result = load(MeterImporter, f"{METERS}A-1;8;;kWh;01.01.2025;0;;\n{row}\n")
    assert causes(result) == [(3, column)] and cause in result.errors[0].cause
    assert Meter.objects.count() == 1


def test_readings_in_any_order_and_twice(load, installation):
    text = READINGS + "410001;31.12.2025;19.000,5\n00410001;31.12.2024;10.000\n"
    assert load(ReadingImporter, text).created == 2
    values = Reading.objects.order_by("day").values_list("value", flat=True)
    assert list(values) == [10000, Decimal("19000.5")]
    again = load(ReadingImporter, text)
    assert (again.created, again.unchanged) == (0, 2)


@pytest.mark.parametrize(
    ("rows", "place", "cause"),
    [
        ("00410001;31.12.2025;9000", (2, "Stand"), "10.000"),
        ("00410001;30.06.2024;11000", (2, "Stand"), "10.000"),
        ("00410001;31.12.2025;12000\n00410001;30.06.2025;15000", (2, "Stand"), "15.000"),
        ("00410001;31.12.2024;10001", (2, "Stand"), "schon einen anderen Stand"),
        ("00410001;31.12.2025;20000\n99;31.12.2025;1", (3, "Zählernummer"), "99 gibt es nicht"),
        ("00410001;31.12.2026;20000", (2, "Datum"), "Zukunft"),
    ],
)
def test_a_bad_reading_names_its_cause(load, installation, rows, place, cause):
    make_reading(installation, date(2024, 12, 31), Decimal(10000))
    result = load(ReadingImporter, READINGS + rows)
    assert causes(result) == [place] and cause in result.errors[0].cause
    assert Reading.objects.count() == 1


def test_a_confirmed_overflow(load, installation):
    make_reading(installation, date(2024, 12, 31), Decimal(95000))
    result = load(
        ReadingImporter, READINGS + "00410001;31.12.2025;4000", switches=["confirm_overflow"]
    )
    assert result.created == 1
    assert Reading.objects.get(day__year=2025).carry == 100_000


def test_a_unit_in_the_heading_is_converted(load, installation):
    load(ReadingImporter, "Zähler;Datum;Stand (MWh)\n00410001;31.12.2024;12,5\n")
    assert Reading.objects.get().value == 12500


def test_another_suppliers_meters_and_supply_points_are_unknown(load, installation):
    stranger = make_user(suppliers=[make_supplier()])
    readings = load(ReadingImporter, READINGS + "00410001;31.12.2024;5", actor=stranger)
    meters = load(MeterImporter, METERS + "A-1;7;;kWh;01.01.2025;0;;", actor=stranger)
    assert causes(readings) + causes(meters) == [(2, "Zählernummer"), (2, "Abnahmestelle")]
