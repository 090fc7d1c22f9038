"""DATEV's accounts in SKR 03, against the bank and the contracts' accounts."""

import csv
from collections import Counter
from decimal import Decimal

from django.db.models import Exists, Max, OuterRef, Sum

from billing.account.models import ADVANCES, Entry, OpenItem, Receipt
from core import documents
from core.periods import Period
from payments.bookkeeping import exports, postings
from payments.bookkeeping.chart import Account, Purpose
from payments.bookkeeping.models import DatevSettings
from tests.town.invariants.accounts import unclear_lines
from tests.town.story import require

_BANK, _ADVANCES = 1200, (1718, 1711, 1710)


class Bookkeeper:
    def __init__(self, town):
        self.town, self.balances, self.advances = town, Counter(), 0
        self._chart, self._reached = DatevSettings().chart, [0, 0]
        self._debtor = self._chart.number(Account(Purpose.DEBTOR))

    def check(self):
        """Posts what was booked since the last time."""
        reached = [model.objects.aggregate(pk=Max("pk"))["pk"] or 0 for model in (Entry, Receipt)]
        if reached == self._reached:
            return
        entries = Entry.objects.filter(pk__gt=self._reached[0])
        receipts = Receipt.objects.filter(pk__gt=self._reached[1])
        self._reached = reached
        for booking in postings.bookings(entries, receipts, self._chart, self.town.desk.supplier):
            self.balances[booking.account] += booking.amount
            self.balances[booking.contra_account] -= booking.amount
            if booking.contra_account in _ADVANCES:  # the other side only moves cents of VAT
                self.advances += booking.amount
        self._agree(_BANK, self._at_the_bank(), "DATEV and the bank agree")
        self._agree(self._debtor, _receivables(), "DATEV and the accounts agree")

    def _at_the_bank(self):
        lines = self.town.bank.lines
        booked = sum(x.amount for x in lines if x.reported or (x.batch and x.amount < 0))
        return booked - sum(line.amount for line in unclear_lines(self.town))

    def _agree(self, account, amount, rule):
        posted = self.balances[account]
        require(posted == amount, rule, f"{posted} on account {account}, not {amount}")

    def check_the_files(self):
        """At the end: the exports hold the same, and no instalment is left undeducted."""
        town, exported = self.town, Counter()
        for year in range(town.world.first.year, town.today.year + 1):
            export = exports.start(town.desk.supplier, Period.year(year), **town.desk.now)
            exports.write(export, actor=None)
            lines = documents.read(export.document).decode("cp1252").splitlines()[2:]
            for row in csv.reader(lines, delimiter=";"):
                amount = Decimal(row[0].replace(",", ".")) * (1 if row[1] == "S" else -1)
                exported[int(row[6])] += amount
                exported[int(row[7])] -= amount
        for account in {*exported, *self.balances}:
            self._agree(account, exported[account], "the DATEV files hold every booking")
        rule = "every instalment received is deducted"
        require(not self.advances, rule, f"{self.advances} are left")


def _receivables():
    """An instalment is none until a bill covers it."""
    day = OuterRef("entry__service_day")
    bills = Entry.objects.standing().filter(
        contract=OuterRef("contract"), settles_from__lte=day, kind=Entry.Kind.INVOICE
    )
    covered = Exists(bills.exclude(settles_until__lt=day))
    items = OpenItem.objects.filter(covered) | OpenItem.objects.exclude(kind__in=ADVANCES)
    return items.aggregate(sum=Sum("amount"))["sum"] or 0
