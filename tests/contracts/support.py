from datetime import date

from contracts.queries import facts_of
from core import documents, pdf
from core.periods import Period

D = date.fromisoformat
TODAY = D("2026-12-20")
NOW = {"today": TODAY, "actor": None}


def words(document):
    return pdf.text(documents.read(document))


def dated(contract, name):
    """Each first day in 2026 and 2027 with the value that the bill uses from then."""
    stretches = facts_of(contract).stretches(Period(D("2026-01-01"), D("2027-12-31")))
    return [(part.first.isoformat(), getattr(row, name)) for part, row in stretches]
