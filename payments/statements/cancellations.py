"""A bank takes a credit back: camt's reversal indicator, MT940's RC, or "Storno"."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta

from django.db.models import QuerySet

from billing.account import write_offs
from billing.account.ledger import Ledger, reversal_of
from billing.account.models import Entry
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from payments.batches import references
from payments.batches.operations import lock_contracts
from payments.debits import operations as debits
from payments.debits.models import DebitItem
from payments.formats.text import capitals, folded
from payments.statements.accounts import booking_on
from payments.statements.duplicates import differ, texts_agree
from payments.statements.models import BY_HAND_WITHIN, Assignment, BankLine

_State, _Role = BankLine.State, Assignment.Role
_WINDOW = timedelta(days=100)
_OWN_WORDS = re.compile(r"\b(?:STORN[A-Z]*|RUECKBUCHUNG|RUECKRUF|GUTSCHRIFT|UEBERWEISUNG)\b")
_RECALLS = ("", "AM05", "CUST", "DUPL", "FOCR", "FRAD", "TECH")


def says_cancellation(line: BankLine) -> bool:
    """Banks mark a returned debit in the same way, so one with a debit's details does not count."""
    text = folded(line.booking_text)
    if line.mandate_reference or line.fee or line.return_code not in _RECALLS or "LASTSCHR" in text:
        return False
    is_marked = line.is_return or "STORN" in text or folded(line.purpose).startswith("STORN")
    return line.amount < 0 and is_marked


def cancellable(account: str) -> QuerySet[BankLine]:
    credits = BankLine.objects.filter(statement__account=account, amount__gt=0, currency="EUR")
    credits = credits.filter(cancellation__isnull=True).exclude(state=_State.SPLIT)
    return credits.exclude(assignments__role=_Role.PAYOUT_RETURN).order_by("-booked_on", "-pk")


def candidates(lines: Sequence[BankLine]) -> dict[BankLine, list[BankLine]]:
    """For lines of one account, the recent credits that nothing in each contradicts."""
    found = {}
    for chunk in chunks(lines):
        days = [line.booked_on for line in chunk]
        recent = cancellable(chunk[0].statement.account).filter(
            amount__in={-line.amount for line in chunk},
            booked_on__range=(min(days) - _WINDOW, max(days)),
        )
        by_amount = defaultdict(list)
        for credit in recent:
            by_amount[-credit.amount].append(credit)
        for line in chunk:
            found[line] = [
                credit
                for credit in by_amount[line.amount]
                if timedelta(0) <= line.booked_on - credit.booked_on <= _WINDOW
                and not differ(line.iban, credit.iban)
                and not differ(line.end_to_end_id, credit.end_to_end_id)
            ]
    return found


def reasons_for(line: BankLine, credit: BankLine) -> list[str]:
    """What the two have in common beside the amount."""
    purpose = _purpose(line)
    shared = {
        "Referenz": any(
            getattr(line, name) and getattr(line, name) == getattr(credit, name)
            for name in ("end_to_end_id", "batch_reference")
        ),
        "Verwendungszweck": purpose and credit.purpose and _quotes(line, credit),
        "IBAN": line.iban and line.iban == credit.iban,
        "Name": line.name and folded(line.name) == folded(credit.name),
    }
    return [reason for reason, holds in shared.items() if holds]


def _purpose(line: BankLine) -> str:
    return _OWN_WORDS.sub("", capitals(line.purpose)).strip(" :-,.")


def _quotes(line: BankLine, credit: BankLine) -> bool:
    return texts_agree(_purpose(line), _purpose(credit))


def agreeing(
    line: BankLine, credits: Sequence[BankLine], collected: Collection[int]
) -> list[BankLine]:
    """The credits that the line may well mean. `collected` are lines that report our debits."""
    if references.find(line.end_to_end_id, line.purpose)[1]:
        # That is the return of our debit, unless a transfer has quoted its reference.
        credits = [c for c in credits if c.pk not in collected and c.purpose and _quotes(line, c)]
        reported = Assignment.objects.filter(line__in=credits, role=_Role.COLLECTION)
        taken = set(reported.values_list("line", flat=True))
        credits = [c for c in credits if c.pk not in taken and c.state != _State.REPEAT]
    return [
        credit
        for credit in credits
        if not credit.mandate_reference
        and reasons_for(line, credit)
        and ("IBAN" in reasons_for(line, credit) or not differ(line.name, credit.name))
    ]


