import pytest

from core import tables
from core.imports import importer as importers
from core.imports.importer import Importer, Switch
from core.models import Counter
from core.rights import Right


class Tallies(Importer):
    """Stores a number per name, in the simplest table there is."""

    key = "summen"
    title = "Summen"
    description = "Eine Zahl je Name."
    right = Right.PRICES
    columns = (
        tables.identifier("name", "Name", required=True),
        tables.number("count", "Anzahl", places=0, required=True),
    )
    switches = (Switch("double", "Verdoppeln", "store twice the number"),)

    def load(self, run):
        for row in run.rows():
            count = int(row["count"]) * (2 if "double" in run.switches else 1)
            tally, new = Counter.objects.get_or_create(
                series=f"test:{row['name']}", defaults={"last": count}
            )
            if tally.last != count:
                run.reject(row.number, f"{row['name']} steht schon anders da.", column="count")
            else:
                run.created += new
                run.unchanged += not new


@pytest.fixture
def importer(db, monkeypatch):
    monkeypatch.setitem(importers._importers, Tallies.key, Tallies())
    return importers.registered()[Tallies.key]


@pytest.fixture
def stored():
    def read():
        rows = Counter.objects.filter(series__startswith="test:")
        return {row.series.removeprefix("test:"): row.last for row in rows}

    return read
