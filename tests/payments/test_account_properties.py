"""Whatever happens to the accounts, in whatever order, they add up, and so do the books."""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from django.db import transaction
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from billing.account import operations
from billing.account.checks import account_faults
from billing.account.models import Entry
from billing.account.payments import Outgoing, book_refunds
from billing.account.queries import balance
from billing.instalments.booking import book_due
from billing.invoices.corrections import cancel
from billing.invoices.operations import issue
from billing.runs.operations import bill_contract
from core import documents
from core.errors import Refused
from core.imports.operations import import_file
from core.periods import Period
from payments.bookkeeping import reports
from payments.bookkeeping.models import DatevExport
from payments.statements.importer import BankImporter
from tests.billing.accounts import make_account, one_off_invoice, pay, send_back, supplier_of
from tests.meters.factories import make_reading
from tests.networks.factories import make_supply_point
from tests.payments.bank_files import camt_for_transfer
from tests.payments.books import balances, export_file, make_datev_settings

START, END = date(2024, 5, 20), date(2025, 12, 20)

whose = st.integers(0, 1)
any_one = st.integers(0, 50)
amounts = st.one_of(
    st.sampled_from([D(300), D(700)]), st.integers(1, 150_000).map(lambda c: D(c) / 100)
)


def pick(rows, index):
    rows = list(rows)
    return rows[index % len(rows)] if rows else None


class Accounts(RuleBasedStateMachine):
    """Beside the accounts it keeps its own tally of all that is neither instalment nor invoice."""

    def __init__(self, contracts, folder):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.contracts, self.folder = contracts, folder
        self.supplier = supplier_of(contracts[0])
        self.today = START
        self.tally = Counter()
        self.bank = D(0)
        self.written_off = Counter()
        self.payments, self.statements = [], []
        self.customer_pays(0, D(1000), None, 0)
        self.customer_pays(1, D(2500), None, 0)
        self.periods_are_billed(1)

    def teardown(self):
        try:
            self.books_are_exported(30)
        finally:
            transaction.savepoint_rollback(self.savepoint)

    def receive(self, contract, amount):
        self.tally[contract.pk] -= amount
        self.bank += amount

    @rule(days=st.sampled_from([1, 45, 230]))
    def time_passes(self, days):
        self.today = min(self.today + timedelta(days), END)
        book_due(today=self.today)

    @rule(who=whose, amount=amounts, named=st.none() | any_one, days_ago=st.integers(0, 40))
    def customer_pays(self, who, amount, named, days_ago):
        contract = self.contracts[who]
        claim = named is not None and pick(contract.entries.order_by("pk"), named)
        day = self.today - timedelta(days_ago)
        self.payments.append(pay(contract, amount, day, *([claim] if claim else [])))
        self.receive(contract, amount)

    @rule(who=whose, amount=amounts)
    def statement_is_imported(self, who, amount):
        contract, path = self.contracts[who], self.folder / f"{len(self.statements)}.xml"
        purpose = f"Vertrag {contract.number} Zahlung {len(self.statements)}"
        path.write_bytes(
            camt_for_transfer(self.supplier, amount=amount, day=self.today, purpose=purpose)
        )
        assert import_file(BankImporter(), path, actor=None, today=self.today).created == 1
        self.statements.append(path)
        self.receive(contract, amount)

    @precondition(lambda self: self.statements)
    @rule(which=any_one)
    def statement_is_imported_again(self, which):
        result = import_file(
            BankImporter(), pick(self.statements, which), actor=None, today=self.today
        )
        assert (result.created, result.unchanged) == (0, 1)

    @precondition(lambda self: self.payments)
    @rule(which=any_one, fee=st.sampled_from([D(0), D("3.10")]))
    def payment_comes_back(self, which, fee):
        payment = self.payments.pop(which % len(self.payments))
        send_back(payment, self.today, fee)
        self.receive(payment.contract, payment.amount - fee)

    @rule(who=whose)
    def periods_are_billed(self, who):
        contract = self.contracts[who]
        bill_contract(contract, today=self.today, actor=None, issue=True)
        for held in contract.invoices.drafts().order_by("first_day"):
            with suppress(Refused):  # the bill before it has changed what it deducts
                issue(held, today=self.today, actor=None)

    @rule(who=whose, net=amounts, sign=st.sampled_from([1, -1]))
    def extra_is_invoiced(self, who, net, sign):
        one_off_invoice(self.contracts[who], self.today, (sign * net, 19), ("33.33", 7))

    @rule(who=whose, which=any_one, supply=st.booleans())
    def invoice_is_cancelled(self, who, which, supply):
        live = self.contracts[who].invoices.live()
        if invoice := pick(live.for_supply() if supply else live, which):
            cancel(invoice, reason="Fehler", today=self.today, actor=None)

    @rule(who=whose, which=any_one)
    def invoice_is_written_off(self, who, which):
        items = self.contracts[who].open_items.filter(kind="invoice", amount__gt=0).order_by("pk")
        if item := pick(items, which):
            operations.write_off(
                item.entry, amount=item.amount, reason="x", day=self.today, actor=None
            )
            self.written_off[item.contract_id] += item.amount

    @rule(who=whose)
    def credit_is_refunded(self, who):
        contract = self.contracts[who]
        if amount := -sum(item.amount for item in contract.open_items.filter(amount__lt=0)):
            book_refunds([Outgoing(contract.pk, amount, self.today)], actor=None)
            self.receive(contract, -amount)

    @invariant()
    def balances_are_the_entries_and_nothing_is_claimed_twice(self):
        assert list(account_faults()) == []
        for contract in self.contracts:
            entries, live = list(contract.entries.all()), list(contract.invoices.live())
            unbilled = [
                entry.amount
                for entry in entries
                if entry.kind == Entry.Kind.INSTALMENT
                and not any(bill.period and entry.due_date in bill.period for bill in live)
            ]
            expected = sum(bill.gross for bill in live) + sum(unbilled) + self.tally[contract.pk]
            # A write-off falls with its invoice, passes to the next, and is undone by money.
            given_up = -sum(e.amount for e in entries if e.kind == Entry.Kind.WRITE_OFF)
            assert 0 <= given_up <= self.written_off[contract.pk]
            assert balance(contract) == sum(e.amount for e in entries) == expected - given_up

    @rule(days_ago=st.integers(0, 60))
    def books_are_exported(self, days_ago):
        """Up to a past day too, when some of today's items were open and others did not exist."""
        for day in (self.today - timedelta(days_ago), self.today):
            for year in range(START.year, day.year + 1):
                with suppress(Refused):  # nothing new in that year
                    period = Period(date(year, 1, 1), min(day, date(year, 12, 31)))
                    export_file(self.supplier, period)
            self.reports_agree_with_datev(day)
        assert self.books_until(self.today)[1200] == self.bank

    def books_until(self, day):
        exports = DatevExport.objects.all()
        files = [(documents.read(one.document), one.first_day.year) for one in exports]
        return Counter(balances(*(until(content, year, day) for content, year in files)))

    def reports_agree_with_datev(self, day):
        books, period = self.books_until(day), Period(date(START.year, 1, 1), day)
        ageing = reports.open_items_by_age(self.supplier, day)
        assert ageing.total == sum(entry.amount for entry in Entry.objects.filter(date__lte=day))
        assert ageing.receivable == books[10000]
        by_rate, advances_vat = reports.revenue_and_vat(self.supplier, period), 0
        for rate, (revenue, advances, losses, vat) in {
            7: (8300, 1711, 2401, 1771),
            19: (8400, 1718, 2406, 1776),
        }.items():
            totals = by_rate.get(rate, reports.RateTotals())
            assert totals.invoiced.net == -books[revenue]
            assert (totals.received + totals.deducted).net == -books[advances]
            assert totals.written_off.net == -books[losses]
            assert totals.taxable.vat == -books[vat]
            advances_vat += (totals.received + totals.deducted).vat
        held = reports.instalments_received(self.supplier, period).held
        assert held == advances_vat - books[1711] - books[1718]
        sold = sum(row.heat + row.other for row in reports.heat_sold(self.supplier, period))
        assert sold == -books[8300] - books[8400]


