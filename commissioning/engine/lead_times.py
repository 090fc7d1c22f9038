"""Lead times as staff write them ("3 Wochen"), and the days that follow from them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal

from dateutil.relativedelta import relativedelta

from core import german
from core.errors import Refused
from core.periods import DAY
from core.workdays import add_working_days

Unit = Literal["days", "working_days", "weeks", "months"]

_WORDS: dict[Unit, tuple[str, str]] = {
    "days": ("Tag", "Tage"),
    "working_days": ("Arbeitstag", "Arbeitstage"),
    "weeks": ("Woche", "Wochen"),
    "months": ("Monat", "Monate"),
}
_UNITS = {word.casefold(): unit for unit, words in _WORDS.items() for word in words}
_WRITTEN = re.compile(r"([0-9]{1,3})\s*(\w+)")


class TooSoon(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Lead:
    count: int
    unit: Unit

    def __str__(self) -> str:
        return german.counted(self.count, *_WORDS[self.unit])

    def after(self, day: date, federal_state: str) -> date:
        """The day itself does not count (BGB § 187 (1))."""
        if self.unit == "working_days":
            return add_working_days(day, self.count, federal_state)
        if self.unit == "months":
            return day + relativedelta(months=self.count)
        return day + DAY * self.count * (7 if self.unit == "weeks" else 1)

    def before(self, target: date, federal_state: str) -> date:
        """The last day from which the lead time still reaches `target`."""
        day = Lead(-self.count, self.unit).after(target, federal_state)
        # Months differ in length and holidays take no time, so going back is only a first guess.
        while self.after(day, federal_state) > target:
            day -= DAY
        while self.after(day + DAY, federal_state) <= target:
            day += DAY
        return day


def parse_lead(text: str) -> Lead | None:
    if not text.strip():
        return None
    found = _WRITTEN.fullmatch(text.strip())
    if not found or found[2].casefold() not in _UNITS:
        raise Refused(
            f"„{text.strip()[:40]}“ ist keine Frist. Beispiele: 5 Tage, 10 Arbeitstage, 3 Wochen, "
            "8 Monate."
        )
    return Lead(int(found[1]), _UNITS[found[2].casefold()])


@dataclass(frozen=True, slots=True)
class Earliest:
    day: date
    reason: str

    def require(self, wanted: date, *, field: str) -> None:
        if wanted < self.day:
            raise TooSoon(
                f"Der {german.day(wanted)} ist zu früh. Frühestens möglich ist der "
                f"{german.day(self.day)}: {self.reason}.",
                field=field,
            )


def earliest(
    first_day: date, waits: Iterable[tuple[str, date, Lead | None]], federal_state: str
) -> Earliest:
    """Each wait is what happened ("Eingang des Antrags"), when, and the time that must follow."""
    bounds = [
        Earliest(lead.after(day, federal_state), f"{lead} nach {what} ({german.day(day)})")
        for what, day, lead in waits
        if lead
    ]
    bounds.append(Earliest(first_day, "der Tag, an dem der Antrag einging"))
    return max(bounds, key=lambda bound: bound.day)
