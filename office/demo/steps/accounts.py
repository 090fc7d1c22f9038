"""Instalments and their payments, and a few customers who fall behind."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from billing.account import deposits
from billing.account.models import Entry, OpenItem
from billing.account.payments import Incoming, Outgoing, book_payments, book_refunds
from billing.instalments.booking import book_due
from billing.instalments.estimates import suggestions
from billing.instalments.operations import take_over_plans
from billing.instalments.queries import without_plan
from contracts.models import Contract
from core.chunks import chunks
from core.money import ZERO, rounded
from networks.models import Supplier
from office.demo.stage import Demo
from payments.bookkeeping.models import DatevSettings
from payments.debits.queries import claims_in_collection
from payments.dunning import holds
from payments.dunning import operations as dunning

_CHUNK = 250
_RECENT = timedelta(days=35)
_UNPAID_FOR = timedelta(days=125)
_DEBTORS = 3


def pay_first_year(demo: Demo) -> None:
    first, last = date(demo.billed_year, 1, 1), date(demo.billed_year, 12, 31)
    for ids in chunks(demo.contract_ids, _CHUNK):
        _plan(ids, first, started_by=first)
        book_due(today=last, contract_ids=ids)
        _pay(ids, due_by=last)


def pay_since_the_bill(demo: Demo) -> None:
    """Leaves the last weeks open, and four months of those who will be dunned."""
    debtors = demo.contract_ids[2 : 2 + _DEBTORS] if len(demo.contract_ids) >= 10 else []
    for ids in chunks(demo.contract_ids, _CHUNK):
        _refund(ids)
        _plan(ids, date(demo.open_year, 10, 1), started_by=demo.today)
        book_due(today=demo.today, contract_ids=ids)
        _pay([pk for pk in ids if pk not in debtors], due_by=demo.today - _RECENT)
    _pay(debtors, due_by=demo.today - _UNPAID_FOR)
    demo.contract_ids = [pk for pk in demo.contract_ids if pk not in debtors]
    demo.debtor_ids = debtors
    for client, supplier in enumerate(Supplier.objects.order_by("pk"), 1):
        DatevSettings.objects.create(supplier=supplier, consultant=9_999_999, client=client)


def chase_arrears(demo: Demo) -> None:
    """One debtor has had two letters, one disputes a claim, one pays by rates, and proposals
    await approval."""
    for ids in chunks(demo.contract_ids, _CHUNK):
        _pay(ids, due_by=demo.today)
    if not demo.debtor_ids:
        return
    dunned, disputing, struggling = Contract.objects.filter(pk__in=demo.debtor_ids).order_by("pk")
    for days_ago in (75, 40):
        _dun(demo, dunned, demo.today - timedelta(days=days_ago))
    claims = list(Entry.objects.filter(contract=disputing, open_item__amount__gt=0)[:1])
    if claims:
        reason = "Der Kunde hält den Abschlag für zu hoch; die Zählerprüfung ist beantragt."
        holds.record_dispute(
            disputing, claims, reason=reason, until=None, today=demo.today, actor=demo.clerk
        )
    if owed := list(Entry.objects.filter(contract=struggling, open_item__amount__gt=0)):
        rate = rounded(sum((entry.amount for entry in owed), ZERO) / 6, 0) + 1
        first_due = demo.today + timedelta(days=14)
        holds.agree_payment_plan(
            struggling, owed, rate=rate, first_due=first_due, today=demo.today, actor=demo.clerk
        )
    day = date(demo.open_year, 2, 1)
    deposit = deposits.book_demand(dunned, amount=Decimal(600), due=day, today=day, actor=None)
    paid = Incoming(dunned.pk, deposit.amount, day, "", Entry.Method.DEBIT, (deposit.pk,))
    book_payments([paid], actor=None)
    for supplier in Supplier.objects.all():
        dunning.propose(supplier, today=demo.today, actor=demo.clerk)


def _dun(demo: Demo, contract: Contract, day: date) -> None:
    run = dunning.propose(contract.supply_point.network.supplier, today=day, actor=demo.clerk)
    if run:
        for notice in run.notices.exclude(contract=contract):
            dunning.leave_out(notice, left_out=True)
        dunning.approve(run, today=day, actor=demo.clerk)
        for notice_id in dunning.to_send(run.pk):
            dunning.send(notice_id, today=day, actor=demo.clerk)


def _plan(ids: Sequence[int], day: date, *, started_by: date) -> None:
    contracts = list(without_plan(day).filter(pk__in=ids, supply_start__lte=started_by))
    amounts = {pk: one.amount for pk, one in suggestions(contracts, day).items()}
    take_over_plans(amounts, today=date(day.year, 1, 1), actor=None)


def _pay(ids: Sequence[int], *, due_by: date) -> None:
    items = OpenItem.objects.claims().filter(contract_id__in=ids, due_date__lte=due_by)
    items = items.exclude(pk__in=claims_in_collection()).order_by("due_date", "pk")
    rows = items.values_list("contract_id", "amount", "due_date")
    book_payments([Incoming(*row) for row in rows], actor=None)


def _refund(ids: Sequence[int]) -> None:
    rows = OpenItem.objects.refundable().filter(contract_id__in=ids)
    refunds = [Outgoing(item.contract_id, -item.amount, item.due_date) for item in rows]
    book_refunds(refunds, actor=None)
