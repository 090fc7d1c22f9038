"""The points of a protocol, and what keeps an installation from going into service."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from core import german
from core.errors import Refused

OK, DEFECT, SKIPPED = "ok", "defect", "skipped"
RESULTS = {OK: "in Ordnung", DEFECT: "Mangel", SKIPPED: "entfällt"}
SIGNERS = {"installer": "Fachbetrieb", "supplier": "Versorger", "customer": "Kunde"}

BONDING = "Potentialausgleich angeschlossen"
"""On every protocol, whatever a network's checklist says."""


class NotFitForService(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Check:
    label: str
    is_safety: bool


def checklist(
    safety: Sequence[str], others: Sequence[str], open_defects: Iterable[Check] = ()
) -> list[Check]:
    """Defects from earlier visits are checked again."""
    points = dict.fromkeys([*safety, BONDING], True)
    for check in (*(Check(label, False) for label in others), *open_defects):
        points[check.label] = check.is_safety or points.get(check.label, False)
    return [Check(label, is_safety) for label, is_safety in points.items()]


def require_fit(
    checks: Sequence[Check], results: Mapping[str, str], safety_defects: Sequence[str]
) -> None:
    if unanswered := [f"„{one.label}“" for one in checks if not results.get(one.label)]:
        raise NotFitForService(f"Noch nicht geprüft: {german.listed(unanswered)}.", field="outcome")
    unsafe = [one.label for one in checks if one.is_safety and results[one.label] != OK]
    if faults := [f"„{label}“" for label in (*unsafe, *safety_defects)]:
        raise NotFitForService(
            "Mit einem Sicherheitsmangel darf die Anlage nicht in Betrieb gehen (§ 14 Abs. 2 "
            f"AVBFernwärmeV). Beanstandet: {german.listed(faults)}.",
            field="outcome",
        )
