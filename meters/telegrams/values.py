"""What all gateway formats have in common: a register, its time, and what came with it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

from core.errors import Refused
from core.money import rounded, trimmed
from core.periods import DAY
from meters import units

LOCAL = ZoneInfo("Europe/Berlin")

_NUMBER = re.compile(r"-?[0-9]{1,20}([.,][0-9]{1,20})?")
_GERMAN_STAMP = re.compile(r"(\d\d)\.(\d\d)\.(\d{4})(.*)")
_IDENTIFIER = re.compile(r"[0-9A-Za-z][0-9A-Za-z._-]{0,39}")
_BELIEVABLE_YEARS = range(2001, 2100)
"""Meters without a set clock report 1999, 2000 or 2127."""
_OTHER_MEDIA = {
    "allocat": "eines Heizkostenverteilers",
    "electr": "eines Stromzählers",
    "gas": "eines Gaszählers",
    "smoke": "eines Rauchmelders",
    "sensor": "eines Fühlers",
}


class Unreadable(Refused):
    """A line, or a whole file, that is damaged."""


class NoReading(Refused):
    """A sound line that holds no heat or water register."""


@dataclass(frozen=True, slots=True)
class Measured:
    """A register as it was sent, and the same in a unit that `units.convert` knows."""

    value: Decimal
    unit: str
    raw_value: str
    raw_unit: str
    at: datetime | None

    def __post_init__(self) -> None:
        if self.value < 0:
            raise NoReading(f"Der Zähler meldet keinen gültigen Stand ({self.raw_value[:40]}).")
        if self.value >= 10**19 or units.amount(self.value, self.unit) >= 1000 * units.LIMIT:
            raise Unreadable("Der Zählerstand ist größer, als ein Zähler anzeigen kann.")


@dataclass(frozen=True, slots=True)
class Conditions:
    volume: Decimal | None = None
    power_kw: Decimal | None = None
    flow_temperature: Decimal | None = None
    return_temperature: Decimal | None = None

    @classmethod
    def sifted(
        cls,
        volume: Decimal | None,
        power_kw: Decimal | None,
        flow: Decimal | None,
        back: Decimal | None,
    ) -> "Conditions":
        """Drops what cannot be true, such as the codes that a broken sensor sends."""
        return cls(
            _within(volume, 0, units.LIMIT),
            _within(power_kw, -(10**6), 10**6),
            _within(flow, 1, 200),
            _within(back, 1, 200),
        )

    def after(self, earlier: "Conditions") -> "Conditions":
        """A day keeps its last volume, and its highest power and temperatures."""
        return Conditions(
            earlier.volume if self.volume is None else self.volume,
            _highest(self.power_kw, earlier.power_kw),
            _highest(self.flow_temperature, earlier.flow_temperature),
            _highest(self.return_temperature, earlier.return_temperature),
        )


@dataclass(frozen=True, slots=True)
class Telegram:
    line: int
    number: str
    register: Measured
    conditions: Conditions = Conditions()
    dues: tuple[Measured, ...] = ()
    """The values that the meter stored at the ends of years and months."""
    status: str = ""
    """The device's own error report, if it has one."""


@dataclass(frozen=True, slots=True)
class ErrorReport:
    number: str
    at: datetime | None
    status: str


class Broken(NoReading):
    """A device that sends an error and no register."""

    def __init__(self, cause: NoReading, report: ErrorReport) -> None:
        super().__init__(f"{cause.message} Meldung des Geräts: {report.status}")
        self.report = report


@contextmanager
def reporting(number: str, at: datetime | None, status: str) -> Iterator[None]:
    """Keeps the device's error where the block finds no register."""
    try:
        yield
    except NoReading as cause:
        if not status:
            raise
        raise Broken(cause, ErrorReport(number, at, status)) from None


@dataclass(frozen=True, slots=True)
class Passed:
    """A line that gave no telegram."""

    line: int
    reason: str
    damaged: bool = False
    report: ErrorReport | None = None

    @classmethod
    def because(cls, line: int, cause: Refused) -> "Passed":
        report = cause.report if isinstance(cause, Broken) else None
        return cls(line, cause.message, not isinstance(cause, NoReading), report)


def closed_day(at: datetime) -> date:
    """The day at whose end the value stands. A stamp at local midnight closes the day before."""
    local = at.astimezone(LOCAL)
    return local.date() - DAY if _is_midnight(local) else local.date()


def moment(received: datetime | None, device: datetime | None) -> datetime | None:
    """Gateways' clocks are set and meters' drift, so the time of reception counts. The exception
    is a value that the meter took at midnight and that arrived in the hours after."""
    if received is None or device is None:
        return received or device
    delay = (received - device).total_seconds()
    return device if _is_midnight(device.astimezone(LOCAL)) and 0 <= delay < 6 * 3600 else received


def stamp(text: object, *, utc: bool = False) -> datetime | None:
    """Local time unless it says otherwise, and noon for a bare date. None for a placeholder."""
    if not isinstance(text, str):
        return None
    text = text.strip()
    if found := _GERMAN_STAMP.fullmatch(text):
        text = f"{found[3]}-{found[2]}-{found[1]}{found[4]}"
    try:
        value = datetime.fromisoformat(text)
    except ValueError:
        return None
    if value.year not in _BELIEVABLE_YEARS:
        return None
    if len(text) <= len("2025-12-31"):
        value = value.replace(hour=12)
    return value if value.tzinfo else value.replace(tzinfo=UTC if utc else LOCAL)


def due_moment(text: object) -> datetime | None:
    """Makers name the same instant 31 December or 1 January, so a month's first is its start."""
    at = stamp(text)
    if at is None:
        return None
    day = at.astimezone(LOCAL).date()
    starts = day.day == 1 or (_is_midnight(at.astimezone(LOCAL)) and (day + DAY).day != 1)
    return datetime.combine(day if starts else day + DAY, time(), LOCAL)


def number(text: str) -> Decimal:
    if not _NUMBER.fullmatch(text.strip()):
        raise Unreadable(f"„{printable(text)}“ ist keine Zahl.")
    return Decimal(text.strip().replace(",", "."))


def identifier(text: object) -> str:
    if not isinstance(text, str) or not _IDENTIFIER.fullmatch(text.strip()):
        raise Unreadable("Die Zählernummer fehlt oder ist unlesbar.")
    return text.strip()


def is_water(medium: str) -> bool:
    """Raises for media that are neither heat nor water. Radio modules do not name theirs."""
    medium = medium.lower()
    for word, device in _OTHER_MEDIA.items():
        if word in medium:
            raise NoReading(f"Kein Wärmezählerstand, sondern der Wert {device}.")
    if "cool" in medium and "heat" not in medium:
        raise NoReading("Kein Wärmezählerstand, sondern der Wert eines Kältezählers.")
    return "water" in medium


def no_register(meter: str) -> NoReading:
    return NoReading(f"Die Daten des Geräts {meter} enthalten keinen Wärmezählerstand.")


def printable(text: str, length: int = 40) -> str:
    return "".join(letter for letter in text[:length] if letter.isprintable())


def _is_midnight(local: datetime) -> bool:
    return (local.hour, local.minute) == (0, 0)


def _within(value: Decimal | None, least: int, most: int) -> Decimal | None:
    return trimmed(rounded(value, 3)) if value is not None and least <= value < most else None


def _highest(*measured: Decimal | None) -> Decimal | None:
    return max((value for value in measured if value is not None), default=None)
