"""Checks that the stored data still holds together."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from billing.account.checks import account_faults
from core import german
from office.maintenance import faults
from office.maintenance.snapshot import snapshot
from payments.checks import bank_faults

_MOST_LISTED = 100

CHECKS: list[tuple[str, str, Callable[[], Iterator[str]]]] = [
    ("numbering", "Lückenlose Rechnungsnummern", faults.numbering_faults),
    ("invoices", "Inhalt der Rechnungen", faults.content_faults),
    ("documents", "Prüfsummen der Dokumente", faults.document_faults),
    ("accounts", "Salden der Kundenkonten", account_faults),
    ("bank", "Bankumsätze, Lastschriften und Erstattungen", bank_faults),
    ("periods", "Überschneidungen von Zeiträumen", faults.period_faults),
    ("triggers", "Schreibschutz der Datenbank", faults.trigger_faults),
]


@dataclass(frozen=True)
class Finding:
    check: str
    title: str
    fault_count: int
    faults: list[str]
    """The first ones."""

    def lines(self, most: int = _MOST_LISTED) -> Iterator[str]:
        verdict = f"{german.number(self.fault_count)} Fehler" if self.fault_count else "in Ordnung"
        yield f"{self.title}: {verdict}"
        listed = self.faults[:most]
        yield from (f"– {fault}" for fault in listed)
        if more := self.fault_count - len(listed):
            yield f"– und {german.number(more)} weitere"


def verify(report: Callable[[int, int, str], None] = lambda *_: None) -> list[Finding]:
    """Reads one snapshot, so work can go on meanwhile. Changes nothing."""
    findings = []
    with snapshot():
        for done, (check, title, find) in enumerate(CHECKS):
            report(done, len(CHECKS), f"{title} …")
            found = find()
            listed = list(islice(found, _MOST_LISTED))
            findings.append(Finding(check, title, len(listed) + sum(1 for _ in found), listed))
    return findings
