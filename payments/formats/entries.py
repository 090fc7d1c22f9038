"""A bank statement, whatever format it came in."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.errors import Refused
from core.german import number
from core.money import ZERO

MAX_PAYMENTS = 200_000
MAX_AMOUNT = Decimal("999999999999.99")

_NOISE = Decimal("0.000001")
"""What a program leaves that sums in floating point."""
_PLACEHOLDERS = {"NOTPROVIDED", "NOT PROVIDED", "NONREF", "NICHT ANGEGEBEN", "KREF+"}
_YEARS = range(1970, 2200)


class BadStatement(Refused):
    pass


class CutOff(BadStatement):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"Der Kontoauszug ist unvollständig oder abgeschnitten: {cause} "
            "Bitte laden Sie die Datei bei der Bank neu herunter."
        )


class UnknownFile(BadStatement):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"Die Datei ist kein bekannter Kontoauszug: {cause} Gelesen werden camt.052, "
            "camt.053 und camt.054 (auch als ZIP), MT940, der CSV-Export der Banken und pain.002."
        )


@dataclass(frozen=True, slots=True)
class Entry:
    """One booking, or one payment within a batch booking."""

    booked_on: date
    amount: Decimal
    """Positive is money in."""
    value_on: date | None = None
    currency: str = "EUR"
    name: str = ""
    iban: str = ""
    """Name and IBAN are the other party's."""
    purpose: str = ""
    booking_text: str = ""
    end_to_end_id: str = ""
    mandate_reference: str = ""
    batch_reference: str = ""
    bank_reference: str = ""
    is_return: bool = False
    return_code: str = ""
    original_amount: Decimal | None = None
    fee: Decimal | None = None
    parts: tuple[Entry, ...] = ()
    """Only if the bank itemised a batch and the items add up to it."""


@dataclass(frozen=True, slots=True)
class Statement:
    format: str
    account: str
    """An IBAN, or bank code and account number; empty if the file names none."""
    entries: tuple[Entry, ...]
    """Booked entries only."""
    opening: Decimal | None = None
    closing: Decimal | None = None
    pending: int = 0
    continued: bool = False
    """A later page of the statement before it."""
    warnings: tuple[str, ...] = ()

    @property
    def credits(self) -> Decimal:
        return sum((entry.amount for entry in self.entries if entry.amount > 0), ZERO)

    @property
    def debits(self) -> Decimal:
        return sum((-entry.amount for entry in self.entries if entry.amount < 0), ZERO)

    @property
    def difference(self) -> Decimal | None:
        """What the closing balance has beyond opening balance and entries, if both are given."""
        if self.opening is None or self.closing is None:
            return None
        return self.closing - self.opening - self.credits + self.debits


def checked_amount(value: Decimal, where: str) -> Decimal:
    if abs(value) > MAX_AMOUNT or abs(value - value.quantize(ZERO)) > _NOISE:
        raise BadStatement(f"{where}: Der Betrag ist zu groß oder hat Bruchteile eines Cents.")
    return value.quantize(ZERO)


def checked_day(year: int, month: int, day: int, where: str) -> date:
    try:
        if year in _YEARS:
            return date(year, month, day)
    except ValueError:
        pass
    raise BadStatement(f"{where}: Das Datum {day:02}.{month:02}.{year} ist nicht möglich.")


def check_count(payments: int) -> None:
    if payments > MAX_PAYMENTS:
        raise BadStatement(
            f"Die Datei hat mehr als {number(MAX_PAYMENTS)} Umsätze. "
            "Bitte laden Sie kürzere Zeiträume herunter."
        )


def tidy(text: str, limit: int = 1000) -> str:
    """One line, without control characters."""
    return re.sub(r"[\s\x00-\x1f\ud800-\udfff]+", " ", text).strip()[:limit]


def reference(text: str) -> str:
    """Empty where the bank only says that there is none."""
    text = tidy(text, 70)
    return "" if text.upper() in _PLACEHOLDERS else text


def account_number(text: str) -> str:
    return re.sub(r"[^A-Z0-9/]", "", text.upper())[:50]


def is_iban(text: str) -> bool:
    """By its shape alone: the bank has checked the rest."""
    return re.fullmatch(r"[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}", text) is not None


def is_account(account: str, iban: str) -> bool:
    """Whether a statement's account is the one with this IBAN."""
    if not iban:
        return False
    if iban in account:
        return True
    national = re.fullmatch(r"(?:([0-9]{8})/?|[A-Z0-9]{8,11}/)?([0-9]{1,12})(?:EUR)?", account)
    if not national or not iban.startswith("DE"):
        return False
    bank_code, digits = national.groups()
    if digits.lstrip("0") == iban[12:].lstrip("0") and bank_code in (None, iban[4:12]):
        return True
    return account.lstrip("0") == iban[12:].lstrip("0")
