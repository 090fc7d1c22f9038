"""Claims that live on in a later invoice: closed instalments, and cancelled invoices.

Between a cancellation and the next invoice for its days, the account shows neither. What was paid
on the cancelled invoice is kept for the next, and what the cancellation reopened is not asked for.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, Q, QuerySet, prefetch_related_objects

from billing.account.deferrals import Deferral
from billing.account.models import ADVANCES, Allocation, Entry
from billing.invoices.models import Invoice
from billing.invoices.queries import due_final_bills
from contracts.models import Contract
from core.money import ZERO
from core.periods import Period

_Kind = Entry.Kind


@dataclass(slots=True)
class Cancelled:
    """A cancelled bill whose days are not all billed again yet."""

    claim_id: int
    contract_id: int
    days: Period | None
    """The service days whose instalments it had settled. A one-off invoice has none."""
    unpaid: Decimal
    ends: tuple[date, ...]
    """Those of its first and last day that no later bill covers."""
    last_day: date | None = None
    is_begun: bool = False
    """A later bill covers some of its days."""
    written_off: Decimal = ZERO
    paid_by: dict[int, Decimal] = field(default_factory=dict)
    """By credit, what it had paid of the bill."""
    paid_out: dict[int, Decimal] = field(default_factory=dict)
    """By claim, such as a refund, what the bill's credit had paid of it."""

    @property
    def own_days(self) -> Period | None:
        """Without the days after a final bill's last, on which the contract may run after all."""
        if self.days and self.last_day:
            return Period(self.days.first, min(self.days.last, self.last_day))
        return self.days

    def overlaps(self, days: Period | None) -> bool:
        return bool(self.days and days and self.days.overlap(days))

    def deferrals(self) -> Iterator[Deferral]:
        yield Deferral(self.contract_id, "rebill", frozenset([self.claim_id]), days=self.own_days)
        for pk, amount in self.paid_out.items():
            yield Deferral(self.contract_id, "rebill", frozenset([pk]), limit=amount)


def kept_for(cancelled: Collection[Cancelled]) -> defaultdict[int, Decimal]:
    """By credit, what waits for the bills that will replace these."""
    kept: defaultdict[int, Decimal] = defaultdict(lambda: ZERO)
    for bill in cancelled:
        for pk, amount in bill.paid_by.items():
            kept[pk] += amount
    return kept


def contracts_awaiting_replacement() -> QuerySet[Entry, int]:
    """Their ids. Without the list of cancellations, SQLite would read every invoice's entries."""
    cancellations = Invoice.objects.filter(cancels_id__gt=0)
    entries = awaiting_replacement().filter(invoice__in=cancellations)
    return entries.values_list("contract_id", flat=True)


def awaiting_replacement() -> QuerySet[Entry]:
    """The cancellations' entries. No bill follows a withdrawal, or for days outside the supply."""
    entries = Entry.objects.filter(
        _awaits_bill("invoice__first_day") | _awaits_bill("invoice__last_day"),
        reverses__isnull=False,
        reverses__settles_from__isnull=False,
        contract__fixed_prices_from__lte=F("invoice__last_day"),
    )
    return entries.exclude(contract__state=Contract.State.WITHDRAWN)


def _awaits_bill(day: str) -> Q:
    """A final bill that is still to come also settles the days after the end."""
    later = Entry.objects.filter(
        contract_id=OuterRef("contract_id"),
        pk__gt=OuterRef("pk"),
        settles_from__lte=OuterRef(day),
        settles_until__gte=OuterRef(day),
    )
    final_bill = due_final_bills(date.max).filter(pk=OuterRef("contract_id"))
    is_supplied = Q(contract__supply_end=None) | Q(contract__supply_end__gte=F(day))
    return Q(~Exists(later)) & (is_supplied | Q(Exists(final_bill)))


def cancelled_bills(contract_ids: Collection[int]) -> defaultdict[int, list[Cancelled]]:
    """By contract id. It takes one query unless there are any."""
    return described(awaiting_replacement().filter(contract_id__in=contract_ids))


def described(reversals: QuerySet[Entry]) -> defaultdict[int, list[Cancelled]]:
    """By contract id, the invoices that these cancellations' entries have reversed."""
    found: defaultdict[int, list[Cancelled]] = defaultdict(list)
    by_invoice: dict[int | None, Cancelled] = {}
    reversal_ids = {}
    rows = reversals.order_by("pk").values_list(
        *("pk", "contract_id", "reverses_id", "reverses__invoice_id", "reverses__amount"),
        *("reverses__settles_from", "reverses__settles_until"),
        *("invoice__first_day", "invoice__last_day"),
    )
    for pk, contract_id, claim_id, invoice_id, amount, first, last, *ends in rows:
        days = Period.open_ended(first, last) if first else None
        bill = Cancelled(claim_id, contract_id, days, amount, tuple(filter(None, ends)), ends[-1])
        found[contract_id].append(bill)
        by_invoice[invoice_id], reversal_ids[claim_id] = bill, pk
    if by_invoice:
        _add_released(by_invoice)
        _add_later_entries(found, reversal_ids)
        _add_later_bills(found, reversal_ids)
    return found


