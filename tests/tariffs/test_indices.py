import contextlib
import json
from datetime import date
from decimal import Decimal as D
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from core.errors import Refused
from tariffs.genesis.reader import is_genesis, read_genesis
from tariffs.models import Series, SeriesValue
from tests.tariffs import downloads
from tests.tariffs.factories import make_series

LAYOUTS = {
    "classic": downloads.CLASSIC.encode("utf-8-sig"),
    "latin-1": downloads.CLASSIC.encode("latin-1"),
    "year on every row": downloads.CLASSIC.replace("\n;Dez", "\n2024;Dez").encode(),
    "empty first column": (";" + downloads.CLASSIC.replace("\n", "\n;")).encode(),
    "flat": downloads.FLAT.encode(),
    "old flat": downloads.OLD_FLAT.encode(),
    "zip": downloads.zipped(downloads.FLAT),
    "xlsx": downloads.workbook(),
}


def found(content):
    download = read_genesis(content)
    assert not download.faults
    return {(one.code, f"{one.start:%Y-%m}", one.base_year): one.value for one in download.values}


@pytest.fixture
def run(db, tmp_path):
    def import_indices(content, *flags):
        path, out = tmp_path / "werte.csv", StringIO()
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with contextlib.suppress(CommandError):
            call_command("import_indices", path, "--json", *flags, stdout=out)
        return json.loads(out.getvalue())

    return import_indices


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_series(layout):
    assert is_genesis(LAYOUTS[layout])
    assert found(LAYOUTS[layout]) == {
        ("61111-WAERMEINDEX", "2024-11", 2020): D("150.0"),
        ("61111-WAERMEINDEX", "2024-12", 2020): D("151.5"),
        ("61111-WAERMEINDEX", "2025-01", 2020): D("149.9"),
    }


def test_an_english_wide_table_keeps_the_offices_codes():
    assert found(downloads.WIDE.encode()) == {
        ("GP19-353", "2024-12", 2021): D("180.1"),
        ("GP19-353", "2025-01", 2021): D("181.125"),
        ("GP19-1101", "2024-12", 2021): D(101),
    }


def test_quarters_years_and_products_across_the_top():
    quarters = "Tabelle: 62221-0002\nLohn (2020=100)\n;;WZ08-D\n;;Energie\n2024;4. Quartal;111,1\n"
    assert found(quarters.encode()) == {("WZ08-D", "2024-10", 2020): D("111.1")}
    years = "Tabelle: 62361-0033\nVerdienst (EUR)\n;;2023;2024\nWZ08-D;Energie;32,50;34\n"
    assert [(v.frequency, v.start.year, v.value) for v in read_genesis(years.encode()).values] == [
        ("annual", 2023, D("32.5")),
        ("annual", 2024, D(34)),
    ]


def test_a_second_download_changes_nothing_and_a_revision_keeps_the_old_value(run):
    assert run(LAYOUTS["classic"], "--dry-run")["created"] == 3
    assert not Series.objects.exists()
    run(LAYOUTS["classic"])
    again = run(LAYOUTS["zip"])
    assert (again["created"], again["unchanged"]) == (0, 3)
    assert run(downloads.FLAT.replace("149,9", "150,2"))["revised"] == 1
    revisions = SeriesValue.objects.filter(start=date(2025, 1, 1)).order_by("revision")
    assert [row.value for row in revisions] == [D("149.9"), D("150.2")]


def test_other_statistics_and_base_years_never_overwrite_a_series(run):
    series = make_series("GP19-353", {"2025-03": "180"}, base_year=2021, genesis_table="61241-0004")
    run(downloads.product("GP19-353", "90,0", statistic="61411"))
    run(downloads.product("GP19-353", "91,0", time="DINSG;Deutschland;DG;Deutschland"))
    assert "verketten" in run(downloads.product("GP19-353", "99,0", base=2025))["notes"][0]
    assert set(series.values.values_list("base_year", "value")) == {(2021, 180), (2025, 99)}
    codes = set(Series.objects.values_list("code", flat=True))
    assert codes == {"GP19-353", "61411-GP19-353", "GP19-353-JAHR"}


def test_a_plain_table_with_every_kind_of_period(run):
    make_series("M", base_year=2021)
    rows = "M;2025-03;117,4\nm;01.04.2025;118\nM;Mai 25;119\nQ;2025-Q2;1\nJ;2025;1.234,5"
    rows += "\nT;2025-03-15;24,74"
    assert run(f"Reihe;Zeitraum;Wert\n{rows}\n")["created"] == 6
    stored = SeriesValue.objects.values_list("series__frequency", "start", "base_year", "value")
    assert set(stored) == {
        ("monthly", date(2025, 3, 1), 2021, D("117.4")),
        ("monthly", date(2025, 4, 1), 2021, 118),
        ("monthly", date(2025, 5, 1), 2021, 119),
        ("quarterly", date(2025, 4, 1), 0, 1),
        ("annual", date(2025, 1, 1), 0, D("1234.5")),
        ("dated", date(2025, 3, 15), 0, D("24.74")),
    }


@pytest.mark.parametrize(
    ("content", "row", "message"),
    [
        ("Reihe;Zeitraum;Wert\nA;2025-01;1\nA;2025-13;2\n", 3, "„2025-13“ ist kein Zeitraum"),
        ("Reihe;Zeitraum;Wert\nA;2025-01;1\nA;2025;2\n", 3, "wird monatlich geführt"),
        ("Reihe;Zeitraum;Wert\nA;2025-01;1\nA;2025-01;2\n", 3, "in Zeile 2 einen anderen Wert"),
        ("Reihe;Zeitraum;Wert\nA;2025-01;1.234\n", 2, "mehrdeutig"),
        (downloads.CLASSIC.replace("151,5", "15l,5"), 7, "„15l,5“ ist keine Zahl"),
        (downloads.CLASSIC.replace("Dezember;", "Dezember;;"), 7, "passen nicht"),
        (downloads.CLASSIC.split("9,9")[0], 8, "bricht mitten in dieser Zeile ab"),
        (downloads.CLASSIC.replace("Dezember", "Dezmber"), 7, "eindeutiger Zeitraum"),
        (downloads.FLAT.replace("MONAT12", "MONAT13"), 8, "weder ein Monat"),
        ('{"Status": {"Code": 104, "Content": "Nichts da"}}', None, "eine Meldung: Nichts da"),
        (LAYOUTS["zip"][:-30], None, "beschädigt"),
    ],
    ids=range(11),
)
def test_a_faulty_file_names_row_and_cause_and_saves_nothing(run, content, row, message):
    error = run(content)["errors"][0]
    assert error["row"] == row
    assert message in error["message"]
    assert not Series.objects.exists()


@pytest.mark.parametrize(
    "content", [*LAYOUTS.values(), downloads.WIDE.encode()], ids=[*LAYOUTS, "wide"]
)
@given(
    at=st.floats(0, 1),
    cut=st.sampled_from([0, 1, 5, 40, 10_000]),
    junk=st.sampled_from([b"", b";", b"\n", b'"', b"\0", b"9", b";;;\n", b"2024"])
    | st.binary(max_size=3),
)
def test_a_damaged_download_is_read_or_refused(content, at, cut, junk):
    position = int(at * len(content))
    damaged = content[:position] + junk + content[position + cut :]
    is_genesis(damaged)
    with contextlib.suppress(Refused):
        assert all(one.code and one.value.is_finite() for one in read_genesis(damaged).values)
