from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, TypeVar, cast

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Sum

from billing.account.deferrals import Deferral
from billing.account.dues import dues_of
from billing.account.models import ADVANCES, Entry, OpenItem
from billing.content import DeferralReason
from contracts.models import Contract
from core.fields import total
from core.money import ZERO
from payments.dunning.models import DunningNotice, DunningRules, Hold, Suspension

CHARGES = (Entry.Kind.INVOICE, Entry.Kind.OPENING, Entry.Kind.RETURN, *ADVANCES)
"""What is owed for heat and work. Only this bears interest (BGB §§ 288, 289)."""

RATE_GRACE = timedelta(days=7)

_Items = TypeVar("_Items", bound=QuerySet[OpenItem])


def rules_of(supplier_id: int) -> DunningRules:
    stored = DunningRules.objects.filter(supplier_id=supplier_id).first()
    return stored or DunningRules(supplier_id=supplier_id)


def deferrals(contract_ids: Collection[int], today: date) -> list[Deferral]:
    """The holds in force, as the account reads them."""
    holds = list(Hold.objects.in_force(today).filter(contract_id__in=contract_ids).order_by("pk"))
    claims = defaultdict(set)
    rows = Hold.claims.through.objects.filter(hold_id__in=[hold.pk for hold in holds])
    for hold_id, entry_id in rows.values_list("hold_id", "entry_id"):
        claims[hold_id].add(entry_id)
    return [
        Deferral(
            contract_id=hold.contract_id,
            reason=cast("DeferralReason", hold.kind),
            claim_ids=frozenset(claims[hold.pk]),
            limit=_limit(hold, today),
            before=hold.start if hold.kind == Hold.Kind.INSOLVENCY else None,
            rates=tuple(hold.rates),
            hold_id=hold.pk,
        )
        for hold in holds
    ]


def _limit(hold: Hold, today: date) -> Decimal | None:
    """A plan for a part of a claim defers the rates to come; the rest is asked for as usual."""
    if hold.part is None or not hold.rates:
        return hold.part
    return min(hold.part, _to_come(hold, today))


def _to_come(hold: Hold, today: date) -> Decimal:
    return sum((rate for day, rate in hold.rates if day + RATE_GRACE >= today), ZERO)


def without_holds(items: _Items, today: date) -> _Items:
    """Without those that a hold covers in full, which includes their costs and interest.

    It narrows lists and counts. What is asked for of a claim is in `billing.account.dues`.
    """
    held = Hold.claims.through.objects.filter(hold__in=Hold.objects.in_force(today))
    whole = held.filter(hold__part__isnull=True).values("entry_id")
    children = Entry.objects.filter(parent__in=whole).values("pk")
    within_part = held.filter(entry__open_item__amount__lte=F("hold__part")).values("entry_id")
    return items.exclude(pk__in=whole).exclude(pk__in=children).exclude(pk__in=within_part)


def unheld(contract_id: int, today: date) -> dict[int, Decimal]:
    """By claim, the amount that a new hold can cover."""
    claims = dues_of(contract_id, today).claims
    free = {c.id: c.amount - (ZERO if c.deferred_for == "rebill" else c.deferred) for c in claims}
    return {pk: amount for pk, amount in free.items() if amount}


def last_letters(entry_ids: Collection[int]) -> dict[int, tuple[int, date | None]]:
    """Per claim, the level and deadline of the latest letter that named it."""
    rows = DunningNotice.objects.filter(claims__in=entry_ids).order_by("pk")
    return {pk: (level, day) for pk, level, day in rows.values_list("claims", "level", "deadline")}


def behind_schedule(hold: Hold, today: date, still_open: Decimal | None = None) -> Decimal:
    """How much of a payment plan's rates is more than a week late."""
    if still_open is None:
        still_open = total(OpenItem.objects.filter(entry__holds=hold), "amount")
    if not hold.rates or hold.part is not None:  # late rates of a part are dunned like any claim
        return ZERO
    return max(still_open - _to_come(hold, today), ZERO)


def broken_plans(holds: QuerySet[Hold], today: date) -> list[Hold]:
    plans = holds.filter(kind=Hold.Kind.PAYMENT_PLAN, lifted_on__isnull=True, until__gte=today)
    return [
        plan
        for plan in plans.annotate(still_open=Sum("claims__open_item__amount"))
        if behind_schedule(plan, today, plan.still_open or ZERO)
    ]


def _warned(warning: Any, contract: Any, today: date) -> QuerySet[OpenItem]:
    """The open charges that the warning named, apart from those on hold.

    An instalment that a bill has closed since lives on in that bill.
    """
    in_its_bill = Q(
        entry__invoice__entries__kind=Entry.Kind.CLOSING,
        entry__invoice__entries__parent__dunning_notices=warning,
    )
    items = OpenItem.objects.claims().filter(contract=contract, kind__in=CHARGES)
    return without_holds(items.filter(Q(entry__dunning_notices=warning) | in_its_bill), today)


def warned_arrears(warning: DunningNotice, today: date) -> Decimal:
    warned = set(_warned(warning, warning.contract_id, today).values_list("pk", flat=True))
    claims = dues_of(warning.contract_id, today).claims
    return sum((claim.amount - claim.deferred for claim in claims if claim.id in warned), ZERO)


def latest_warning(contract: Contract) -> DunningNotice | None:
    return contract.dunning_notices.filter(suspension_from__isnull=False).order_by("pk").last()


def expired_warnings(today: date) -> QuerySet[DunningNotice]:
    """Warnings whose two weeks have run, with charges still open and no suspension ordered."""
    later = DunningNotice.objects.filter(
        contract=OuterRef("contract"), suspension_from__gt=OuterRef("suspension_from")
    )
    return DunningNotice.objects.filter(
        Exists(_warned(OuterRef("pk"), OuterRef("contract"), today)),
        ~Exists(later),
        suspension_from__lte=today,
        suspensions__isnull=True,
    ).exclude(contract__supply_end__lt=today)


def still_owed(suspension: Suspension, today: date) -> Decimal:
    """What stands between the customer and reconnection (AVBFernwärmeV § 33 (3))."""
    costs = without_holds(OpenItem.objects.filter(entry__in=suspension.costs.all()), today)
    arrears = warned_arrears(suspension.warning, today) if suspension.warning else ZERO
    return arrears + total(costs, "amount")


def asked_for_reconnection(suspension: Suspension, today: date) -> Decimal:
    """The payment that leaves nothing `still_owed`.

    It pays costs, interest and older claims first (BGB §§ 366, 367), so those are in it.
    """
    needed = set(suspension.costs.values_list("pk", flat=True))
    if warning := suspension.warning:
        needed.update(_warned(warning, warning.contract_id, today).values_list("pk", flat=True))
    claims = [claim for claim in dues_of(suspension.contract_id, today).claims if claim.payable]
    due_by = min(today, max((one.due_date for one in claims if one.id in needed), default=date.min))
    asked = (
        claim.payable
        for claim in claims
        if {claim.id, claim.parent_id} & needed or claim.place.debt_due <= due_by
    )
    return sum(asked, ZERO)


def paid_up(suspensions: QuerySet[Suspension], today: date) -> QuerySet[Suspension]:
    """Those for arrears on which nothing is owed any more."""
    costs = without_holds(OpenItem.objects.filter(entry__suspensions=OuterRef("pk")), today)
    arrears = _warned(OuterRef("warning"), OuterRef("contract"), today)
    return suspensions.filter(~Exists(costs), ~Exists(arrears), warning__isnull=False)
