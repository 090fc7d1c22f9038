"""Finds the bank lines that report our own debits and refunds, or their return."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet
from django.db.models.functions import Upper

from core.chunks import chunks
from payments.batches import references
from payments.batches.models import Batch, Item
from payments.debits.models import DebitBatch, DebitItem
from payments.formats.text import folded
from payments.refunds.models import RefundBatch, RefundItem
from payments.statements.directory import load_directory
from payments.statements.duplicates import is_bare_total, looks_like_total
from payments.statements.matching import Transfer
from payments.statements.models import Assignment, BankLine

MAX_FEE = Decimal("50.00")
"""A return that exceeds its debit by more goes to a clerk."""

_EARLY, _LATE = timedelta(days=3), timedelta(days=7)
# A debit without a mandate can come back for 13 months (BGB § 676b (2)).
_RETURN_WINDOW = timedelta(days=400)

OwnItem = DebitItem | RefundItem
OwnBatch = DebitBatch | RefundBatch
_Role = Assignment.Role


@dataclass(frozen=True, slots=True)
class Report:
    """No items means that another line has reported them all before."""

    line: BankLine
    role: Assignment.Role
    items: Sequence[OwnItem]
    rule: str


class OwnOrders:
    """Gives each item to one line at most, in each role."""

    def __init__(self, supplier_ids: Collection[int], lines: Sequence[BankLine]) -> None:
        self._supplier_ids = supplier_ids
        self._items: dict[str, OwnItem] = {}
        self._reported: set[tuple[str, str]] = set()
        self._references = {
            line.pk: references.find(
                line.end_to_end_id, line.purpose, line.batch_reference, line.booking_text
            )
            for line in lines
        }
        self._batches: list[OwnBatch] = []
        named = {batch for batch, _ in self._references.values() if batch}
        days = [line.booked_on for line in lines]
        near = Q(day__range=(min(days) - _LATE, max(days) + _EARLY)) if days else Q(pk__in=[])
        for model in (DebitBatch, RefundBatch):
            own = model.objects.filter(supplier_id__in=supplier_ids)
            self._batches += own.filter(near | Q(reference__in=named))
        ids = sorted({item for _, item in self._references.values() if item})
        for chunk in chunks(ids):
            for items in (DebitItem.objects, RefundItem.objects):
                self._load(
                    items.filter(end_to_end_id__in=chunk, batch__supplier_id__in=supplier_ids)
                )

    def _load(self, rows: QuerySet[DebitItem] | QuerySet[RefundItem]) -> list[OwnItem]:
        """Each item once in memory, so that a later step sees what an earlier one did to it."""
        reported = rows.filter(assignments__isnull=False)
        self._reported.update(reported.values_list("end_to_end_id", "assignments__role"))
        items: Iterable[OwnItem] = rows.prefetch_related("batch")
        return [self._items.setdefault(item.end_to_end_id, item) for item in items]

    def report_of(self, line: BankLine) -> Report | None:
        batch_reference, item_reference = self._references[line.pk]
        if item_reference:
            item = self._items.get(item_reference)
            return self._of_item(line, item) if item else None
        if line.is_return or (line.amount < 0 and line.mandate_reference):
            return self._of_return(line)
        return self._of_mandate(line) or self._of_total(line, batch_reference)

    def claim(
        self, line: BankLine, role: Assignment.Role, items: Iterable[OwnItem], rule: str
    ) -> Report:
        fresh = [item for item in items if (item.end_to_end_id, role) not in self._reported]
        self._reported.update((item.end_to_end_id, role) for item in fresh)
        return Report(line, role, fresh, rule)

    def _of_item(self, line: BankLine, item: OwnItem) -> Report | None:
        rule = "Ende-zu-Ende-Referenz"
        if isinstance(item, RefundItem):
            if abs(line.amount) != item.amount or item.state == Item.State.CANCELLED:
                return None
            role = _Role.PAYOUT if line.amount < 0 else _Role.PAYOUT_RETURN
            return self.claim(line, role, [item], rule)
        if line.amount < 0:
            return self.claim(line, _Role.RETURN, [item], rule) if _can_return(line, item) else None
        if line.amount != item.amount or self._is_second_payment(line, item):
            return None
        return self.claim(line, _Role.COLLECTION, [item], rule)

    def _is_second_payment(self, line: BankLine, item: DebitItem) -> bool:
        """A customer who pays after a return may quote the debit's reference."""
        if item.returned_on and line.booked_on > max(item.returned_on, item.batch.day):
            return True
        is_reported = (item.end_to_end_id, _Role.COLLECTION) in self._reported
        return is_reported and not _is_near(line, item.batch)

    def _under_mandate(self, line: BankLine) -> QuerySet[DebitItem]:
        items = DebitItem.objects.filter(batch__supplier_id__in=self._supplier_ids)
        return items.alias(reference=Upper("mandate__reference")).filter(
            reference=line.mandate_reference.upper()
        )

    def _of_mandate(self, line: BankLine) -> Report | None:
        """A single debit that the bank credits without its end-to-end id."""
        if line.amount < 0 or not line.mandate_reference:
            return None
        rows = self._under_mandate(line).filter(amount=line.amount)
        items = [
            item
            for item in self._load(rows.exclude(state=Item.State.CANCELLED))
            if _is_near(line, item.batch)
        ]
        if not items:
            return None
        fresh = [i for i in items if (i.end_to_end_id, _Role.COLLECTION) not in self._reported]
        return self.claim(line, _Role.COLLECTION, _by_purpose(line, fresh)[:1], "Mandatsreferenz")

    def _of_return(self, line: BankLine) -> Report | None:
        """Without an end-to-end id: the latest debit of that amount under the mandate or IBAN."""
        if line.amount > 0:
            return None
        if line.mandate_reference:
            rows, rule = self._under_mandate(line), "Mandatsreferenz und Betrag"
            rows = rows if line.is_return else rows.filter(iban=line.iban)
        elif line.iban:
            rows, rule = _debits_from(line.iban, self._supplier_ids), "IBAN und Betrag"
        else:
            return None
        rows = rows.exclude(state=Item.State.CANCELLED).filter(
            batch__day__range=(line.booked_on - _RETURN_WINDOW, line.booked_on + _EARLY)
        )
        items = [
            item
            for item in self._load(rows.order_by("-batch__day", "-pk"))
            if _can_return(line, item)
        ]
        if len({item.amount for item in items}) > 1:
            return None
        fresh = [
            item
            for item in items
            if (item.end_to_end_id, _Role.RETURN) not in self._reported
            and (not item.returned_on or abs(item.returned_on - line.booked_on) <= _EARLY)
        ]
        # One that a clerk has entered by hand comes first: this is its line.
        fresh.sort(key=lambda item: item.returned_on is None)
        chosen = _by_purpose(line, fresh)[:1]
        if not chosen or (
            chosen[0] is not _by_purpose(line, items)[0] and _is_old(line, chosen[0])
        ):
            return None
        return self.claim(line, _Role.RETURN, chosen, rule)

    def _of_total(self, line: BankLine, reference: str) -> Report | None:
        kind = DebitBatch if line.amount > 0 else RefundBatch
        role = _Role.COLLECTION if line.amount > 0 else _Role.PAYOUT
        batches = [batch for batch in self._batches if isinstance(batch, kind)]
        if reference:
            batches, rule = [b for b in batches if b.reference == reference], "Sammlerreferenz"
        elif not line.parent_id and looks_like_total(line.as_entry()):
            rule = "Summe und Tag des Laufs"
            batches = [
                batch
                for batch in batches
                if batch.total == abs(line.amount)
                and batch.state != Batch.State.CANCELLED
                and _is_near(line, batch)
                and not self._is_a_customers(line, batch)
            ]
        else:
            return None
        fitting: dict[bool, list[list[OwnItem]]] = defaultdict(list)
        for batch in sorted(batches, key=lambda batch: abs(batch.day - line.booked_on)):
            if items := self.items_making_up(batch, line):
                is_new = any((item.end_to_end_id, role) not in self._reported for item in items)
                fitting[is_new].append(items)
        if fitting[True]:
            return (
                self.claim(line, role, fitting[True][0], rule) if len(fitting[True]) == 1 else None
            )
        # Without a reference, a second line of that sum may well be other money.
        return self.claim(line, role, (), rule) if fitting[False] and reference else None

    def _is_a_customers(self, line: BankLine, batch: OwnBatch) -> bool:
        """A transfer can lack the payer, and equal a batch's sum by chance."""
        if is_bare_total(entry := line.as_entry()):
            return False
        named = Transfer(entry, load_directory([line], self._supplier_ids)).named_contracts
        return bool(named) and named != set(batch.items.values_list("contract_id", flat=True))

    def items_making_up(self, batch: OwnBatch, line: BankLine) -> list[OwnItem]:
        """Those that still stand, or all if the bank ran the file in spite of a cancellation,
        or those that it did not reject beforehand."""
        items = self._load(batch.items.all())
        standing = [item for item in items if item.state != Item.State.CANCELLED]
        accepted = [item for item in standing if (item.returned_on or date.max) > line.booked_on]
        for choice in (standing, items if isinstance(batch, DebitBatch) else [], accepted):
            if sum(item.amount for item in choice) == abs(line.amount):
                return choice
        return []


