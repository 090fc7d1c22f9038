from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, F, Max, Min, OuterRef, Q, QuerySet, Sum

from billing.account import providers
from billing.account.dues import load_dues
from billing.account.models import Allocation, Entry, OpenItem
from billing.account.replacements import contracts_awaiting_replacement
from billing.instalments.queries import is_not_owed
from contracts.models import Contract
from core import german
from core.access import visible
from core.chunks import chunks
from core.models import User
from core.money import ZERO
from core.workdays import TARGET, add_working_days
from customers.mandates.models import Mandate, MandateCoverage
from customers.mandates.queries import Payer, mandates_for
from customers.mandates.rules import first_collection_day
from customers.queries import not_to_be_dunned, without_heirs
from networks.models import Supplier
from payments.debits.models import DebitBatch, DebitItem, DebitNotice
from payments.dunning.models import Hold
from payments.dunning.queries import without_holds
from payments.formats import pain


@dataclass(frozen=True, slots=True)
class Candidate:
    """An open claim of a contract that has a mandate."""

    claim_id: int
    contract_id: int
    contract_number: str
    text: str
    amount: Decimal
    due_date: date
    mandate: Mandate
    announced_on: date | None
    maybe_paid: bool = False
    post_was_held: bool = False
    """The invoice that announces it may not have reached the customer yet."""

    @property
    def first_day(self) -> date | None:
        if self.announced_on is None:
            return None
        return first_collection_day(
            announced_on=self.announced_on, due=self.due_date, notice_days=self.mandate.notice_days
        )

    def obstacle(self, day: date) -> str:
        """Why it cannot be collected on that day; empty if it can."""
        if obstacle := self.mandate.obstacle(day):
            return obstacle
        if self.maybe_paid:
            return "Eine Überweisung unter „Zu klären“ könnte die Zahlung sein"
        if self.post_was_held:
            return "Die Rechnung wartet auf die neue Anschrift oder ist erst gerade ausgegangen"
        if self.amount > pain.MAX_AMOUNT:
            return "Der Betrag ist für eine Lastschrift zu hoch"
        if (first_day := self.first_day) is None:
            return "Die Vorabankündigung fehlt"
        return f"Angekündigt für den {german.day(first_day)}" if first_day > day else ""

    def needs_notice(self, today: date) -> bool:
        return not (self.announced_on or self.maybe_paid or self.mandate.obstacle(today))


@dataclass(frozen=True, slots=True)
class DueSoon:
    supplier_id: int
    supplier_name: str
    count: int
    amount: Decimal
    first_due: date


def claims_in_collection() -> QuerySet[DebitItem, int]:
    return DebitItem.objects.filter(state=DebitItem.State.OPEN).values_list("claim_id", flat=True)


def debits_at_bank(contract_ids: Collection[int]) -> list[tuple[int, int, Decimal]]:
    """Contract id, claim id and amount of each debit that is in a batch and not booked yet."""
    items = DebitItem.objects.filter(state=DebitItem.State.OPEN, contract_id__in=contract_ids)
    return list(items.values_list("contract_id", "claim_id", "amount"))


def former_creditor_ids(supplier: Supplier) -> dict[int, str]:
    """By mandate: the creditor id of its last settled debit, where the supplier has a new one."""
    batches = DebitBatch.objects.filter(supplier=supplier).exclude(creditor_id="")
    former = batches.exclude(creditor_id=supplier.creditor_id)
    if not (ids := dict(former.values_list("pk", "creditor_id"))):
        return {}
    settled = DebitItem.objects.filter(batch__supplier=supplier, state=DebitItem.State.SETTLED)
    last = settled.order_by().values_list("mandate").annotate(Max("batch"))
    return {mandate: ids[batch] for mandate, batch in last if batch in ids}


def unresolved_returns() -> QuerySet[DebitItem]:
    """Returned, still unpaid, and not released for another attempt."""
    others = Allocation.objects.filter(credit=OuterRef("payment"), claim__open_item__isnull=False)
    return DebitItem.objects.filter(
        Q(claim__open_item__isnull=False) | Exists(others),
        state=DebitItem.State.RETURNED,
        retry=False,
    )


def reopened_by(returned: QuerySet[DebitItem]) -> Q:
    """The open items that the letters about these returns ask for.

    They are each debit's claim with its costs, and whatever else its money had gone to since,
    such as an instalment or a refund after a correction.
    """
    claims = returned.values("claim_id")
    paid = Allocation.objects.filter(credit__in=returned.values("payment_id"))
    return (
        Q(pk__in=claims)
        | Q(pk__in=Entry.objects.filter(parent__in=claims).values("pk"))
        | Q(pk__in=paid.values("claim_id"))
    )


