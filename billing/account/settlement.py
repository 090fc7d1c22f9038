"""What a bill says on its first page: what is to pay, how and when."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max

from billing.account.absorption import Absorbed, NewInvoice, absorbed_by
from billing.account.deferrals import Inheritance
from billing.account.dues import Credit, Dues, load_dues
from billing.account.invoices import settled_by
from billing.account.models import Entry
from billing.account.reissues import reissued_by
from billing.content import AccountState, InvoiceContent, Payment
from billing.instalments.queries import current_amounts, rules_by_supplier
from contracts.facts import ContractFacts
from core import german
from core.money import ZERO
from customers.mandates.queries import DebitDetails, Payer, debit_details

# A payment of just the instalment's amount that is older than this is an extra payment.
_EARLY_INSTALMENT = timedelta(days=31)
# A weekend and holidays delay a standing order by up to so much.
_LATE_INSTALMENT = timedelta(days=5)


@dataclass(frozen=True, slots=True)
class _NextInstalment:
    amount: Decimal
    paid_after: date
    """A payment up to this day was meant for one that is booked already."""


@dataclass(frozen=True, slots=True)
class Request:
    facts: ContractFacts
    content: InvoiceContent
    due_date: date


@dataclass(frozen=True, slots=True)
class Settlement:
    account: AccountState
    payment: Payment
    notes: tuple[str, ...]
    doubt: str
    """Why a clerk should look first."""


def settle(requests: Sequence[Request], *, today: date) -> list[Settlement]:
    """One per request. A contract's bills are taken in turn, so that each credit counts once."""
    rules = rules_by_supplier()
    debits = debit_details(
        {Payer(r.facts.number, r.facts.customer_id, r.facts.supplier_id) for r in requests},
        on=today,
    )
    accounts = load_dues({request.facts.id for request in requests}, today)
    with_credit = [pk for pk, dues in accounts.items() if dues.credits]
    instalments = _next_instalments(with_credit) if with_credit else {}
    own = defaultdict(list)
    reissued = reissued_by([(request.facts.id, request.content) for request in requests])
    for request, taken_up in zip(requests, reissued, strict=True):
        days = request.content.period and settled_by(request.facts, request.content.period)
        own[request.facts.id].append(NewInvoice(request.content, days, taken_up))
    in_turn = {pk: iter(_absorb(accounts[pk], invoices)) for pk, invoices in own.items()}
    settlements, passed_on = [], defaultdict[int | None, Decimal](Decimal)
    for request in requests:
        facts, content = request.facts, request.content
        dues = accounts[facts.id]
        absorbed, at_bank = next(in_turn[facts.id])
        account = _state(dues, request, absorbed, at_bank, instalments.get(facts.id), today)
        account = _deferring(account, content.balance, absorbed.inheritances, passed_on)
        payment = _payment(
            replace(request, content=replace(content, account=account)),
            debits.get(facts.number),
            offset_credits=rules[facts.supplier_id].offset_credits,
            today=today,
        )
        settlements.append(Settlement(account, payment, _notes(absorbed, account), _doubt(dues)))
    return settlements


def _absorb(dues: Dues, invoices: Sequence[NewInvoice]) -> list[tuple[Absorbed, Decimal]]:
    """Takes out of `dues` the claims that go into the invoices, and their debits at the bank."""
    found = []
    for absorbed in absorbed_by(invoices, dues.claims, dues.cancelled, dues.holds):
        replaced = {bill.claim_id for bill in absorbed.replaced}
        debits, at_bank = dues.debits, ZERO
        dues.debits = []
        for debit in debits:
            if debit.claim_id in absorbed.closed or debit.successor_id in replaced:
                at_bank += debit.amount
            else:
                dues.debits.append(debit)
        for claim in dues.claims:
            claim.amount -= absorbed.closed.get(claim.id, 0) + absorbed.paid_out.get(claim.id, 0)
        found.append((absorbed, at_bank))
    dues.claims = [claim for claim in dues.claims if claim.amount]
    return found


def _state(
    dues: Dues,
    request: Request,
    absorbed: Absorbed,
    at_bank: Decimal,
    instalment: _NextInstalment | None,
    today: date,
) -> AccountState:
    """Takes what the bill sets off out of `dues`."""
    content = request.content
    dues.cancelled = absorbed.still_waiting(dues.cancelled)
    dues.assess()
    surplus = dues.surplus_at_bank
    if absorbed.is_final:  # nothing else is left for them to pay
        at_bank, surplus = at_bank + surplus, ZERO
    refunded = sum(absorbed.paid_out.values(), ZERO)
    due = content.balance + refunded - at_bank

    credits = [one for one in dues.free_credits() if not _is_early(one, request, instalment, today)]
    if absorbed.insolvency and (opened_on := absorbed.insolvency.before):
        credits = [one for one in credits if one.date < opened_on]  # InsO § 96 (1) no. 1
    credit = sum((one.amount for one in credits), ZERO)
    if content.period is None or absorbed.unfinished:  # the rest stays for what is to come
        credit = min(credit, max(due, ZERO))
    _spend(dues, credits, credit)
    due -= credit

    if surplus := min(surplus, max(due, ZERO)):
        at_bank, due = at_bank + surplus, due - surplus
        dues.surplus_set_off += surplus
    written_off = ZERO
    for bill in absorbed.replaced:
        part = min(bill.written_off, max(due, ZERO))
        bill.written_off, written_off, due = bill.written_off - part, written_off + part, due - part
    arrears = dues.arrears(today)
    against_arrears = min(max(-due, ZERO), _offsettable(dues, absorbed, today))
    _pay_arrears(dues, against_arrears, today)
    return AccountState(
        credit=credit,
        at_bank=at_bank,
        written_off=written_off,
        refunded=refunded,
        arrears=arrears,
        against_arrears=against_arrears,
    )


