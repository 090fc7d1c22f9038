"""Whether a new value fits between a meter's real readings. A register never falls."""

from bisect import bisect_left, insort
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core import german
from core.errors import Refused
from meters import units
from meters.registers import Point, day_of


class Falling(Refused):
    """Below the reading before it, which only an overflow explains."""


class Overtaking(Refused):
    """Above a later reading."""


def check_value(value: Decimal, digits: int | None = None, *, field: str = "value") -> None:
    if not value.is_finite() or value < 0:
        raise Refused("Ein Zählerstand kann nicht negativ sein.", field=field)
    if value >= (10**digits if digits else units.LIMIT):
        raise Refused(
            f"Der Stand hat mehr als {digits or 9} Stellen vor dem Komma; "
            "so viele zeigt der Zähler nicht an.",
            field=field,
        )
    if value != round(value, units.PLACES):
        raise Refused(
            f"Ein Zählerstand hat höchstens {units.PLACES} Nachkommastellen.", field=field
        )


@dataclass(slots=True)
class Ledger:
    """Estimates do not belong in here: a real reading may well lie below one."""

    number: str
    unit: str
    points: list[Point]
    """By day, from the opening value on."""
    digits: int | None = None

    def neighbours(self, day: date) -> tuple[Point, Point | None]:
        """The nearest points before and after `day`. The opening value is always before."""
        index = bisect_left(self.points, day, lo=1, key=day_of)
        before = self.points[index - 1]
        if index < len(self.points) and self.points[index].day == day:
            index += 1
        return before, self.points[index] if index < len(self.points) else None

    def carry_for(
        self, day: date, value: Decimal, *, overflow: bool = False, field: str = "value"
    ) -> Decimal:
        """What must be added to `value` for the overflows up to `day`."""
        before, after = self.neighbours(day)
        carry = before.carry
        if value < before.value:
            if after and after.carry > carry and value <= after.value:
                return after.carry
            if not overflow:
                raise Falling(
                    f"Der Stand {self._shown(value)} des Zählers {self.number} ist niedriger als "
                    f"der vorige ({self._dated(before)}). Ein Zähler läuft nicht rückwärts; "
                    "hat die Anzeige wieder bei null begonnen, bestätigen Sie den Überlauf.",
                    field=field,
                )
            carry += 10 ** (self.digits or len(str(int(before.value))))
        if after and value + carry > after.total:
            raise Overtaking(
                f"Der Stand {self._shown(value)} des Zählers {self.number} passt nicht zum "
                f"späteren Stand ({self._dated(after)}): Der Zähler liefe rückwärts.",
                field=field,
            )
        return carry

    def add(self, point: Point) -> None:
        self.drop(point.day)
        insort(self.points, point, lo=1, key=day_of)

    def drop(self, day: date) -> None:
        index = bisect_left(self.points, day, lo=1, key=day_of)
        if index < len(self.points) and self.points[index].day == day:
            del self.points[index]

    def _shown(self, value: Decimal) -> str:
        return units.shown(value, self.unit)

    def _dated(self, point: Point) -> str:
        when = "beim Einbau" if point is self.points[0] else f"am {german.day(point.day)}"
        return f"{self._shown(point.value)} {when}"
