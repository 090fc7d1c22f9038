"""What an import did, or would do."""

from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any, Self

from core import german
from core.errors import Refused
from core.tables import RowError
from core.tables.questions import OpenQuestions

MAX_LISTED = 10_000
OPTIONS = {
    "numbers": "--numbers de (1.234,56) oder --numbers en (1234.56)",
    "dates": "--dates dmy (Tag zuerst) oder --dates mdy (Monat zuerst)",
    "encoding": "--encoding NAME",
    "sheet": "--sheet NAME",
    "map": '--map "Überschrift=Spalte"',
    "set": '--set "Spalte=Wert"',
}
"""The options that an error can name, and how the command line takes each."""


@dataclass(frozen=True)
class Figure:
    """Something that one kind of import adds up, such as a statement's credits.

    A list holds dicts, each with a "message", and is shown entry by entry.
    """

    key: str
    label: str
    value: Any
    shown: str

    @classmethod
    def of(cls, key: str, label: str, value: Any) -> Self:
        if isinstance(value, list):
            return cls(key, label, value, german.number(len(value)))
        if isinstance(value, Decimal):
            return cls(key, label, f"{value:f}", german.euro(value))
        return cls(key, label, value, german.number(value) if type(value) is int else str(value))

    @property
    def messages(self) -> list[str]:
        return [entry["message"] for entry in self.value] if isinstance(self.value, list) else []


@dataclass
class Result:
    """`created` is 0 where errors keep everything out; `importable` counts the good rows anyway."""

    dry_run: bool = False
    saved: bool = False
    created: int = 0
    importable: int = 0
    unchanged: int = 0
    error_count: int = 0
    skipped_count: int = 0
    errors: list[RowError] = field(default_factory=list)
    skipped: list[RowError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    links: list[tuple[str, str]] = field(default_factory=list)

    @property
    def summary(self) -> str:
        errors = german.counted(self.error_count, "Fehler", "Fehler")
        counts = f"{german.number(self.created)} neu, {german.number(self.unchanged)} unverändert"
        if self.error_count:
            counts += f", {errors}"
        if self.skipped_count:
            counts += f", {german.number(self.skipped_count)} übersprungen"
        if self.saved:
            return f"Importiert: {counts}."
        if self.error_count and not self.created:
            return f"Die Datei enthält {errors}. Es wurde nichts gespeichert."
        return f"Geprüft: {counts}. Es wurde nichts gespeichert."

    def as_json(self) -> dict[str, Any]:
        return {
            "created": self.created,
            "unchanged": self.unchanged,
            "errors": [_as_json(error) for error in self.errors],
            "error_count": self.error_count,
            "skipped": [_as_json(skipped) for skipped in self.skipped],
            "notes": self.notes,
            "saved": self.saved,
            **{figure.key: figure.value for figure in self.figures},
        }

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> Self:
        result = cls(**stored)
        result.errors = [RowError(**error) for error in stored["errors"]]
        result.skipped = [RowError(**skipped) for skipped in stored["skipped"]]
        result.figures = [Figure(**figure) for figure in stored["figures"]]
        return result

    @classmethod
    def refused(cls, refusal: Refused, *, dry_run: bool) -> Self:
        """For a file that is wrong as a whole. Each open question is an error of its own."""
        option = refusal.field if refusal.field in OPTIONS else None
        errors = [RowError(None, "", refusal.message, option or "")]
        if isinstance(refusal, OpenQuestions):
            errors = [RowError(None, "", q.text, q.option, q.flags) for q in refusal.questions]
        return cls(dry_run, error_count=len(errors), errors=errors)


def _as_json(error: RowError) -> dict[str, Any]:
    option = {"option": f"--{error.option}"} if error.option else {}
    message = f"{error.message} Option: {error.flags}" if error.flags else error.message
    return {"row": error.row, "column": error.column or None, "message": message, **option}
