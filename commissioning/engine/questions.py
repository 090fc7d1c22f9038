"""A form as data, so that its page, its check and its PDF ask the same things."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from core import german

Sort = Literal["text", "long", "number", "count", "date", "choice", "tick", "email", "postcode"]

YES_NO = {"yes": "ja", "no": "nein"}
TICKED = "on"


@dataclass(frozen=True)
class Question:
    name: str
    label: str
    sort: Sort = "text"
    required: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    hint: str = ""
    unless: tuple[str, str] | None = None
    """Another question's answer that lifts `required`."""
    most: int = 100
    """The highest number, or the longest text."""

    def is_required(self, texts: Mapping[str, str]) -> bool:
        return self.required and not (self.unless and texts.get(self.unless[0]) == self.unless[1])


@dataclass(frozen=True)
class Group:
    title: str
    questions: tuple[Question, ...]
    folded: bool = False
    """Rarely needed: closed on the page, and left out of a filled PDF, while it is empty."""


def as_text(value: object) -> str:
    """A checked answer as it is stored, which is also how the form takes it."""
    if isinstance(value, bool):
        return TICKED if value else ""
    if isinstance(value, Decimal):
        return german.typed(value)
    if isinstance(value, date):
        return german.day(value)
    return "" if value is None else str(value)


@dataclass(frozen=True)
class Answers:
    """Reads checked answers. A draft holds whatever was typed, and is never read this way."""

    texts: Mapping[str, str]

    def __getitem__(self, name: str) -> str:
        return self.texts.get(name, "")

    def number(self, name: str) -> Decimal | None:
        return Decimal(self[name].replace(",", ".")) if self[name] else None

    def count(self, name: str) -> int | None:
        return int(self[name]) if self[name] else None

    def day(self, name: str) -> date | None:
        return datetime.strptime(self[name], "%d.%m.%Y").date() if self[name] else None


def questions_of(groups: tuple[Group, ...]) -> Iterator[Question]:
    return (question for group in groups for question in group.questions)
