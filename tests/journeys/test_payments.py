"""A year of one customer's money, through the files that go to and come from the bank."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from billing.account.checks import account_faults
from billing.account.queries import balance
from billing.content import Deduction
from billing.instalments.operations import set_plan
from core.periods import Period
from core.workdays import TARGET, working_day_from
from payments.debits.operations import create_batch
from payments.dunning import operations as dunning
from payments.dunning.accruals import charge_interest
from payments.refunds import operations as refunds
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    open_items,
    supplier_of,
)
from tests.customers.mandates import make_mandate
from tests.payments.bank_files import (
    camt_for_batch,
    camt_for_return,
    camt_for_transfer,
    import_bank,
)
from tests.payments.books import balances, export_file, make_datev_settings

NEVER_PAID = 12


@dataclass
class Year:
    year: int
    instalment: int
    late_month: int
    paid_late_on: date
    interest_when_dunned: D
    interest: D
    gross: D
    deductions: tuple
    revenue_and_vat: dict


# Due on Monday, 16 June, paid on 31 July: 400 × (14 days × 7.27 % + 31 × 6.27 %) / 365.
PLAIN = Year(
    year=2025,
    instalment=400,
    late_month=6,
    paid_late_on=date(2025, 7, 31),
    interest_when_dunned=D("2.56"),
    interest=D("3.25"),
    gross=D("4165.00"),
    deductions=(Deduction(D(19), D(4400), 11 * D("63.87"), 11),),
    revenue_and_vat={8400: D(-3500), 1776: D(-665)},
)

# Due on 15 March, paid on 2 May: 300 × 48 days × 8.62 % / 366. It keeps the 7 % it was due with.
ACROSS_THE_VAT_CHANGE = Year(
    year=2024,
    instalment=300,
    late_month=3,
    paid_late_on=date(2024, 5, 2),
    interest_when_dunned=D("2.47"),
    interest=D("3.39"),
    gross=D("3988.08"),
    deductions=(
        Deduction(D(7), D(900), 3 * D("19.63"), 3),
        Deduction(D(19), D(2400), 8 * D("47.90"), 8),
    ),
    revenue_and_vat={
        8300: D("-1474.32"),
        1771: D("-103.20"),
        8400: D("-2025.68"),
        1776: D("-384.88"),
    },
)


class Office:
    def __init__(self, case):
        self.case = case
        self.contract = make_account(case.year)
        self.supplier = supplier_of(self.contract)
        make_mandate(self.contract)
        make_datev_settings(self.supplier)

    def read(self, statement, today):
        assert import_bank(statement, today=today).errors == []

    def collect(self, day):
        today = day - timedelta(days=5)
        book_instalments(self.contract, today)
        batch = create_batch(self.supplier, collection_day=day, today=today, actor=None)
        self.read(camt_for_batch(batch), day)
        return batch.items.get()

    def comes_back(self, item, fee):
        day = item.batch.day + timedelta(days=3)
        self.read(camt_for_return(item, day=day, fee=D(fee)), day)

    def dun(self, today):
        run = dunning.propose(self.supplier, today=today, actor=None)
        dunning.approve(run, today=today, actor=None)
        (notice_id,) = dunning.to_send(run.pk)
        dunning.send(notice_id, today=today, actor=None)
        return run.notices.get()

    def transfer(self, amount, day):
        purpose = f"Vertrag {self.contract.number}"
        self.read(camt_for_transfer(self.supplier, amount=amount, day=day, purpose=purpose), day)


@pytest.mark.parametrize("case", [PLAIN, ACROSS_THE_VAT_CHANGE], ids=["2025", "2024"])
def test_a_year_of_instalments_ends_at_zero(db, case):
    office = Office(case)
    contract = office.contract
    set_plan(contract, amount=D(case.instalment), today=date(case.year - 1, 12, 15), actor=None)

    def collect(months):
        days = (working_day_from(date(case.year, month, 15), TARGET) for month in months)
        items = [office.collect(day) for day in days]
        assert [item.amount for item in items] == [case.instalment] * len(months)
        return items[-1]

    late = collect(range(1, case.late_month + 1))
    assert balance(contract) == 0
    office.comes_back(late, fee="3.00")
    assert balance(contract) == case.instalment + 3

    due = late.batch.day
    pay_by = working_day_from(due + timedelta(days=17), TARGET)  # in 2024 that is Easter Monday
    assert dunning.propose(office.supplier, today=pay_by, actor=None) is None
    assert office.dun(pay_by + timedelta(days=1)).level == 1
    collect([case.late_month + 1])
    letter = office.dun(due + timedelta(days=35))
    assert (letter.level, letter.fees, letter.interest) == (2, D("1.50"), case.interest_when_dunned)
    office.transfer(case.instalment + D("4.50") + letter.interest, case.paid_late_on)
    assert open_items(contract) == []
    charge_interest(contract, [late.claim_id], today=case.paid_late_on, actor=None)
    assert balance(contract) == case.interest - letter.interest
    office.transfer(case.interest - letter.interest, case.paid_late_on + timedelta(days=1))

    office.comes_back(collect(range(case.late_month + 2, NEVER_PAID + 1)), fee="0")
    assert open_items(contract) == [(f"Abschlag Dezember {case.year}", f"{case.instalment}.00")]

    today = date(case.year + 1, 1, 2)
    invoice = annual_bill(contract, today)
    assert (invoice.gross, invoice.content.deductions) == (case.gross, case.deductions)
    rest = case.gross - 11 * case.instalment
    assert open_items(contract) == [(f"Wärmeabrechnung {invoice.number}", str(rest))]

    if rest < 0:
        batch = refunds.create_batch(office.supplier, day=today, today=today, actor=None)
    else:
        day = invoice.due_date
        batch = create_batch(
            office.supplier, collection_day=day, today=day - timedelta(days=5), actor=None
        )
        office.read(camt_for_batch(batch), batch.day)
    assert batch.total == abs(rest)

    assert open_items(contract) == []
    assert sum(entry.amount for entry in contract.entries.all()) == 0
    assert list(account_faults()) == []
    files = [export_file(office.supplier, Period.year(case.year + n)) for n in (0, 1)]
    assert balances(*files) == {
        1200: case.gross + D("1.50") + case.interest,
        2700: D("-1.50"),
        2650: -case.interest,
        **case.revenue_and_vat,
    }
