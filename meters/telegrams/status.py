"""A device's error report as one text, in the words that wmbusmeters uses."""

from collections.abc import Iterable

_LONGEST = 150
_NO_ERROR = {"OK", "BUSY", "NULL", "NONE"}
_STATES = {2: "ERROR", 3: "ALARM"}
_BITS = {0x04: "POWER_LOW", 0x08: "PERMANENT_ERROR", 0x10: "TEMPORARY_ERROR"}
_OF_THE_MAKER = 0xE0


def joined(reports: Iterable[str]) -> str:
    """Each flag once; empty if the device is well."""
    words = ("".join(filter(str.isprintable, word)) for text in reports for word in text.split())
    return " ".join(dict.fromkeys(w for w in words if w and w.upper() not in _NO_ERROR))[:_LONGEST]


def of_byte(text: str, base: int) -> str:
    """Names the bits of an M-Bus header's status byte (EN 13757-3)."""
    byte = _number(text, base)
    flags = [_STATES.get(byte & 3, ""), *(name for bit, name in _BITS.items() if byte & bit)]
    return joined([*flags, f"UNKNOWN_{byte & _OF_THE_MAKER:02X}" if byte & _OF_THE_MAKER else ""])


def of_flags(text: str) -> str:
    """Names an error flags record, whose bits only the maker knows."""
    flags = _number(text.partition(".")[0].partition(",")[0], 10)
    return f"ERROR_FLAGS_{abs(flags):X}" if flags else ""


def spoils_measuring(report: str) -> bool:
    """False where the device says no more than that its battery runs low or nothing flows."""
    return not all(
        flag in ("POWER_LOW", "NO_FLOW") or ("BAT" in flag and "LOW" in flag)
        for flag in report.upper().split()
    )


def _number(text: str, base: int) -> int:
    try:
        return int(text.strip()[:20], base)
    except ValueError:
        return 0
