"""Whole-day events as iCalendar (RFC 5545)."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime

from core.periods import DAY

_LINE_OCTETS = 75


@dataclass(frozen=True, slots=True)
class Entry:
    uid: str
    day: date
    summary: str
    description: str
    url: str
    remind_days: int


def calendar(name: str, entries: Iterable[Entry], now: datetime) -> bytes:
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//heatcrm//Fristen//DE",
        f"X-WR-CALNAME:{_text(name)}",
        *(line for entry in entries for line in _event(entry, now)),
        "END:VCALENDAR",
    ]
    return b"".join(_folded(line) for line in lines)


def _event(entry: Entry, now: datetime) -> Iterator[str]:
    yield "BEGIN:VEVENT"
    yield f"UID:{_text(entry.uid)}"
    yield f"DTSTAMP:{now.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    yield f"DTSTART;VALUE=DATE:{entry.day:%Y%m%d}"
    yield f"DTEND;VALUE=DATE:{entry.day + DAY:%Y%m%d}"
    yield f"SUMMARY:{_text(entry.summary)}"
    yield f"DESCRIPTION:{_text(entry.description)}"
    yield f"URL:{entry.url}"
    yield "TRANSP:TRANSPARENT"
    yield "BEGIN:VALARM"
    yield "ACTION:DISPLAY"
    yield f"DESCRIPTION:{_text(entry.summary)}"
    yield f"TRIGGER:-P{entry.remind_days}D"
    yield "END:VALARM"
    yield "END:VEVENT"


def _text(value: str) -> str:
    escaped = "\\n".join(re.sub(r"([\\;,])", r"\\\1", value).splitlines())
    return re.sub(r"[\x00-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> bytes:
    """Folds between characters, never inside one."""
    rows = [b""]
    for character in line:
        octets = character.encode()
        if len(rows[-1]) + len(octets) > _LINE_OCTETS:
            rows.append(b" ")
        rows[-1] += octets
    return b"\r\n".join(rows) + b"\r\n"