def certain_credit(line: BankLine, credits: Sequence[BankLine]) -> BankLine | None:
    """The one credit that is meant, or the latest of several that it makes no odds between."""
    fresh = cancellable(line.statement.account).filter(pk__in=[credit.pk for credit in credits])
    alike = [credit for credit in fresh if _quotes(line, credit)]
    if not any({"Referenz", "Verwendungszweck"} & set(reasons_for(line, c)) for c in alike):
        debited = DebitItem.objects.filter(iban=line.iban, amount=-line.amount)
        if not line.iban or debited.filter(batch__day__gte=line.booked_on - _WINDOW).exists():
            return None
    alike = [credit for credit in alike if reasons_for(line, credit)]
    alike = [c for c in alike if c.value_on and c.value_on == line.value_on] or alike
    if len({(credit.iban, credit.name, folded(credit.purpose)) for credit in alike}) != 1:
        return None
    # Of a credit that came twice, the second may be waiting unbooked.
    latest = [credit for credit in alike if credit.booked_on == alike[0].booked_on]
    if unbooked := [credit for credit in latest if credit.state != _State.BOOKED]:
        return None if _may_be_booked_by_hand(unbooked[0]) else unbooked[0]
    booked = {frozenset(credit.assignments.values_list("contract", "amount")) for credit in alike}
    returned = alike[0].assignments.filter(debit__state=DebitItem.State.RETURNED)
    return alike[0] if len(booked) == 1 and not returned.exists() else None


def _may_be_booked_by_hand(credit: BankLine) -> bool:
    """Then closing both lines would leave the money on a customer's account."""
    entered = Entry.objects.standing().filter(
        supplier_id=credit.supplier_id,
        kind=Entry.Kind.PAYMENT,
        method=Entry.Method.TRANSFER,
        key__isnull=True,
        amount=-credit.amount,
        date__range=(credit.booked_on - BY_HAND_WITHIN, credit.booked_on + BY_HAND_WITHIN),
    )
    return credit.by_hand or entered.exists()


def contracts_paid_by(credits: Iterable[BankLine]) -> list[int]:
    return [
        pk
        for chunk in chunks(credits)
        for pk in Assignment.objects.filter(line__in=chunk).values_list("contract", flat=True)
    ]


def book(line: BankLine, credit: BankLine, *, actor: Actor) -> None:
    """Reverses what the credit has booked, on the cancellation's day, and closes both lines.

    The caller has taken its turn, and saves `line`'s state.
    """
    assignments = list(credit.assignments.select_related("debit"))
    contract_ids = [assignment.contract_id for assignment in assignments]
    lock_contracts(contract_ids)
    collected = [assignment.debit for assignment in assignments if assignment.debit]
    if any(item.state == DebitItem.State.RETURNED for item in collected):
        raise Refused("Eine dieser Lastschriften wurde zurückgegeben. Heben Sie zuerst das auf.")
    for assignment in assignments:
        if assignment.debit:
            assignment.entry_id = assignment.debit.payment_id
        assignment.role, assignment.debit = _Role.CANCELLED, None
    with booking_on(line.statement.account, contract_ids):
        for chunk in chunks(assignments):
            _reverse(line, chunk, actor)
        debits.unsettle(collected, day=line.booked_on, actor=actor)
    line.cancels = credit
    line.save(update_fields=["cancels"])
    line.state = credit.state = _State.BOOKED if assignments else _State.IGNORED
    line.remark, credit.remark = "Storno einer Gutschrift", "Von der Bank storniert"
    credit.save(update_fields=["state", "remark"])


def _reverse(line: BankLine, assignments: Sequence[Assignment], actor: Actor) -> None:
    ledger = Ledger((assignment.contract_id for assignment in assignments), actor)
    entry_ids = [assignment.entry_id for assignment in assignments]
    payments = list(Entry.objects.standing().filter(pk__in=entry_ids))
    ledger.reverse(
        [
            (payment, reversal_of(payment, line.booked_on, f"Storno der Bank: {payment.text}"))
            for payment in payments
        ]
    )
    write_offs.restore(ledger, payments, line.booked_on)
    ledger.settle()
    Assignment.objects.bulk_update(assignments, ["role", "debit", "entry"])
    Assignment.objects.bulk_create(
        Assignment(
            line=line,
            role=_Role.CANCELLATION,
            contract_id=reversal.contract_id,
            amount=reversal.amount,
            entry=reversal,
        )
        for reversal in Entry.objects.filter(reverses__in=entry_ids).order_by("pk")
    )