def until(content, year, day):
    """The file without the bookings after `day`."""
    header, names, *rows = content.splitlines()
    dated = ((row, row.split(b";")[9]) for row in rows)
    kept = (row for row, ddmm in dated if date(year, int(ddmm[2:]), int(ddmm[:2])) <= day)
    return b"\r\n".join([header, names, *kept])


@pytest.fixture
def contracts(db):
    """One is billed yearly, the other quarterly; both across the VAT change of April 2024."""
    yearly = make_account(2024, instalment=300)
    point = make_supply_point(network=yearly.supply_point.network)
    quarterly = make_account(2024, instalment=700, supply_point=point, billing_months=3)
    for contract in (yearly, quarterly):
        make_reading(contract.supply_point.installations.get(), date(2025, 12, 19), 58_000)
    book_due(today=START)
    make_datev_settings(supplier_of(yearly))
    return [yearly, quarterly]


def test_the_accounts_and_the_books_always_add_up(contracts, tmp_path):
    run_state_machine_as_test(
        lambda: Accounts(contracts, tmp_path),
        settings=settings(max_examples=6, stateful_step_count=25, phases=[Phase.generate]),
    )


def test_one_way_through_every_step(contracts, tmp_path):
    """Chance alone does not promise a return between a bill and its cancellation."""
    state = Accounts(contracts, tmp_path)
    for step, *arguments in [
        (state.time_passes, 230),
        (state.statement_is_imported, 0, D(4000)),
        (state.periods_are_billed, 0),
        (state.credit_is_refunded, 0),
        (state.statement_is_imported_again, 0),
        (state.extra_is_invoiced, 0, D(100), 1),
        (state.invoice_is_written_off, 0, 0),
        (state.payment_comes_back, 0, D("3.10")),
        (state.books_are_exported, 10),
        (state.invoice_is_cancelled, 0, 0, True),
        (state.invoice_is_cancelled, 0, 0, False),
        (state.periods_are_billed, 0),
    ]:
        step(*arguments)
        state.balances_are_the_entries_and_nothing_is_claimed_twice()
    reversed_kinds = set(Entry.objects.exclude(reverses=None).values_list("kind", flat=True))
    assert reversed_kinds == {"payment", "invoice", "write_off"}
    assert Entry.objects.filter(kind="refund").exists()
    state.teardown()