def _next_instalments(contract_ids: Sequence[int]) -> dict[int, _NextInstalment]:
    booked = Entry.objects.standing().filter(contract__in=contract_ids, kind=Entry.Kind.INSTALMENT)
    latest = dict(booked.values_list("contract_id").annotate(Max("due_date")))
    return {
        pk: _NextInstalment(amount, latest.get(pk, date.min) + _LATE_INSTALMENT)
        for pk, amount in current_amounts(contract_ids).items()
    }


def _is_early(
    credit: Credit, request: Request, instalment: _NextInstalment | None, today: date
) -> bool:
    """Whether it is the next instalment, paid before that was booked."""
    period, end = request.content.period, request.facts.supply_end
    return (
        credit.kind == Entry.Kind.PAYMENT
        and credit.is_untouched
        and instalment is not None
        and credit.amount == instalment.amount
        and credit.date > instalment.paid_after
        and credit.date > max(today - _EARLY_INSTALMENT, period.last if period else date.min)
        and (end is None or end > today)
    )


def _spend(dues: Dues, credits: Sequence[Credit], amount: Decimal) -> None:
    used = {}
    for credit in credits:
        used[credit.id] = min(amount, credit.amount)
        amount -= used[credit.id]
    dues.credits = [replace(one, amount=one.amount - used.get(one.id, 0)) for one in dues.credits]


def _deferring(
    account: AccountState,
    balance: Decimal,
    inheritances: Sequence[Inheritance],
    passed_on: defaultdict[int | None, Decimal],
) -> AccountState:
    """`passed_on` counts, by hold, what earlier invoices have taken of its limit."""
    due, parts = balance - account.set_off, []
    for one in inheritances:
        part = one.of(due)
        if one.limit is not None and not one.is_closing:
            part = min(part, max(one.limit - passed_on[one.deferral.hold_id], ZERO))
            passed_on[one.deferral.hold_id] += part
        parts.append((part, one.deferral.reason))
    if not (deferred := sum((part for part, _ in parts), ZERO)):
        return account
    return replace(account, deferred=min(deferred, due), deferred_for=max(parts)[1])


def _offsettable(dues: Dues, absorbed: Absorbed, today: date) -> Decimal:
    """A credit from before an insolvency is set against the claims of that time (InsO § 94)."""
    if absorbed.insolvency:
        return sum(absorbed.insolvency.parts(dues.claims).values(), ZERO)
    return dues.arrears(today)


def _pay_arrears(dues: Dues, amount: Decimal, today: date) -> None:
    for claim in dues.claims if amount else ():
        if claim.due_date < today:
            part = min(amount, claim.payable)
            claim.amount, amount = claim.amount - part, amount - part


def _payment(
    request: Request, debit: DebitDetails | None, *, offset_credits: bool, today: date
) -> Payment:
    content = request.content
    if content.asked > 0 and debit:
        day = debit.first_day(today, request.due_date)
        return Payment("debit", day, debit.iban, debit.reference)
    if content.asked > 0:
        return Payment("transfer", request.due_date)
    if content.due > 0:
        return Payment("none", request.due_date)
    if content.due == 0:
        return Payment("offset" if content.balance < 0 else "none", _due_if_reopened(request))
    rest, instalment = -content.due - content.account.against_arrears, content.next_instalment
    if not rest or (offset_credits and instalment and instalment.gross >= rest):
        return Payment("offset", _due_if_reopened(request))
    days = request.facts.terms_on(today).credit_days
    due = today + timedelta(days=days) if days else request.due_date
    return Payment("refund", due, debit.iban if debit else "")


def _due_if_reopened(request: Request) -> date | None:
    """A claim that credit has paid needs its day, in case that payment comes back."""
    return request.due_date if request.content.balance > 0 else None


def _notes(absorbed: Absorbed, account: AccountState) -> tuple[str, ...]:
    unpaid = sum(absorbed.closed.values(), ZERO) - account.at_bank
    if unpaid <= 0:
        return ()
    return (
        f"Nicht gezahlte Abschläge von {german.euro(unpaid)} gehen in dieser Rechnung auf. "
        "Bitte zahlen Sie sie nicht mehr gesondert.",
    )


def _doubt(dues: Dues) -> str:
    if not dues.unassigned:
        return ""
    return (
        f"Unter „Zu klären“ warten {german.euro(dues.unassigned)}, die zu diesem Vertrag gehören "
        "könnten. Bitte ordnen Sie sie zu, damit die Rechnung nichts Bezahltes verlangt."
    )
