"""Whether bank lines, debits, refunds and the customers' accounts tell the same story.

Each check is one query that returns only what is wrong.
"""

from collections.abc import Iterator

from django.db.models import Count, Exists, F, OuterRef, Q, Sum

from billing.account.models import Entry
from core import german
from core.chunks import chunks
from payments.batches.models import Item
from payments.debits.models import DebitBatch, DebitItem
from payments.refunds.models import RefundBatch, RefundItem
from payments.statements.models import LINE_KEY, Assignment, BankLine, line_id_in

_State, _Role, _Kind, _ItemState = BankLine.State, Assignment.Role, Entry.Kind, Item.State
_MONEY_IN = (_Role.PAYMENT, _Role.COLLECTION, _Role.PAYOUT_RETURN, _Role.CANCELLED)
_WHOLE = (_Role.PAYMENT, _Role.REFUND, _Role.PAYOUT_RETURN)
"""Roles that account for all of a line. A total may have items that other lines reported, and a
return carries the bank's fee."""
_ERASED = Q(state=_State.IGNORED, name="", purpose="", iban="", booking_text="")
"""Erasing a customer leaves such a line, with the assignments to other customers."""


def bank_faults() -> Iterator[str]:
    """A German sentence for each fault. Run it while nothing is booked, or in one snapshot."""
    yield from _line_faults()
    yield from _assignment_faults()
    yield from _payments_without_line()
    yield from _debit_faults()
    yield from _refund_faults()
    yield from _batch_faults()


def _named(line: BankLine) -> str:
    return f"Bankumsatz {line.pk} ({line})"


def _line_faults() -> Iterator[str]:
    lines = BankLine.objects.order_by("pk")
    is_assigned = Exists(Assignment.objects.filter(line=OuterRef("pk")))
    for line in lines.filter(~is_assigned, state=_State.BOOKED):
        yield f"{_named(line)} gilt als zugeordnet, steht aber auf keinem Kundenkonto."
    for line in lines.filter(is_assigned).exclude(state=_State.BOOKED).exclude(_ERASED):
        yield f"{_named(line)} ist gebucht, hat aber den Status „{line.get_state_display()}“."
    cancelling = lines.filter(cancels__isnull=False)
    live = Assignment.objects.filter(line=OuterRef("cancels")).exclude(role=_Role.CANCELLED)
    for line in cancelling.filter(Exists(live) | ~Q(cancels__amount=-F("amount"))):
        yield f"{_named(line)} storniert eine Gutschrift, die anders lautet oder noch gebucht ist."
    sums = (
        Assignment.objects.filter(line__state=_State.BOOKED)
        .exclude(entry__kind=_Kind.BANK_FEE)
        .values_list("line_id", "line__amount", "role")
        .annotate(Sum("amount"))
        .order_by("line_id")
    )
    for pk, amount, role, assigned in sums.iterator():
        moved = amount if role in _MONEY_IN else -amount
        if assigned > moved or (role in _WHOLE and assigned != moved):
            yield f"{_named(lines.get(pk=pk))}: Zugeordnet sind {german.euro(assigned)}."


def _assignment_faults() -> Iterator[str]:
    assignments = Assignment.objects.select_related("line", "contract")
    booked = Q(entry__contract=F("contract"))
    credited = booked & Q(entry__kind=_Kind.PAYMENT, entry__amount=-F("amount"))
    charged = booked & Q(entry__amount=F("amount"))
    debit = Q(debit__contract=F("contract"), debit__amount=F("amount"))
    refund = Q(refund__contract=F("contract"), refund__amount=F("amount"))
    executed = (_ItemState.SETTLED, _ItemState.RETURNED)
    sound = (
        Q(credited, role=_Role.PAYMENT)
        | Q(charged, role=_Role.REFUND, entry__kind=_Kind.REFUND)
        | Q(credited, role=_Role.CANCELLED, entry__reversal__isnull=False)
        | Q(charged, role=_Role.CANCELLATION, line__cancels__isnull=False)
        | Q(debit, role=_Role.COLLECTION, debit__state__in=executed)
        | Q(debit, role=_Role.RETURN, debit__state=_ItemState.RETURNED)
        | Q(charged, role=_Role.RETURN, debit__isnull=True)
        | Q(refund, role=_Role.PAYOUT, refund__state__in=executed)
        | Q(refund, role=_Role.PAYOUT_RETURN, refund__state=_ItemState.RETURNED)
    )
    for assignment in assignments.filter(~Exists(assignments.filter(sound, pk=OuterRef("pk")))):
        yield (
            f"{_named(assignment.line)}: Die Zuordnung „{assignment}“ passt nicht zu dem, was "
            f"beim Vertrag {assignment.contract.number} gebucht ist."
        )
    reversed_alone = (
        Q(role__in=(_Role.PAYMENT, _Role.REFUND), entry__reversal__isnull=False)
        | Q(
            role=_Role.COLLECTION,
            debit__state=_ItemState.SETTLED,
            debit__payment__reversal__isnull=False,
        )
        | Q(
            role=_Role.PAYOUT,
            refund__state=_ItemState.SETTLED,
            refund__entry__reversal__isnull=False,
        )
    )
    for assignment in assignments.filter(reversed_alone, line__state=_State.BOOKED):
        yield (
            f"{_named(assignment.line)}: „{assignment}“ ist beim Vertrag "
            f"{assignment.contract.number} storniert, obwohl die Bank das Geld bewegt hat. Wählen "
            "Sie beim Umsatz „Zuordnung aufheben“; ordnen Sie ihn dann neu zu, oder erledigen Sie "
            "ihn ohne Buchung, wenn das Geld schon von Hand gebucht ist."
        )


