from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, F, Max, Min, OuterRef, Q, QuerySet, Sum

from billing.account.models import Entry, OpenItem
from billing.instalments.queries import not_owed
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
from customers.queries import without_heirs
from networks.models import Supplier
from payments.debits.models import DebitBatch, DebitItem, DebitNotice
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
        if self.amount > pain.MAX_AMOUNT:
            return "Der Betrag ist für eine Lastschrift zu hoch"
        if (first_day := self.first_day) is None:
            return "Die Vorabankündigung fehlt"
        return f"Angekündigt für den {german.day(first_day)}" if first_day > day else ""

    def needs_notice(self, today: date) -> bool:
        return self.announced_on is None and not self.mandate.obstacle(today)


@dataclass(frozen=True, slots=True)
class DueSoon:
    supplier_id: int
    supplier_name: str
    count: int
    amount: Decimal
    first_due: date


def claims_in_collection() -> QuerySet[DebitItem, int]:
    return DebitItem.objects.filter(state=DebitItem.State.OPEN).values_list("claim_id", flat=True)


def unresolved_returns() -> QuerySet[DebitItem]:
    """Returned, still unpaid, and not released for another attempt."""
    return DebitItem.objects.filter(
        state=DebitItem.State.RETURNED, retry=False, claim__open_item__isnull=False
    )


def outdated_items(batch: DebitBatch) -> QuerySet[DebitItem]:
    """Open items that a batch made now would not hold in this form."""
    fitting = Q(
        claim__open_item__amount__gte=F("amount"),
        mandate__state=Mandate.State.ACTIVE,
        mandate__iban=F("iban"),
    )
    items = batch.items.filter(state=DebitItem.State.OPEN)
    return items.exclude(pk__in=items.filter(fitting).values("pk"))


def collectable(today: date) -> QuerySet[OpenItem]:
    return _unhindered(today).filter(contract__customer_id__in=_customers_with_mandate())


def _unhindered(today: date) -> QuerySet[OpenItem]:
    """The letter about a return asks for a transfer, so that debt and its costs are left out."""
    returned = DebitItem.objects.filter(state=DebitItem.State.RETURNED, retry=False)
    blocked = returned.values("claim_id")
    return (
        without_holds(OpenItem.objects.claims(), today)
        .exclude(pk__in=not_owed())
        .exclude(pk__in=claims_in_collection())
        .exclude(pk__in=blocked)
        .exclude(contract__in=Contract.objects.filter(customer__in=without_heirs()))
        .exclude(pk__in=Entry.objects.filter(parent__in=blocked).values("pk"))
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
    items = collectable(today).filter(supplier=supplier, due_date__lte=due_by)
    if contract_ids is not None:
        items = items.filter(contract_id__in=contract_ids)
    rows = items.order_by("contract_id", "due_date", "pk").values(
        "pk",
        "contract_id",
        "kind",
        "amount",
        "due_date",
        number=F("contract__number"),
        customer_id=F("contract__customer_id"),
        text=F("entry__text"),
        announced_on=F("entry__announced_on"),
    )
    for chunk in chunks(rows):
        mandates = mandates_for(Payer(r["number"], r["customer_id"], supplier.pk) for r in chunk)
        notices = _Notices({row["contract_id"] for row in chunk})
        for row in chunk:
            if mandate := mandates.get(row["number"]):
                yield Candidate(
                    claim_id=row["pk"],
                    contract_id=row["contract_id"],
                    contract_number=row["number"],
                    text=row["text"],
                    amount=row["amount"],
                    due_date=row["due_date"],
                    mandate=mandate,
                    announced_on=notices.announced_on(
                        row["pk"], row["contract_id"], row["kind"], row["announced_on"], mandate
                    ),
                )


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
    items = visible(_unhindered(today), user).filter(due_date__lte=due_soon_by(today))
    sums = defaultdict(list)
    for some in _under_active_mandate(items):
        rows = some.values_list("supplier_id", "supplier__name")
        for pk, name, *figures in rows.annotate(Count("pk"), Sum("amount"), Min("due_date")):
            sums[pk, name].append(figures)
    found = []
    for (pk, name), parts in sorted(sums.items()):
        counts, amounts, days = zip(*parts, strict=True)
        found.append(DueSoon(pk, name, sum(counts), sum(amounts, ZERO), min(days)))
    return found


def due_soon_by(today: date) -> date:
    """Claims due by this day are on the work list, which leaves a week to hand in the file."""
    return add_working_days(today, 5, TARGET)
