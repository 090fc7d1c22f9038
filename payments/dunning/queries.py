from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum

from billing.account.models import ADVANCES, Entry, OpenItem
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


def without_holds(items: _Items, today: date) -> _Items:
    """A hold also covers its claims' costs and interest."""
    held = Hold.claims.through.objects.filter(hold__in=Hold.objects.in_force(today))
    ids = held.values("entry_id")
    children = Entry.objects.filter(parent__in=ids).values("pk")
    return items.exclude(pk__in=ids).exclude(pk__in=children)


def last_letters(entry_ids: Collection[int]) -> dict[int, tuple[int, date | None]]:
    """Per claim, the level and deadline of the latest letter that named it."""
    rows = DunningNotice.objects.filter(claims__in=entry_ids).order_by("pk")
    return {pk: (level, day) for pk, level, day in rows.values_list("claims", "level", "deadline")}


def behind_schedule(hold: Hold, today: date, still_open: Decimal | None = None) -> Decimal:
    """How much of a payment plan's rates is more than a week late."""
    if still_open is None:
        still_open = total(OpenItem.objects.filter(entry__holds=hold), "amount")
    to_come = sum((rate for day, rate in hold.rates if day + RATE_GRACE >= today), ZERO)
    return max(still_open - to_come, ZERO) if hold.rates else ZERO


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
    amounts = dict(_warned(warning, warning.contract_id, today).values_list("pk", "amount"))
    return sum(amounts.values(), ZERO)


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


def paid_up(suspensions: QuerySet[Suspension], today: date) -> QuerySet[Suspension]:
    """Those for arrears on which nothing is owed any more."""
    costs = without_holds(OpenItem.objects.filter(entry__suspensions=OuterRef("pk")), today)
    arrears = _warned(OuterRef("warning"), OuterRef("contract"), today)
    return suspensions.filter(~Exists(costs), ~Exists(arrears), warning__isnull=False)
