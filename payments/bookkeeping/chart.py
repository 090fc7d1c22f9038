"""The accounts that the export books to, and their usual numbers in SKR 03 and SKR 04."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from stdnum.iban import format as format_iban

from core import german
from core.errors import Refused
from core.money import trimmed


class Purpose(StrEnum):
    DEBTOR = "debtor"
    BANK = "bank"
    CLEARING = "clearing"
    CASH = "cash"
    REVENUE = "revenue"
    ADVANCES = "advances"
    VAT = "vat"
    LOSSES = "losses"
    FEES = "fees"
    BANK_CHARGES = "bank_charges"
    INTEREST_INCOME = "interest_income"
    INTEREST_EXPENSE = "interest_expense"
    DEPOSITS = "deposits"
    OPENING = "opening"


BY_RATE = (Purpose.REVENUE, Purpose.ADVANCES, Purpose.LOSSES, Purpose.VAT)

_IBAN_KEY = "iban_"
_LABELS = {
    Purpose.DEBTOR: "Sammeldebitor",
    Purpose.BANK: "Bank",
    Purpose.CLEARING: "Verrechnungskonto für Zahlungen",
    Purpose.CASH: "Kasse",
    Purpose.REVENUE: "Erlöse",
    Purpose.ADVANCES: "Erhaltene Anzahlungen",
    Purpose.VAT: "Umsatzsteuer",
    Purpose.LOSSES: "Forderungsverluste",
    Purpose.FEES: "Mahnkosten und Vertragsstrafen",
    Purpose.BANK_CHARGES: "Nebenkosten des Geldverkehrs",
    Purpose.INTEREST_INCOME: "Zinserträge",
    Purpose.INTEREST_EXPENSE: "Zinsaufwand",
    Purpose.DEPOSITS: "Erhaltene Kautionen",
    Purpose.OPENING: "Saldenvorträge Debitoren",
}

_USUAL = {
    "debtor": (10000, 10000),
    "bank": (1200, 1800),
    "clearing": (1360, 1460),
    "cash": (1000, 1600),
    "revenue_19": (8400, 4400),
    "revenue_7": (8300, 4300),
    "revenue_0": (8200, 4200),
    "advances_19": (1718, 3272),
    "advances_7": (1711, 3260),
    "advances_0": (1710, 3250),
    "vat_19": (1776, 3806),
    "vat_7": (1771, 3801),
    "losses_19": (2406, 6936),
    "losses_7": (2401, 6931),
    "losses_0": (2400, 6930),
    "fees": (2700, 4830),
    "bank_charges": (4970, 6855),
    "interest_income": (2650, 7100),
    "interest_expense": (2100, 7300),
    "deposits": (1732, 3550),
    "opening": (9008, 9008),
}
# Beside the usual accounts, the nine that follow those for revenue extract VAT too.
_AUTOMATIC_SIBLINGS = 9


@dataclass(frozen=True, slots=True)
class Account:
    purpose: Purpose
    rate: Decimal | None = None
    iban: str = ""
    """Of one of several bank accounts. Without a number of its own it shares that of all."""

    @property
    def key(self) -> str:
        """Its name in the stored settings."""
        if self.iban:
            return f"{_IBAN_KEY}{self.iban}"
        return self.purpose.value if self.rate is None else f"{self.purpose}_{trimmed(self.rate)}"

    @property
    def label(self) -> str:
        label = f"{_LABELS[self.purpose]} {format_iban(self.iban)}".strip()
        return label if self.rate is None else f"{label} {german.number(trimmed(self.rate))} %"


class AccountMissing(Refused):
    def __init__(self, account: Account) -> None:
        super().__init__(
            f"Für „{account.label}“ ist kein Konto eingetragen. "
            "Bitte ergänzen Sie es in den DATEV-Einstellungen."
        )


@dataclass(frozen=True, slots=True)
class Chart:
    name: str
    """03 or 04"""
    length: int
    chosen: Mapping[str, int]
    automatic: Collection[int] = ()
    """The automatic accounts that the supplier's adviser has set up."""
    clears: bool = False
    """The adviser books the bank statements, so payments go to the clearing account."""

    @property
    def ibans(self) -> list[str]:
        """The bank accounts that have a number of their own."""
        return [key.removeprefix(_IBAN_KEY) for key in self.chosen if key.startswith(_IBAN_KEY)]

    def usual(self, account: Account) -> int | None:
        """Longer account numbers are the usual ones with zeros appended."""
        numbers = _USUAL.get(account.key)
        return self.padded(numbers[self.name == "04"], account) if numbers else None

    def padded(self, number: int, account: Account) -> int:
        """DATEV would fill a short number up on the left, which makes it another account."""
        return int(str(number).ljust(self.length + (account.purpose == Purpose.DEBTOR), "0"))

    def number(self, account: Account) -> int:
        if self.clears and account.purpose == Purpose.BANK:
            return self.number(Account(Purpose.CLEARING))
        if chosen := self.chosen.get(account.key):
            return self.padded(chosen, account)
        if usual := self.usual(account):
            return usual
        if account.iban:
            return self.number(Account(account.purpose))
        raise AccountMissing(account)

    def is_automatic(self, account: Account) -> bool:
        """Whether DATEV extracts the VAT from what is booked to it."""
        number, usual = self.number(account), self.usual(account)
        if number in {self.padded(one, account) for one in self.automatic}:
            return True
        siblings = _AUTOMATIC_SIBLINGS if account.purpose == Purpose.REVENUE else 0
        return usual is not None and 0 <= (number - usual) // 10 ** (self.length - 4) <= siblings


def accounts(rates: set[Decimal], ibans: Sequence[str] = ()) -> list[Account]:
    """Every account that a supplier with these VAT rates and bank accounts needs."""
    by_rate = [
        Account(purpose, rate)
        for purpose in BY_RATE
        for rate in sorted(rates, reverse=True)
        if rate or purpose != Purpose.VAT
    ]
    plain = [Account(purpose) for purpose in Purpose if purpose not in BY_RATE]
    return [*plain, *(Account(Purpose.BANK, iban=iban) for iban in ibans), *by_rate]
