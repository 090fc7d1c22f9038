"""What the books know about the numbers, names and accounts that bank lines carry."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from core.money import ZERO
from payments.statements.names import Names

UNKNOWN_YEAR = Decimal(5000)
"""Stands in for a year's instalments where a contract has never had one."""


class Rule(StrEnum):
    """What points to a contract. The values are stored with open lines."""

    MANDATE = "Mandatsreferenz"
    ITEM = "Rechnungsnummer"
    CONTRACT = "Vertragsnummer"
    CUSTOMER = "Kundennummer"
    SHORTENED = "Abgekürzte Nummer"
    IBAN = "IBAN"
    IBAN_AND_AMOUNT = "IBAN und Betrag"
    PAID_BEFORE = "Frühere Zahlung von diesem Konto"
    NAME = "Name"
    SURNAME = "Nachname"
    AMOUNT = "Betrag"


WEIGHTS: dict[str, int] = {
    Rule.MANDATE: 6,
    Rule.ITEM: 5,
    Rule.IBAN_AND_AMOUNT: 5,
    Rule.CONTRACT: 4,
    Rule.IBAN: 3,
    Rule.CUSTOMER: 3,
    Rule.SHORTENED: 3,
    Rule.NAME: 3,
    Rule.AMOUNT: 2,
    Rule.PAID_BEFORE: 1,
    Rule.SURNAME: 1,
}


@dataclass(frozen=True, slots=True)
class Target:
    contract_id: int
    rule: Rule
    item_id: int | None = None


@dataclass
class Directory:
    """Numbers and mandate references are keyed as `folded` gives them."""

    numbers: dict[str, list[Target]] = field(default_factory=lambda: defaultdict(list))
    serials: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    """Contracts by the digits that their numbers end in."""
    mandates: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    names: Names = field(default_factory=Names)

    ibans: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    """The contracts that an account has a mandate for, or has paid for."""
    strangers: dict[tuple[str, int], set[str]] = field(default_factory=dict)
    """By IBAN and contract, where the account is not the customer's: the words of its purposes."""
    amounts: dict[str, set[Decimal]] = field(default_factory=lambda: defaultdict(set))
    """What each such account has paid."""

    customers: dict[int, tuple[int, str]] = field(default_factory=dict)
    """Each contract's customer, as id and name."""
    ended: set[int] = field(default_factory=set)
    open_items: dict[int, dict[int, Decimal]] = field(default_factory=lambda: defaultdict(dict))
    """By contract, then by item; so is `written_off`."""
    written_off: dict[int, dict[int, Decimal]] = field(default_factory=lambda: defaultdict(dict))
    due_dates: dict[int, date] = field(default_factory=dict)
    months: dict[tuple[int, date], int] = field(default_factory=dict)
    """By contract and first day of the month, the instalment if it is open, closed or lost."""
    credits: dict[int, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    instalments: dict[int, Decimal] = field(default_factory=dict)
    years: dict[int, Decimal] = field(default_factory=dict)
    """A year's instalments."""

    def customer_id(self, contract_id: int) -> int | None:
        return self.customers.get(contract_id, (None, ""))[0]

    def customer_name(self, contract_id: int) -> str:
        return self.customers.get(contract_id, (None, ""))[1]

    def owed(self, contract_id: int, by: date = date.max) -> Decimal:
        items = self.open_items.get(contract_id, {}).items()
        return sum((owed for pk, owed in items if self.due_dates.get(pk, by) <= by), ZERO)

    def unpaid(self, contract_id: int, item_id: int) -> Decimal:
        """What is open or written off of a claim."""
        books = (self.open_items, self.written_off)
        return sum((book.get(contract_id, {}).get(item_id, ZERO) for book in books), ZERO)

    def expects(self, contract_id: int, amount: Decimal, day: date) -> bool:
        return amount in (
            *self.open_items.get(contract_id, {}).values(),
            self.owed(contract_id),
            self.owed(contract_id, day),
            self.instalments.get(contract_id),
            *(self.unpaid(contract_id, pk) for pk in self.written_off.get(contract_id, {})),
        )

    def limit(self, contract_id: int) -> Decimal:
        """The balance, with what was written off, plus a year's instalments."""
        lost = sum(self.written_off.get(contract_id, {}).values(), ZERO)
        balance = self.owed(contract_id) + lost - self.credits.get(contract_id, ZERO)
        return balance + self.years.get(contract_id, UNKNOWN_YEAR)
