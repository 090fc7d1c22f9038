"""Steps that the stories share. A year costs 4,165.00 € for 30,000 kWh; 1,000 kWh are 119.00 €."""

from datetime import date
from decimal import Decimal as D

from billing.account.dues import dues_of
from billing.invoices.corrections import cancel
from meters.models import Reading
from payments.debits import operations as debits
from payments.debits import queries as debit_queries
from payments.dunning import operations as dunning
from payments.refunds import operations as refunds
from payments.refunds import queries as refund_queries
from tests.billing.accounts import (
    annual_bill,
    book_instalments,
    make_account,
    pay_each,
    supplier_of,
)
from tests.customers.mandates import make_mandate

YEAR_END, BILL_DAY = date(2025, 12, 31), date(2026, 1, 2)


def paid_year(count=12, instalment=300, *, mandate=False, **overrides):
    """A contract with so many of its instalments for 2025 paid, as `.instalments`."""
    contract = make_account(instalment=instalment, **overrides)
    if mandate:
        contract.mandate = make_mandate(contract)
    contract.instalments = book_instalments(contract, YEAR_END)
    contract.payments = pay_each(contract.instalments[:count])
    return contract


def withdraw(invoice, day, *, kwh):
    """Cancels the bill and mends the reading."""
    cancel(invoice, reason="Zählerstand falsch", today=day, actor=None)
    readings = Reading.objects.filter(installation__supply_point=invoice.contract.supply_point)
    readings.filter(day=invoice.last_day).update(value=D(kwh))


def corrected(invoice, day, *, kwh):
    withdraw(invoice, day, kwh=kwh)
    return annual_bill(invoice.contract, day)


def collect(contract, day, today):
    return debits.create_batch(supplier_of(contract), collection_day=day, today=today, actor=None)


def settle(batch, day):
    debits.settle_batch(batch, day=day, today=day, actor=None)


def to_debit(contract, today):
    """The amounts that nothing but their day keeps from being collected."""
    found = debit_queries.candidates(supplier_of(contract), today=today)
    return [str(one.amount) for one in found if one.first_day and not one.obstacle(one.first_day)]


def to_refund(contract, today):
    found = refund_queries.candidates(supplier_of(contract), today)
    return [str(one.amount) for one in found if not one.obstacle or one.account is None]


def refund(contract, day):
    return refunds.create_batch(supplier_of(contract), day=day, today=day, actor=None)


def to_dun(contract, today):
    run = dunning.propose(supplier_of(contract), today=today, actor=None)
    return [str(notice.arrears) for notice in run.notices.all()] if run else []


def dun(contract, today):
    run = dunning.propose(supplier_of(contract), today=today, actor=None)
    dunning.approve(run, today=today, actor=None)
    for pk in dunning.to_send(run.pk):
        dunning.send(pk, today=today, actor=None)
    return run.notices.get()


def payable(contract, today):
    return [(one.text, str(one.payable)) for one in dues_of(contract.pk, today).claims]
