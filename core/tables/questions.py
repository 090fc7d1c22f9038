"""What a table leaves open. A page asks it; a command names the flag that answers it."""

from collections.abc import Sequence
from dataclasses import dataclass

from core import german
from core.errors import Refused
from core.tables.columns import Column


@dataclass(frozen=True)
class ValueQuestion:
    """Asks for one value for all rows that have none, or for the cell of one `row`."""

    column: Column
    text: str
    suggestion: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    required: bool = True
    row: int | None = None
    option = "set"

    @property
    def name(self) -> str:
        """As `Options.values` has it."""
        return f"{self.column.label}@{self.row}" if self.row else self.column.label

    @property
    def flags(self) -> str:
        return f'--set "{self.name}={self.suggestion or "…"}"'


@dataclass(frozen=True)
class MissingColumn(ValueQuestion):
    """The file may also have it under a heading that is unknown."""

    option = "map"

    @property
    def flags(self) -> str:
        return f'--map "Überschrift={self.column.label}" oder {super().flags}'


@dataclass(frozen=True)
class MeaningQuestion:
    """One heading could be several columns."""

    heading: str
    columns: tuple[Column, ...]
    option = "map"
    required = True

    @property
    def text(self) -> str:
        meanings = german.listed((f"„{column.label}“" for column in self.columns), "oder")
        return f"Die Spalte „{self.heading}“ kann {meanings} bedeuten. Was ist gemeint?"

    @property
    def flags(self) -> str:
        targets = [*(column.label for column in self.columns), ""]
        return german.listed((f'--map "{self.heading}={target}"' for target in targets), "oder")


@dataclass(frozen=True)
class RivalsQuestion:
    """Several headings mean one column, which is named `target`."""

    headings: tuple[str, ...]
    target: str
    option = "map"
    required = True

    @property
    def text(self) -> str:
        names = german.listed(f"„{heading}“" for heading in self.headings)
        count = "beide" if len(self.headings) == 2 else "alle"
        return f"Die Spalten {names} bedeuten {count} „{self.target}“. Welche gilt?"

    @property
    def flags(self) -> str:
        flags = (f'--map "{heading}={self.target}"' for heading in self.headings)
        return german.listed(flags, "oder")


Question = ValueQuestion | MeaningQuestion | RivalsQuestion


class OpenQuestions(Refused):
    """The file cannot be read until these are answered."""

    def __init__(self, questions: Sequence[Question], message: str = "") -> None:
        text = message or " ".join(question.text for question in questions)
        super().__init__(text, field=questions[0].option)
        self.questions = questions


class Unanswered(Refused):
    """A row lacks a value that `--set` can give. `field` is the column's key."""
