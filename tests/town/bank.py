"""Executes transfers and pain files, and writes statements. It knows whose money each line is."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from lxml import etree

from tests.payments.camt_files import ACCOUNT, camt, detail, entry
from tests.town.truth.calendar import DAY, bank_day_from

RETURN_FEE = Decimal("3.00")


@dataclass(eq=False)
class Line:
    day: date
    shares: dict
    """Each customer's part; positive for money that the supplier gets."""
    purpose: str = ""
    name: str = ""
    iban: str = ""
    batch: str = ""
    more: dict = field(default_factory=dict)
    fee: Decimal = Decimal(0)
    is_plain: bool = False
    """It needs no clerk."""
    reported: bool = False

    @property
    def amount(self):
        return sum(self.shares.values()) - self.fee


@dataclass(eq=False)
class Order:
    """An item of a pain file. A refund's amount is negative."""

    customer: object
    amount: Decimal
    purpose: str
    end_to_end: str
    mandate: str
    line: Line
    ordered_on: date


class Bank:
    def __init__(self, town, rng):
        self.town = town
        self.gives_references = rng.random() < 0.7
        self.lines, self.orders = [], []
        self.reported_until = town.world.first - 40 * DAY
        self.silent_until = date.min
        self.overlap = 0
        """By so many days the next statement reaches back into the last."""
        self.return_codes = {}
        """By customer, the reason for which the next debit comes back."""

    def transfer(self, shares, purpose, name, iban, *, is_plain=False):
        day = bank_day_from(self.town.today)
        self.lines.append(Line(day, shares, purpose, name, iban, is_plain=is_plain))

    def accept(self, file):
        """Takes a pain file, and returns its orders."""
        root = etree.fromstring(file)

        def text(element, path):
            return element.findtext(".//{*}" + path.replace("/", "/{*}")) or ""

        sign, party = (1, "Dbtr") if "pain.008" in root.tag else (-1, "Cdtr")
        day = text(root, "ReqdColltnDt") or text(root, "ReqdExctnDt/Dt")
        line = Line(date.fromisoformat(day), {}, batch=text(root, "PmtInfId"), is_plain=True)
        orders = []
        for item in root.iter("{*}DrctDbtTxInf", "{*}CdtTrfTxInf"):
            customer = self.town.holder_of(text(item, f"{party}Acct/Id/IBAN"))
            amount = sign * Decimal(text(item, "InstdAmt"))
            line.shares[customer] = line.shares.get(customer, 0) + amount
            references = (text(item, name) for name in ("Ustrd", "EndToEndId", "MndtId"))
            orders.append(Order(customer, amount, *references, line, self.town.today))
        self.lines.append(line)
        self.orders += orders
        for order in orders:
            verb = "is debited" if order.amount > 0 else "is refunded"
            text = f"{verb} {abs(order.amount)} on {line.day}: {order.purpose}"
            self.town.tell(order.customer, text)
        return orders

    def work(self):
        for order in self.orders:
            if order.line.day == self.town.today:
                self._execute(order)

    def _execute(self, order):
        customer = order.customer
        if order.amount < 0:
            return
        customer.notice_debit(order.purpose)
        if code := customer.account_closed or self.return_codes.pop(customer, None):
            day = bank_day_from(self.town.today + 3 * DAY)
            more = {"end_to_end": order.end_to_end, "mandate": order.mandate, "reason": code}
            more |= {"original": order.amount, "fee": RETURN_FEE}
            about = (order.purpose, customer.name, customer.iban)
            line = Line(day, {customer: -order.amount}, *about, more=more, fee=RETURN_FEE)
            line.is_plain = True
            self.lines.append(line)
            self.town.tell(customer, f"has {order.amount} come back with {code} on {day}")

    def under_way(self):
        """The orders that no statement has reported yet."""
        self.orders = [order for order in self.orders if not order.line.reported]
        return self.orders

    @property
    def is_behind(self):
        return self.reported_until < self.town.today - DAY

    def statement(self):
        """Up to yesterday. None if it is late, or nothing has moved."""
        if self.town.today <= self.silent_until:
            return None
        first, last = self.reported_until + DAY - self.overlap * DAY, self.town.today - DAY
        self.reported_until, self.overlap = last, 0
        lines = [(n, line) for n, line in enumerate(self.lines) if first <= line.day <= last]
        if not lines:
            return None
        opening = 50_000 + sum(line.amount for line in self.lines if line.day < first)
        closing = opening + sum(line.amount for _, line in lines)
        entries = [self._entry(*pair) for pair in sorted(lines, key=lambda pair: pair[1].day)]
        return camt(*entries, account=ACCOUNT, opening=opening, closing=closing)

    def _entry(self, number, line):
        line.reported = True
        if line.more.get("reason") == "MD07":
            next(iter(line.shares)).is_known_dead = True
        reference = f"B{number:09}" if self.gives_references else ""
        if line.batch:
            return entry(line.amount, day=line.day, batch=line.batch, reference=reference)
        details = detail(purpose=line.purpose, name=line.name, iban=line.iban, **line.more)
        return entry(line.amount, details, day=line.day, reference=reference)

    def line_like(self, stored):
        """The line that one of the product's stands for."""
        wanted = (stored.booked_on, stored.amount, stored.iban, stored.purpose)
        return next(x for x in self.lines if (x.day, x.amount, x.iban, x.purpose) == wanted)
