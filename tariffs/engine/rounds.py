"""A price round: every component of a tariff on one day, with its old and its new price."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction

from core.money import rounded
from tariffs.engine.book import Derivation, History, PriceBook, Released
from tariffs.engine.derivation import NotComputable, Sources, derive
from tariffs.engine.terms import Row


class Status(Enum):
    RELEASED = auto()
    """It has its price from this day."""
    DUE = auto()
    """It needs one."""
    OPTIONAL = auto()
    """It follows no formula, so it may change on any day."""
    UNCHANGED = auto()
    """Its formula does not adjust it on this day."""


@dataclass(frozen=True, slots=True)
class Position:
    history: History
    day: date
    status: Status
    released: Released | None = None
    derivation: Derivation | None = None
    causes: tuple[str, ...] = ()
    """Why a price that is due cannot be computed."""

    @property
    def key(self) -> str:
        return f"{self.history.version.id}_{self.history.component.code}"

    @property
    def is_open(self) -> bool:
        return self.status in (Status.DUE, Status.OPTIONAL)

    def old(self, row: Row) -> Decimal | None:
        return self.history.last_charged(self.day, row)

    @property
    def new(self) -> Mapping[str, Decimal]:
        """By variant: as released, else as the formula gives it. Empty where neither says."""
        source = self.released or self.derivation
        return source.prices if source else {}


def change_in_percent(old: Decimal | None, new: Decimal | None) -> Decimal | None:
    if not old or new is None:
        return None
    return rounded(Fraction(new - old) * 100 / abs(Fraction(old)), 1)


def histories_on(book: PriceBook, day: date, agreed: Collection[int]) -> list[History]:
    """The clauses that bind somebody on that day, each once: the newest version's first."""
    versions = [book.version_for(None, day)]
    versions += [book.version_for(v.id, day) for v in book.versions if v.id in agreed]
    found: dict[tuple[int, str], History] = {}
    for version in versions:
        for component in version.terms.components:
            if day in component.days and not component.is_quoted:
                history = book.history(version, component)
                found.setdefault((history.version.id, component.code), history)
    return list(found.values())


def position(history: History, day: date, sources: Sources) -> Position:
    component, in_force = history.component, history.on(day)
    if in_force and in_force.valid_from == day:
        return Position(history, day, Status.RELEASED, in_force)
    is_due = in_force is None and history.due_date(day) == day
    if not component.formula:
        return Position(history, day, Status.DUE if is_due else Status.OPTIONAL)
    if not is_due:
        return Position(history, day, Status.UNCHANGED)
    try:
        return Position(history, day, Status.DUE, derivation=derive(history, day, sources))
    except NotComputable as error:
        return Position(history, day, Status.DUE, causes=tuple(error.causes))


def changes_a_price(book: PriceBook, day: date) -> bool:
    """Whether a price from that day differs from one charged the day before."""
    return any(
        history.last_charged(day, row) not in (None, price.prices.get(row.label))
        or (history.component.valid_from == day > book.versions[0].valid_from)
        for history in book.histories()
        for price in history.prices
        if price.valid_from == day and history.component.kind != "once"
        for row in history.component.price_rows
    )