def released_from(entry_ids: Collection[int]) -> dict[tuple[int, int], Decimal]:
    """By claim and credit, what was allocated to these reversed entries when they were reversed."""
    of_claim = Q(
        claim_id__in=entry_ids, credit__reversal=None, date__gte=F("claim__reversal__date")
    )
    of_credit = Q(
        credit_id__in=entry_ids, claim__reversal=None, date__gte=F("credit__reversal__date")
    )
    rows = Allocation.objects.filter(of_claim | of_credit, amount__lt=0).order_by("pk")
    return {
        (claim_id, credit_id): -amount
        for claim_id, credit_id, amount in rows.values_list("claim_id", "credit_id", "amount")
    }


def _add_released(by_invoice: dict[int | None, Cancelled]) -> None:
    own = Entry.objects.filter(
        invoice_id__in=by_invoice, kind__in=(_Kind.INVOICE, _Kind.CARRY_OVER)
    )
    bills = {}
    for pk, invoice_id, kind, amount in own.values_list("pk", "invoice_id", "kind", "amount"):
        bills[pk] = by_invoice[invoice_id]
        if kind == _Kind.CARRY_OVER and amount > 0:
            bills[pk].unpaid += amount
    for (claim_id, credit_id), amount in released_from(bills).items():
        if bill := bills.get(claim_id):
            bill.paid_by[credit_id] = bill.paid_by.get(credit_id, ZERO) + amount
            bill.unpaid -= amount
        else:
            bill = bills[credit_id]
            bill.paid_out[claim_id] = bill.paid_out.get(claim_id, ZERO) + amount


def _add_later_entries(found: dict[int, list[Cancelled]], reversal_ids: dict[int, int]) -> None:
    """Payments for a bill since its cancellation, and the write-offs that fell with it."""
    payments = Q(kind=_Kind.PAYMENT, parent_id__in=reversal_ids, reversal__isnull=True)
    write_offs = Q(kind=_Kind.WRITE_OFF, reversal__isnull=False)
    entries = Entry.objects.filter(payments | write_offs, contract_id__in=found)
    for entry in entries.select_related("parent", "reversal"):
        for bill in found[entry.contract_id]:
            if entry.parent is None or not _belongs_to(entry.parent, bill):
                continue
            if entry.kind == _Kind.PAYMENT:
                bill.paid_by[entry.pk] = -entry.amount
                bill.unpaid += entry.amount
            elif bill.claim_id < entry.pk < reversal_ids[bill.claim_id] < entry.reversal.pk:
                bill.written_off -= entry.amount
                bill.unpaid += entry.amount


def _add_later_bills(found: dict[int, list[Cancelled]], reversal_ids: dict[int, int]) -> None:
    """Takes out what bills for some of the days have taken over already."""
    entries = Entry.objects.filter(
        contract_id__in=found, settles_from__isnull=False, pk__gt=min(reversal_ids.values())
    )
    for entry in entries.select_related("invoice__shared").order_by("pk"):
        days = Period.open_ended(entry.settles_from, entry.settles_until)
        for bill in found[entry.contract_id]:
            if entry.invoice and entry.pk > reversal_ids[bill.claim_id] and bill.overlaps(days):
                bill.ends = tuple(day for day in bill.ends if day not in days)
                bill.is_begun, bill.paid_out = True, {}
                bill.written_off -= min(bill.written_off, entry.invoice.content.account.written_off)


def _belongs_to(claim: Entry, bill: Cancelled) -> bool:
    if claim.kind in ADVANCES:
        return bill.overlaps(_days_of(claim))
    return bill.claim_id == (claim.parent_id if claim.kind == _Kind.CARRY_OVER else claim.pk)


def successors(claim_ids: Collection[int]) -> dict[int, Entry]:
    """For those of the claims that a bill has closed or replaced, that bill's claim.

    A cancelled bill that waits for its replacement is its own successor.
    """
    if not claim_ids:
        return {}
    closed = Entry.objects.standing().filter(parent=OuterRef("pk"), kind=_Kind.CLOSING)
    ended = Entry.objects.filter(Q(reversal__isnull=False) | Exists(closed), pk__in=claim_ids)
    claims = list(ended.select_related("parent"))
    if not claims:
        return {}
    bills = defaultdict(list)
    rows = Entry.objects.filter(
        contract_id__in={claim.contract_id for claim in claims}, settles_from__isnull=False
    )
    for bill in rows.select_related("reversal").order_by("pk"):
        bills[bill.contract_id].append(bill)
    found = {}
    for claim in claims:
        if days := _days_of(claim):
            fitting = [bill for bill in bills[claim.contract_id] if _overlaps(bill, days)]
            live = [bill for bill in fitting if not hasattr(bill, "reversal")]
            if fitting:
                found[claim.pk] = live[0] if live else fitting[-1]
    prefetch_related_objects(list(found.values()), "invoice__shared")
    return found


def promises_refund(bill: Entry) -> bool:
    """Whether this successor's first page says that what is left over goes back."""
    if bill.invoice is None or bill.invoice.due >= 0 or hasattr(bill, "reversal"):
        return False
    return bill.invoice.content.payment.method == "refund"


def _days_of(claim: Entry) -> Period | None:
    if claim.kind == _Kind.CARRY_OVER and claim.parent:
        claim = claim.parent
    if claim.kind in ADVANCES and claim.service_day:
        return Period(claim.service_day, claim.service_day)
    return (
        Period.open_ended(claim.settles_from, claim.settles_until) if claim.settles_from else None
    )


def _overlaps(bill: Entry, days: Period) -> bool:
    return bool(Period.open_ended(bill.settles_from, bill.settles_until).overlap(days))
