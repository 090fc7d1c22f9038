"""Backups made by released versions, on SQLite, must restore in this one on either database."""

import json

import pytest

from office.maintenance.backup import archive
from tests.operation.rig.site import Site
from tests.operation.stored import FACTS, FOLDER
from tests.processes import empty_database

STORED = sorted(FOLDER.glob("*.tar.gz"))


@pytest.fixture(scope="module", params=STORED, ids=lambda path: path.name)
def restored(request, tmp_path_factory):
    """Into a database that a still later version has migrated already."""
    with empty_database() as database:
        site = Site(tmp_path_factory.mktemp("restored"), RIG_LATER_VERSION="1", **database)
        site.run("migrate", "--skip-checks")
        site.run("restore", request.param)
        facts = request.param.with_name(request.param.name.replace(".tar.gz", ".json"))
        yield site, json.loads(facts.read_text())


def test_there_is_a_stored_installation():
    assert STORED


def test_its_tariffs_still_give_the_bills_that_it_issued(restored):
    site, _ = restored
    bills = json.loads(site.python("from tests.operation.rig import steps; steps.bills_anew()"))
    assert len(bills) >= 5
    for number, (issued, anew) in bills.items():
        assert issued and anew == issued, number


def test_it_migrates_verifies_and_moves_on_to_sqlite(restored, tmp_path):
    site, facts = restored
    first, second = tmp_path / "first.tar.gz", tmp_path / "second.tar.gz"

    # The later version's migration ran after the rows were loaded.
    assert site.ask("SELECT invoices FROM later_census") >= len(facts["invoices"]) > 0
    check = f"call('verify', stdout=StringIO()); call('backup', '{first}', stdout=StringIO())"
    prelude = "from io import StringIO; from django.core.management import call_command as call"
    assert json.loads(site.python(f"{prelude}; {check}; {FACTS}; steps.open_pages()")) == facts

    blank = Site(tmp_path / "sqlite", RIG_LATER_VERSION="1")
    blank.python(f"{prelude}; call('restore', '{first}'); call('backup', '{second}')")
    assert list(archive.unpack(second))[1:] == list(archive.unpack(first))[1:]
