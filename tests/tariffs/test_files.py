import contextlib
import re
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.files import read_file, write_file
from tariffs.models import Price, Series, Tariff
from tests.networks.factories import make_network

DOCS = (Path(__file__).parents[2] / "docs" / "tariff-file.md").read_text("utf-8")


@pytest.fixture
def load(db, tmp_path):
    def run(text, *flags):
        (tmp_path / "tarif.yaml").write_text(text, "utf-8")
        call_command("load_tariff", tmp_path / "tarif.yaml", *flags, stdout=StringIO())

    return run


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_alike(invented_file, encoding):
    text = invented_file.replace("−", "-")
    assert read_file(text.replace("\n", "\r\n").encode(encoding)) == read_file(text.encode())


def test_writing_keeps_every_value_and_its_places(invented_file):
    file = read_file(invented_file.replace("Erfunden.", "'no: 1e3 # null'").encode())
    assert read_file(write_file(file).encode()) == file
    assert "netto: 9,000\n" in write_file(file)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("L/L0)", "L/L0", "Version 01.01.2024, Bestandteil LP, Formel: Die Klammer an Stelle 7"),
        ("L/L0)", "K/L0)", "Bestandteil LP: „K“ ist weder"),
        ("basis: 21", "basiss: 21", "Index L: Die Angabe „basiss“ gibt es nicht"),
        (", basis: 21", "", "L hat keinen Basiswert"),
        ("netto: 310", "netto: 1.310", "„1.310“ ist nicht eindeutig"),
        ("bis: 100", "bis: 20", "Preisstufe 2: Die Grenzen müssen"),
        ("[1, 3]", "[1]", "Nötig sind 2 Gewichte"),
        ("01.07.\n    rundung_g", "29.02.\n    rundung_g", "kein Tag im Jahr"),
        ("kuerzel: SU", "kuerzel: AP", "AP ist schon vergeben"),
        ("umlage: ja", "umlage: ja\n    umlage: nein", "„umlage“ steht zweimal"),
        ("  tageszaehlung", "\ttageszaehlung", "Zeile 12: Die Datei ist kein gültiges YAML"),
        ("Erfunden.", "!!python/name:os.getcwd", "Zeile 5: Verweise"),
        ("Erfunden.", "[&a [1], *a]", "Verweise"),
        ("Erfunden.", "[" * 50, "zu tief"),
        pytest.param("Erfunden.", "x" * 500_000, "höchstens 500 kB", id="large"),
        ("format: 1", "format: 2", "format: 1"),
        ("netz: moorbach", "netz: anderswo", "Das Netz „anderswo“ gibt es nicht"),
        ("reihe: LOHN", "reihe: GEHALT", "„GEHALT“ ist nicht angelegt"),
        ("-1, basisjahr: 2015", "-1", "Nennen Sie bei H das Basisjahr"),
        ("4.00; 3.00", "4.00", "LP ab 01.01.2024: Nötig sind 2 Preise"),
        ("SU, ab: 2024-03-15", "SU, ab: 2024-03-14", "am 14.03.2024 nicht berechnet"),
    ],
)
def test_a_faulty_file_names_the_place_and_saves_nothing(load, invented_file, old, new, message):
    make_network(code="moorbach")
    assert old in invented_file
    with pytest.raises(CommandError, match=re.escape(message)):
        load(invented_file.replace(old, new))
    assert not (Tariff.objects.exists() or Series.objects.exists() or Price.objects.exists())


def test_an_export_loads_again_but_never_changes_a_released_price(moorbach, load):
    out, before = StringIO(), list(Price.objects.values())
    call_command("export_tariff", "moorbach", stdout=out)
    load(out.getvalue())
    with pytest.raises(CommandError, match="mit anderen Zahlen freigegeben"):
        load(out.getvalue().replace("9,000", "9,100"))
    assert list(Price.objects.values()) == before


def test_the_documented_example_loads_and_every_key_is_documented(load):
    example = DOCS.split("```yaml\n")[1].split("```")[0]
    network = make_network().code
    load(example, "--network", network, "--dry-run")
    assert not Tariff.objects.exists()
    load(example, "--network", network)
    assert all(one.content.derivation for one in Price.objects.filter(component="AP"))
    for record in (codec.COMPONENT, codec.INPUT, codec.ROW, codec.SUB_FORMULA):
        assert [field.key for field in record.fields if f"`{field.key}`" not in DOCS] == []


@given(st.integers(0, 1700), st.integers(0, 30), st.text(":-[]{}\n ,;'\"\\0x9?&*!\0", max_size=4))
def test_a_damaged_file_is_read_or_refused(invented_file, at, cut, junk):
    with contextlib.suppress(Refused):
        file = read_file((invented_file[:at] + junk + invented_file[at + cut :]).encode())
        assert read_file(write_file(file).encode()) == file
