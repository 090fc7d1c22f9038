"""The only writer of the account's tables.

Lock order, for everything that touches money: the contracts by ascending id, then number series.
A contract's row guards its entries, allocations, receipts and open items.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.utils import timezone

from billing.account import receipts
from billing.account.allocation import Place, Rank, in_order, spread
from billing.account.models import ADVANCES, WAIVERS, Allocation, Entry, OpenItem
from contracts.models import Contract
from core import bulk
from core.models import Actor
from core.money import ZERO

_RANKS: dict[str, Rank] = {
    Entry.Kind.FEE: Rank.COSTS,
    Entry.Kind.BANK_FEE: Rank.COSTS,
    Entry.Kind.INTEREST: Rank.INTEREST,
}
_TEXT_LENGTH = 200


def lock(contract_ids: Iterable[int]) -> dict[int, int]:
    """Locks the contracts until the transaction ends, and returns each one's supplier id."""
    return dict(
        Contract.objects.filter(pk__in=set(contract_ids))
        .select_for_update(of=("self",), no_key=True)
        .order_by("pk")
        .values_list("pk", "supply_point__network__supplier_id")
    )


@dataclass(slots=True)
class Item:
    """An entry with what is open of it."""

    entry: Entry
    amount: Decimal
    since: date
    to_refund: bool = False

    @property
    def place(self) -> Place:
        debt = self.entry.parent or self.entry
        rank = _RANKS.get(self.entry.kind, Rank.PRINCIPAL)
        return Place(debt.due_date, debt.pk, rank, self.entry.pk)


