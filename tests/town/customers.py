"""A household: what it believes it owes, and how it pays."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tests.town.truth.calendar import DAY, month_name, month_of

HEIRS = "Familie Erbe"

_FIRST_NAMES = ("Anna", "Bernd", "Clara", "Deniz", "Emil", "Frida", "Goran", "Hanna", "Ilse")
_SYLLABLES = ("Ahl", "Bir", "Dorn", "Esch", "Fink", "Gell", "Hag", "Isen", "Kalt", "Lerch")
_ENDINGS = ("bach", "berg", "feld", "hof", "horst", "kamp", "mann", "rode", "stein", "wald")


def iban_of(number):
    account = f"50010517{number:010}"
    return f"DE{98 - int(account + '131400') % 97:02}{account}"


@dataclass(eq=False)
class Due:
    """An amount that a paper has asked for."""

    name: str
    """As a debit or a reminder calls it: an invoice's number, or „Abschlag Mai 2023“."""
    day: date
    amount: Decimal
    purpose: str
    by_debit: bool = False
    month: date | None = None
    """An instalment's."""
    bill: date | None = None
    """The first day of the bill that it pays."""
    is_rate: bool = False
    is_done: bool = False


@dataclass(eq=False)
class Habits:
    purpose: str
    """Of an instalment, with {number} and {month}."""
    early: int
    """Pays so many days before an amount is due."""
    round_up_to: int = 0
    payer: tuple | None = None
    """Who pays the instalments in the customer's stead: a name, and the function that does it."""


@dataclass(eq=False)
class Customer:
    town: object
    tenancy: object
    serial: int
    habits: Habits
    has_mandate: bool
    number: str = ""
    """Of the contract; empty until the office has heard of the customer."""
    dues: list = field(default_factory=list)
    invoices: list = field(default_factory=list)
    withheld: dict = field(default_factory=dict)
    """By a bill's first day, what the customer disputes or has been let off."""
    announced: dict = field(default_factory=dict)
    """By a due's name, the most that a paper has said would be debited."""
    skipped: set = field(default_factory=set)
    agreed_instalment: tuple | None = None
    last_instalment_day: date = date.max
    forgets_standing_order: bool = False
    pays_from: date = date.min
    account_closed: str = ""
    """The code with which every debit comes back."""
    left_on: date | None = None
    """Set once the office knows of the move."""
    heirs_known_from: date = date.min
    is_known_dead: bool = False
    excuse: str = ""
    """Why a reminder would be no fault of the product's."""

    def __str__(self):
        return f"{self.name} ({self.number or self.house.street})"

    @property
    def house(self):
        return self.tenancy.house

    @property
    def name(self):
        generation, house = divmod(self.serial, 1000)
        family = _SYLLABLES[house % 10] + _ENDINGS[(house // 10 + 3 * generation) % 10]
        return f"{_FIRST_NAMES[(house + generation) % 9]} {family}"

    @property
    def iban(self):
        return iban_of(self.serial)

    def plan_instalments(self, first_due, amount, *, by_debit):
        """A plan replaces the earlier ones from its first month on."""
        month = month_of(first_due)
        paid = {due.month for due in self.dues if due.is_done}
        self.dues = [d for d in self.dues if d.is_done or not d.month or d.month < month]
        while amount and month <= self.town.world.last:
            name, day = (
                f"Abschlag {month_name(month)}",
                month.replace(day=self.house.instalment_day),
            )
            self.announced[name] = 0 if name in self.skipped else amount
            if month not in paid and name not in self.skipped:
                self.dues.append(Due(name, day, amount, "", by_debit, month=month))
            month = month_of(month, 1)

    def drop(self, condition):
        self.dues = [due for due in self.dues if due.is_done or not condition(due)]

    def stop_debits(self, *, since):
        """Transfers what falls due from that day on, unless it has been debited."""
        self.has_mandate = False
        for due in self.dues:
            due.by_debit &= due.day < since

    def notice_debit(self, purpose):
        for due in self.dues:
            if due.by_debit and due.name.replace("ä", "ae") in purpose:
                due.is_done = True

    def pay_what_is_due(self):
        if self.town.today < self.pays_from:
            return
        horizon = self.town.today + self.habits.early * DAY
        for due in self.dues:
            if due.day <= horizon and not due.is_done and not due.by_debit:
                if due.month:
                    self._pay_instalment(due)
                elif (amount := due.amount - self._kept_back(due)) > 0:
                    due.amount -= amount
                    due.is_done = not due.amount
                    self.pay(amount, due.purpose)

    def _kept_back(self, due):
        return 0 if due.is_rate else self.withheld.get(due.bill, 0)

    def _pay_instalment(self, due):
        due.is_done = True
        if due.day > self.last_instalment_day and not self.forgets_standing_order:
            return
        habits, amount = self.habits, due.amount
        if habits.round_up_to:
            amount += habits.round_up_to - amount % habits.round_up_to
        purpose = habits.purpose.format(number=self.number, month=month_name(due.month))
        if habits.payer:
            self.town.tell(self, f"has {habits.payer[0]} pay {amount} for {due.name}")
            habits.payer[1](self, amount, due)
        else:
            is_plain = self.number in purpose and due.day <= self.tenancy.last
            is_plain &= amount == due.amount
            self.pay(amount, purpose, is_plain=is_plain)

    def pay(self, amount, purpose, *, is_plain=False):
        self.town.tell(self, f"transfers {amount}: {purpose}")
        self.town.bank.transfer({self: amount}, purpose, self.name, self.iban, is_plain=is_plain)

    @property
    def has_more_to_pay(self):
        return any(
            not (due.is_done or due.by_debit or due.month) and due.amount > self._kept_back(due)
            for due in self.dues
        )


def draw_customer(town, tenancy, serial, rng):
    purposes = ["{number}", "Abschlag {number}", "Abschlag {month} Vertrag {number}"]
    habits = Habits(rng.choice(purposes), early=rng.choice([0, 0, 2, 5]))
    return Customer(town, tenancy, serial, habits, has_mandate=rng.random() < 0.5)