def _payments_without_line() -> Iterator[str]:
    payments = Entry.objects.standing().filter(kind=_Kind.PAYMENT, key__startswith=LINE_KEY)
    unassigned = payments.exclude(pk__in=Assignment.objects.exclude(entry=None).values("entry"))
    for chunk in chunks(unassigned.select_related("contract").order_by("pk")):
        lines = BankLine.objects.filter(pk__in=[line_id_in(entry) for entry in chunk])
        erased = set(lines.filter(_ERASED).values_list("pk", flat=True))
        for entry in chunk:
            if line_id_in(entry) not in erased:
                yield (
                    f"Vertrag {entry.contract.number}: Die Zahlung „{entry}“ vom "
                    f"{german.day(entry.date)} ist keinem Bankumsatz mehr zugeordnet."
                )


def _debit_faults() -> Iterator[str]:
    items = DebitItem.objects.all()
    paid = Q(
        payment__contract=F("contract"), payment__kind=_Kind.PAYMENT, payment__amount=-F("amount")
    )
    for item in items.filter(payment__isnull=False).exclude(paid):
        yield f"Die Lastschrift {item.end_to_end_id} weicht von ihrer Zahlung im Kundenkonto ab."
    for item in items.exclude(claim__contract=F("contract")):
        yield f"Die Lastschrift {item.end_to_end_id} gilt der Forderung eines anderen Vertrags."
    for item in items.filter(state=_ItemState.RETURNED, payment__reversal__isnull=True):
        yield f"Die Lastschrift {item.end_to_end_id} kam zurück, ist aber als bezahlt gebucht."


def _refund_faults() -> Iterator[str]:
    items = RefundItem.objects.all()
    booked = Q(entry__contract=F("contract"), entry__kind=_Kind.REFUND, entry__amount=F("amount"))
    for item in items.exclude(booked):
        yield f"Die Überweisung {item.end_to_end_id} weicht von ihrer Buchung im Kundenkonto ab."
    unpaid = items.filter(state__in=(_ItemState.RETURNED, _ItemState.CANCELLED))
    for item in unpaid.filter(entry__reversal__isnull=True):
        yield (
            f"Die Überweisung {item.end_to_end_id} ist {item.get_state_display().lower()}, "
            "gilt im Kundenkonto aber als erstattet."
        )


def _batch_faults() -> Iterator[str]:
    for model in (DebitBatch, RefundBatch):
        batches = model.objects.annotate(
            kept=Count("items"),
            kept_total=Sum("items__amount"),
            standing=Sum("items__amount", filter=~Q(items__state=_ItemState.CANCELLED)),
            waiting=Count("items", filter=Q(items__state=_ItemState.OPEN)),
        )
        # Erasing a customer takes items out of old batches.
        for batch in batches.filter(kept__gte=F("count"), kept__gt=0).order_by("pk"):
            # A cancelled item counts in the total only if it was in the file that went out.
            if not (batch.standing or 0) <= batch.total <= batch.kept_total:
                yield (
                    f"{batch}: Die Posten ergeben {german.euro(batch.kept_total)} statt "
                    f"{german.euro(batch.total)}."
                )
            if bool(batch.waiting) != (batch.state == model.State.OPEN):
                yield f"{batch}: Sein Status passt nicht zu seinen Posten."