def outdated_items(batch: DebitBatch, today: date | None = None) -> QuerySet[DebitItem]:
    """Open items that a batch made now would not hold in this form."""
    today = today or batch.created_on
    fitting = Q(
        claim__open_item__amount__gte=F("amount"),
        mandate__state=Mandate.State.ACTIVE,
        mandate__iban=F("iban"),
    )
    items = batch.items.filter(state=DebitItem.State.OPEN)
    held = []
    for chunk in chunks(items.filter(_is_irregular(today)).only("contract", "claim", "amount")):
        dues = load_dues({item.contract_id for item in chunk}, today)
        for item in chunk:
            own = dues[item.contract_id]
            free = {claim.id: claim.amount - claim.deferred for claim in own.claims}
            if free.get(item.claim_id, ZERO) < item.amount or own.unassigned == item.amount:
                held.append(item.pk)
    return items.exclude(pk__in=items.filter(fitting).exclude(pk__in=held).values("pk"))


def _is_irregular(today: date) -> Q:
    """Rows of the few contracts on which less may be asked for than is open."""
    surplus = DebitItem.objects.filter(state=DebitItem.State.OPEN).exclude(
        claim__open_item__amount__gte=F("amount")
    )
    doubted = {pk for provide in providers.unassigned_credits for pk in provide(None)}
    return (
        Q(contract__in=Hold.objects.in_force(today).values("contract"))
        | Q(contract__in=contracts_awaiting_replacement())
        | Q(contract__in=surplus.values("contract"))
        | Q(contract__in=doubted)
    )


def collectable(today: date) -> QuerySet[OpenItem]:
    return without_holds(with_mandate(), today)


def with_mandate() -> QuerySet[OpenItem]:
    """The claims that a batch may take, as far as they are asked for."""
    return _unhindered().filter(contract__customer_id__in=_customers_with_mandate())


def _unhindered() -> QuerySet[OpenItem]:
    """The letter about a return asks for a transfer, so that debt and its costs are left out."""
    returned = DebitItem.objects.filter(state=DebitItem.State.RETURNED, retry=False)
    return (
        OpenItem.objects.claims()
        .exclude(is_not_owed())
        .exclude(pk__in=claims_in_collection())
        .exclude(reopened_by(returned))
        .exclude(contract__in=Contract.objects.filter(customer__in=without_heirs()))
    )


def _customers_with_mandate() -> QuerySet[Mandate, int]:
    mandates = Mandate.objects.exclude(state=Mandate.State.REVOKED)
    return mandates.values_list("customer_id", flat=True)


def _under_active_mandate(items: QuerySet[OpenItem]) -> list[QuerySet[OpenItem]]:
    """For counting: those that a mandate names, and those under one for all contracts.

    Apart, each is a join. In one query, both would be looked up claim by claim.
    """
    named = MandateCoverage.objects.filter(contract_number=OuterRef("contract__number"))
    own = Mandate.objects.filter(
        state=Mandate.State.ACTIVE,
        customer=OuterRef("contract__customer"),
        supplier=OuterRef("supplier"),
    )
    return [
        items.filter(Exists(own.filter(coverage__contract_number=OuterRef("contract__number")))),
        items.filter(Exists(own.filter(covers_all=True)), ~Exists(named)),
    ]


def candidates(
    supplier: Supplier,
    *,
    today: date,
    due_by: date = date.max,
    contract_ids: Collection[int] | None = None,
) -> Iterator[Candidate]:
    """In the order of the contracts."""
    items = _unhindered().filter(supplier=supplier, due_date__lte=due_by)
    if contract_ids is not None:
        items = items.filter(contract_id__in=contract_ids)
    return _candidates(items, today)