class Ledger:
    """The open items of some contracts, locked and in memory. Use it inside a transaction.

    `post` stores entries at once, so that they have ids; `save` stores everything else.
    """

    def __init__(self, contract_ids: Iterable[int], actor: Actor) -> None:
        self._suppliers = lock(contract_ids)
        self._actor = actor
        self._items: defaultdict[int, dict[int, Item]] = defaultdict(dict)
        self._changed: dict[int, Item] = {}
        self._allocations: list[Allocation] = []
        self._movements: list[receipts.Movement] = []
        self._stored: set[int] = set()
        rows = OpenItem.objects.filter(contract_id__in=self._suppliers)
        for row in rows.select_related("entry__parent"):
            item = Item(row.entry, row.amount, row.since, row.to_refund)
            self._items[row.contract_id][row.pk] = item
            self._stored.add(row.pk)

    def item(self, entry: Entry) -> Item:
        """A settled entry is an item with nothing open."""
        items = self._items[entry.contract_id]
        return items.setdefault(entry.pk, Item(entry, ZERO, entry.date))

    def claims(self, contract_id: int, named: Collection[int] = ()) -> list[Item]:
        """In the order in which they are paid."""
        items = self._items[contract_id]
        places = in_order((item.place for item in items.values() if item.amount > 0), named)
        return [items[place.entry_id] for place in places]

    def credits(self, contract_id: int) -> list[Item]:
        """Oldest first."""
        items = (item for item in self._items[contract_id].values() if item.amount < 0)
        return sorted(items, key=lambda item: (item.entry.date, item.entry.pk))

    def post(self, entries: Sequence[Entry]) -> list[Item]:
        now = timezone.now()
        for entry in entries:
            entry.supplier_id = self._suppliers[entry.contract_id]
            entry.due_date = entry.due_date or entry.date
            entry.text = entry.text[:_TEXT_LENGTH]
            entry.booked_at, entry.booked_by = now, self._actor
        bulk.insert(entries)
        items = [self.item(entry) for entry in entries]
        for item in items:
            item.amount = item.entry.amount
            self._changed[item.entry.pk] = item
        return items

    def pay(self, credit: Item, claims: Sequence[Item]) -> None:
        """Spends the credit on the claims in the order given, as far as it goes."""
        claims = [claim for claim in claims if claim.amount > 0]
        parts = spread(-credit.amount, (claim.amount for claim in claims))
        for claim, part in zip(claims, parts, strict=False):
            self._allocate(claim, credit, part, max(claim.since, credit.since))

    def set_to_refund(self, credit: Item, to_refund: bool) -> None:
        credit.to_refund = to_refund
        self._changed[credit.entry.pk] = credit

    def release(self, entries: Sequence[tuple[Entry, date]]) -> list[Item]:
        """Takes back the entries' allocations, each on its day. Returns their counterparts."""
        self.save()
        days = {entry.pk: day for entry, day in entries}
        rows = Allocation.objects.filter(Q(claim__in=days) | Q(credit__in=days))
        pairs: defaultdict[tuple[Entry, Entry], list[Allocation]] = defaultdict(list)
        for row in rows.select_related("claim__parent", "credit__parent").order_by("pk"):
            pairs[row.claim, row.credit].append(row)
        counterparts = []
        for (claim, credit), allocations in pairs.items():
            if amount := sum((row.amount for row in allocations), ZERO):
                own, other = (claim, credit) if claim.pk in days else (credit, claim)
                day = max(days[own.pk], allocations[-1].date)
                self._allocate(self.item(claim), self.item(credit), -amount, day)
                counterparts.append(self.item(other))
        return counterparts

    def reverse(self, pairs: Sequence[tuple[Entry, Entry]]) -> list[Item]:
        """Posts each reversal against its original. Returns the items that this reopens.

        A write-off or closing of a reversed claim has lost its purpose and is reversed as well.
        """
        if not pairs:
            return []
        reopened = self.release([(original, reversal.date) for original, reversal in pairs])
        reversals = self.post([reversal for _, reversal in pairs])
        for (original, _), reversal in zip(pairs, reversals, strict=True):
            claim, credit = self.item(original), reversal
            if original.amount < 0:
                claim, credit = credit, claim
            self.pay(credit, [claim])
        day = max(reversal.date for _, reversal in pairs)
        waivers = [item.entry for item in reopened if item.entry.kind in WAIVERS]
        self.reverse([(waiver, reversal_of(waiver, day)) for waiver in waivers])
        return [item for item in reopened if item.amount]

    def settle(self) -> None:
        """Sets every free credit against the oldest claims, then saves."""
        for contract_id in self._items:
            for credit in self.credits(contract_id):
                if not credit.to_refund:
                    self.pay(credit, self.claims(contract_id))
        self.save()

    def save(self) -> None:
        bulk.insert(self._allocations)
        receipts.record(self._movements)
        if outdated := self._stored & self._changed.keys():
            OpenItem.objects.filter(pk__in=outdated).delete()
        rows = [_open_item(item) for item in self._changed.values() if item.amount]
        bulk.insert(rows)
        self._stored = (self._stored - outdated) | {row.pk for row in rows}
        self._allocations, self._movements, self._changed = [], [], {}

    def _allocate(self, claim: Item, credit: Item, amount: Decimal, day: date) -> None:
        # An item's movements never go back in time, so the open items of any past day add up.
        for item, change in ((claim, -amount), (credit, amount)):
            item.amount += change
            item.since = max(item.since, day)
            self._changed[item.entry.pk] = item
        self._allocations.append(
            Allocation(claim_id=claim.entry.pk, credit_id=credit.entry.pk, amount=amount, date=day)
        )
        is_money = credit.entry.kind not in WAIVERS and credit.entry.reverses_id is None
        if is_money and claim.entry.kind in ADVANCES:
            self._movements.append(receipts.Movement(claim.entry, amount, day))


def reversal_of(entry: Entry, day: date, text: str = "") -> Entry:
    day = max(day, entry.date)
    return Entry(
        contract_id=entry.contract_id,
        kind=entry.kind,
        amount=-entry.amount,
        date=day,
        due_date=day,
        text=text or f"Storno: {entry.text}",
        reference=entry.reference,
        method=entry.method,
        vat_rate=entry.vat_rate,
        service_day=entry.service_day,
        reverses=entry,
    )


def booked_under(keys: Iterable[str | None]) -> dict[str | None, Entry]:
    """The entries that already carry one of the keys. Ask under the contracts' lock."""
    wanted = {key for key in keys if key}
    return {entry.key: entry for entry in Entry.objects.filter(key__in=wanted)}


def _open_item(item: Item) -> OpenItem:
    entry = item.entry
    return OpenItem(
        entry_id=entry.pk,
        contract_id=entry.contract_id,
        supplier_id=entry.supplier_id,
        kind=entry.kind,
        due_date=entry.due_date,
        amount=item.amount,
        since=item.since,
        to_refund=item.to_refund,
    )
