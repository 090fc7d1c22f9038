import io
import json

import pytest
from django.core.management import CommandError, call_command

from core.imports import importer as importers
from core.imports.command import ImportCommand
from core.imports.spool import sorted_chunks
from core.models import AuditEntry, Import
from core.tables import Row

GOOD = "Name;Anzahl\na;1\nb;2\n"
BAD = "Name;Anzahl\na;1\nb;viele\na;3\n"


@pytest.fixture
def command(importer, tmp_path):
    """Returns the JSON and the message of a failure."""

    def run(text, *flags):
        path = tmp_path / "summen.csv"
        if text is not None:
            path.write_text(text)
        made, out, failure = ImportCommand(), io.StringIO(), ""
        made.importer = importer
        try:
            call_command(made, str(path), "--json", *flags, stdout=out)
        except CommandError as error:
            failure = str(error)
        return json.loads(out.getvalue()), failure

    return run


def test_the_same_file_twice_changes_nothing(command, stored):
    first, failure = command(GOOD)
    assert (first["created"], first["unchanged"], first["errors"], failure) == (2, 0, [], "")
    second, _ = command(GOOD)
    assert (second["created"], second["unchanged"]) == (0, 2)
    assert stored() == {"a": 1, "b": 2}
    assert AuditEntry.objects.get().subject == Import.objects.get()


def test_a_dry_run_counts_and_saves_nothing(command, stored):
    assert command(GOOD, "--dry-run")[0]["created"] == 2
    assert stored() == {}
    assert not Import.objects.exists()


def test_errors_keep_every_row_out(command, stored):
    result, failure = command(BAD)
    assert result["created"] == 0
    assert [(error["row"], error["message"]) for error in result["errors"]] == [
        (3, "Zeile 3, Spalte „Anzahl“: „viele“ ist keine Zahl."),
        (4, "Zeile 4, Spalte „Anzahl“: a steht schon anders da."),
    ]
    assert "„viele“ ist keine Zahl" in failure and "--good-rows" in failure
    assert stored() == {}


def test_good_rows_only(command, stored):
    result, failure = command(BAD, "--good-rows")
    assert (result["created"], len(result["errors"])) == (1, 2) and failure
    assert stored() == {"a": 1}


def test_an_ambiguous_number_names_its_flag(command, stored):
    assert "--numbers de" in command("Name;Anzahl\na;12.345")[1]
    command("Wer;Anzahl\na;12.345", "--numbers=de", "--map=Wer=Name", "--double")
    assert stored() == {"a": 24690}


@pytest.mark.parametrize(("text", "cause"), [(None, "gibt es nicht"), ("Name\na", "„Anzahl“")])
def test_a_refused_file_still_prints_json(command, text, cause):
    result, failure = command(text)
    assert result["errors"][0]["row"] is None
    assert cause in result["errors"][0]["message"] and cause in failure


def test_unread_columns_and_rows_are_named(command):
    result, _ = command("Name;Anzahl;Farbe\na;1;rot\nStand: heute")
    assert result["notes"] == ["Nicht gelesen, weil unbekannt: Spalte „Farbe“."]
    assert [skipped["row"] for skipped in result["skipped"]] == [3]


def test_a_hopeless_file_is_not_read_to_its_end(command, monkeypatch):
    monkeypatch.setattr(importers, "MAX_LISTED", 3)
    assert command("Name;Anzahl\n" + "a;x\n" * 9)[0]["error_count"] == 3


def test_sorted_chunks_keep_a_group_together():
    pairs = [("b", 2), ("a", 9), ("c", 1), ("b", 1), ("a", 1), ("a", 5)]
    rows = [Row(n, {"group": group, "place": place}) for n, (group, place) in enumerate(pairs)]
    chunks = sorted_chunks(rows, lambda row: (row["group"], row["place"]), 2)
    assert [[row.number for row in chunk] for chunk in chunks] == [[4, 5, 1], [3, 0], [2]]