def _candidates(items: QuerySet[OpenItem], today: date) -> Iterator[Candidate]:
    items = items.filter(contract__customer_id__in=_customers_with_mandate())
    rows = items.order_by("contract_id", "due_date", "pk").values_list(
        *("pk", "contract_id", "contract__number", "contract__customer_id", "supplier_id"),
        *("entry__invoice__balance", "entry__invoice__set_off"),
    )
    for chunk in chunks(rows):
        contract_ids = {row[1] for row in chunk}
        mandates = mandates_for(Payer(*row[2:5]) for row in chunk)
        notices = _Notices(contract_ids)
        dues = load_dues(contract_ids, today)
        claims = {claim.id: claim for own in dues.values() for claim in own.claims}
        asked = _asked_under_holds(contract_ids)
        movers = not_to_be_dunned(today).filter(pk__in={row[3] for row in chunk}, estate=None)
        unreached = set(movers.values_list("pk", flat=True))
        for pk, contract_id, number, customer_id, _, balance, set_off in chunk:
            claim, mandate = claims.get(pk), mandates.get(number)
            if not (claim and claim.payable and mandate):
                continue
            # An invoice announces no more than its first page asks for.
            is_more = balance is not None and claim.payable > asked.get(pk, balance - set_off)
            by_letter = None if is_more else claim.announced_on
            yield Candidate(
                claim_id=pk,
                contract_id=contract_id,
                contract_number=number,
                text=claim.text,
                amount=claim.payable,
                due_date=claim.due_date,
                mandate=mandate,
                announced_on=notices.announced_on(pk, contract_id, claim.kind, by_letter, mandate),
                maybe_paid=claim.maybe_paid,
                post_was_held=balance is not None and customer_id in unreached,
            )


def _asked_under_holds(contract_ids: Collection[int]) -> dict[int, Decimal]:
    """By claim, what the first page asked for where it may have left out a part for a hold."""
    bills = Entry.objects.filter(
        holds__contract_id__in=contract_ids, invoice__isnull=False, open_item__isnull=False
    )
    return {
        bill.pk: bill.invoice.content.asked
        for bill in bills.select_related("invoice__shared")
        if bill.invoice
    }


class _Notices:
    def __init__(self, contract_ids: Collection[int]) -> None:
        self._of_claim: dict[tuple[int, int], date] = {}
        self._of_contract: dict[tuple[int, int], list[date]] = {}
        notices = DebitNotice.objects.filter(contract_id__in=contract_ids)
        for notice in notices.order_by("announced_on"):
            self._of_claim[notice.claim_id, notice.mandate_id] = notice.announced_on
            key = (notice.contract_id, notice.mandate_id)
            self._of_contract.setdefault(key, []).append(notice.announced_on)
        returned = DebitItem.objects.filter(
            contract_id__in=contract_ids, state=DebitItem.State.RETURNED
        )
        self._returned = dict(returned.values_list("claim_id").annotate(Max("returned_on")))
        for pk, day in returned.values_list("payment__pays__claim_id", "returned_on"):
            assert day  # a constraint holds this
            self._returned[pk] = max(day, self._returned.get(pk) or day)

    def announced_on(
        self, claim_id: int, contract_id: int, kind: str, by_letter: date | None, mandate: Mandate
    ) -> date | None:
        """A bill or plan announces a debit only if there was a mandate to name by then.

        A notice of ours also names the plan in force, so it serves that plan's later instalments.
        """
        own = self._of_claim.get((claim_id, mandate.pk))
        if claim_id in self._returned:
            return own if own and own >= self._returned[claim_id] else None
        if own or by_letter is None:
            return own
        if mandate.signed_on <= by_letter:
            return by_letter
        if kind != Entry.Kind.INSTALMENT:
            return None
        days = self._of_contract.get((contract_id, mandate.pk), [])
        return next((day for day in days if day >= by_letter), None)


def due_soon(today: date, user: User) -> list[DueSoon]:
    """What each of the user's suppliers should collect now."""
    items = visible(_unhindered(), user).filter(due_date__lte=due_soon_by(today))
    is_irregular = _is_irregular(today)
    sums = defaultdict(list)
    for some in _under_active_mandate(items.exclude(is_irregular)):
        rows = some.values_list("supplier_id")
        for pk, *figures in rows.annotate(Count("pk"), Sum("amount"), Min("due_date")):
            sums[pk].append(figures)
    for one in _candidates(items.filter(is_irregular), today):
        if one.mandate.state == Mandate.State.ACTIVE and not one.maybe_paid:
            sums[one.mandate.supplier_id].append([1, one.amount, one.due_date])
    found = []
    for pk, name in Supplier.objects.filter(pk__in=sums).order_by("pk").values_list("pk", "name"):
        counts, amounts, days = zip(*sums[pk], strict=True)
        found.append(DueSoon(pk, name, sum(counts), sum(amounts, ZERO), min(days)))
    return found


def due_soon_by(today: date) -> date:
    """Claims due by this day are on the work list, which leaves a week to hand in the file."""
    return add_working_days(today, 5, TARGET)
