"""The only writer of the account's tables.

Lock order, for everything that touches money: the contracts by ascending id, then number series.
A contract's row guards its entries, allocations, receipts and open items.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.utils import timezone

from billing.account import providers, receipts, replacements
from billing.account.allocation import Place, Rank, in_order, spread
from billing.account.deferrals import Deferral, deferred_parts
from billing.account.models import ADVANCES, RANKS, WAIVERS, Allocation, Entry, OpenItem
from contracts.models import Contract
from core import bulk
from core.models import Actor
from core.money import ZERO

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
    def id(self) -> int:
        return self.entry.pk

    @property
    def kind(self) -> str:
        return self.entry.kind

    @property
    def parent_id(self) -> int | None:
        return self.entry.parent_id

    @property
    def service_day(self) -> date | None:
        return self.entry.service_day

    @property
    def is_principal(self) -> bool:
        return self.entry.kind not in RANKS

    @property
    def place(self) -> Place:
        debt = self.entry.parent or self.entry
        rank = RANKS.get(self.entry.kind, Rank.PRINCIPAL)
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
        self._day = date.min
        self._holds: dict[int, list[Deferral]] | None = None
        self._cancelled: dict[int, list[replacements.Cancelled]] | None = None
        self._at_bank: dict[int, Decimal] | None = None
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

    def holds(self, contract_id: int) -> list[Deferral]:
        """Those in force on the day of the latest movement."""
        if self._holds is None:
            days = (item.since for items in self._items.values() for item in items.values())
            self._holds = providers.deferrals_on(self._suppliers, max([self._day, *days]))
        return self._holds[contract_id]

    def cancelled(self, contract_id: int) -> list[replacements.Cancelled]:
        """The cancelled bills that wait for their replacement."""
        if self._cancelled is None:
            self._cancelled = replacements.cancelled_bills(self._suppliers)
        return self._cancelled[contract_id]

    def await_only(self, contract_id: int, bills: Sequence[replacements.Cancelled]) -> None:
        """The other cancelled bills have their replacement now."""
        self.cancelled(contract_id)[:] = bills

    def deferred(self, contract_id: int) -> dict[int, Decimal]:
        """By claim, what is not asked for at present."""
        waiting = [one for bill in self.cancelled(contract_id) for one in bill.deferrals()]
        if not (deferrals := [*self.holds(contract_id), *waiting]):
            return {}
        parts = deferred_parts(self.claims(contract_id), deferrals)
        return {pk: amount for pk, (amount, _) in parts.items()}

    def at(self, day: date) -> "Ledger":
        """Says which day it is, for a ledger that is asked about holds before it posts."""
        self._day = day
        return self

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

    def pay(
        self,
        credit: Item,
        claims: Sequence[Item],
        *,
        at_most: Decimal | None = None,
        sparing: Mapping[int, Decimal] | None = None,
    ) -> None:
        """Spends the credit on the claims in the order given, as far as it goes.

        `sparing` gives, by claim, an amount that stays open.
        """
        wanted = [(claim, claim.amount - (sparing or {}).get(claim.id, ZERO)) for claim in claims]
        wanted = [(claim, amount) for claim, amount in wanted if amount > 0]
        money = -credit.amount if at_most is None else min(-credit.amount, at_most)
        parts = spread(money, (amount for _, amount in wanted))
        for (claim, _), part in zip(wanted, parts, strict=False):
            self._allocate(claim, credit, part, max(claim.since, credit.since))

    def pay_undeferred(self, credit: Item, *, at_most: Decimal | None = None) -> None:
        """Spends the credit on the oldest claims that are asked for."""
        contract_id = credit.entry.contract_id
        if credit.amount and (claims := self.claims(contract_id)):
            self.pay(credit, claims, at_most=at_most, sparing=self.deferred(contract_id))

    def pay_arrears(self, credit: Item, day: date, *, at_most: Decimal | None = None) -> None:
        """Spends it on what is overdue on that day, and neither deferred nor being collected."""
        contract_id = credit.entry.contract_id
        claims = [one for one in self.claims(contract_id) if one.entry.due_date < day]
        if not (claims and credit.amount):
            return
        if self._at_bank is None:
            debits = (one for find in providers.debits_at_bank for one in find(self._suppliers))
            self._at_bank = {claim_id: amount for _, claim_id, amount in debits}
        deferred, at_bank = self.deferred(contract_id), self._at_bank
        sparing = {c.id: deferred.get(c.id, ZERO) + at_bank.get(c.id, ZERO) for c in claims}
        self.pay(credit, claims, at_most=at_most, sparing=sparing)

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
        """Sets every free credit against the oldest claims that are asked for, then saves.

        After a contract's final bill, what is left over is marked for refund.
        """
        free = {
            contract_id: credits
            for contract_id in self._items
            if (credits := [one for one in self.credits(contract_id) if not one.to_refund])
        }
        left: defaultdict[int, list[Item]] = defaultdict(list)
        for contract_id, credits in free.items():
            kept = replacements.kept_for(self.cancelled(contract_id))
            for credit in credits:
                if credit.id not in kept:
                    self.pay_undeferred(credit)
                    left[contract_id] += [credit] if credit.amount else []
                else:
                    self.pay_undeferred(credit, at_most=-credit.amount - kept[credit.id])
        for contract_id in receipts.finally_billed([pk for pk in left if left[pk]]):
            for credit in left[contract_id]:
                self.set_to_refund(credit, True)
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
        self._holds = self._cancelled = None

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