def _debits_from(iban: str, supplier_ids: Collection[int]) -> QuerySet[DebitItem]:
    return DebitItem.objects.filter(mandate__iban=iban, batch__supplier_id__in=supplier_ids)


def return_fee(line: BankLine, item: OwnItem) -> Decimal:
    """Most banks add the fee to the returned amount; some only name it and charge it apart."""
    return -line.amount - item.amount or line.fee or Decimal(0)


def _can_return(line: BankLine, item: OwnItem) -> bool:
    fee = -line.amount - item.amount
    if line.original_amount and line.original_amount != -line.amount:
        return line.original_amount == item.amount and 0 <= fee <= MAX_FEE
    return 0 <= fee <= MAX_FEE


def _is_near(line: BankLine, batch: Batch) -> bool:
    return max(batch.day - _EARLY, batch.created_on) <= line.booked_on <= batch.day + _LATE


def _is_old(line: BankLine, item: OwnItem) -> bool:
    return line.booked_on - item.batch.day > _LATE and not item.returned_on


def _by_purpose(line: BankLine, items: list[OwnItem]) -> list[OwnItem]:
    """A bank usually repeats the debit's text, which names the month."""
    text = folded(line.purpose)
    return sorted(items, key=lambda item: folded(item.purpose) not in text)
