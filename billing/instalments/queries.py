from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db.models import BooleanField, Case, Exists, F, OuterRef, Q, QuerySet, When
from django.db.models.functions import TruncMonth

from billing.account.models import ADVANCES, Entry
from billing.instalments import schedule
from billing.instalments.models import InstalmentRules, Plan, Skip
from contracts.models import Contract
from contracts.queries.finding import billable, conditions_in_force
from core.money import ZERO
from core.periods import Period, months_later

DROPPED = "dropped:"
"""With an instalment's key, the key of the reversal that drops it. Its month can be booked again,
unlike one whose instalment a clerk has reversed."""
WITHDRAWN = "Widerruf: "
"""Begins the text of a reversal with which an earlier version dropped an instalment, keyless."""


def _outside_supply(day: str) -> Q:
    """For entries or open items; `day` is the path to their service day."""
    return (
        Q(**{f"{day}__gt": F("contract__supply_end")})
        | Q(contract__fixed_prices_from=None, kind=Entry.Kind.INSTALMENT)
        | Q(**{f"{day}__lt": F("contract__fixed_prices_from")}, kind=Entry.Kind.INSTALMENT)
    )


OUTSIDE_SUPPLY = _outside_supply("service_day")
"""Advances for a day on which the contract owes nothing."""


class _RulesBySupplier(dict[int, InstalmentRules]):
    def __missing__(self, supplier_id: int) -> InstalmentRules:
        return self.setdefault(supplier_id, InstalmentRules(supplier_id=supplier_id))


def rules_by_supplier() -> dict[int, InstalmentRules]:
    return _RulesBySupplier({row.supplier_id: row for row in InstalmentRules.objects.all()})


def newest_plans() -> QuerySet[Plan]:
    """Each contract's latest plan."""
    plans = Plan.objects.filter(withdrawn=False)
    later = plans.filter(contract=OuterRef("contract"), pk__gt=OuterRef("pk"))
    return plans.filter(~Exists(later))


def current_plans(contract_ids: Collection[int]) -> dict[int, Plan]:
    return {plan.contract_id: plan for plan in newest_plans().filter(contract_id__in=contract_ids)}


def current_plan(contract: Contract) -> Plan | None:
    return current_plans([contract.pk]).get(contract.pk)


def current_amounts(contract_ids: Collection[int]) -> dict[int, Decimal]:
    plans = newest_plans().filter(contract_id__in=contract_ids)
    return dict(plans.values_list("contract_id", "amount"))


def is_replaced() -> Q:
    """Plans that hold for no month: withdrawn, or followed by one that starts no later."""
    later = Plan.objects.filter(
        contract=OuterRef("contract"), pk__gt=OuterRef("pk"), withdrawn=False
    )
    in_time = later.alias(month=TruncMonth("start")).filter(month__lte=OuterRef("start"))
    return Q(withdrawn=True) | Q(Exists(in_time))


def agreed_plans() -> QuerySet[Plan]:
    return newest_plans().filter(origin__in=Plan.AGREED)


def outgrown_plans() -> QuerySet[Plan]:
    """Made before the start of supply was known, and not looked at since."""
    plans = newest_plans().filter(before_supply=True, contract__supply_start__isnull=False)
    return plans.select_related("contract")


def plan_history(
    contract_ids: Collection[int], skipped: Mapping[int, frozenset[date]] | None = None
) -> dict[int, list[schedule.PlanFacts]]:
    history = defaultdict(list)
    skipped = skipped_months(contract_ids) if skipped is None else skipped
    for plan in Plan.objects.filter(contract_id__in=contract_ids, withdrawn=False).order_by("pk"):
        history[plan.contract_id].append(plan.facts(skipped.get(plan.contract_id, frozenset())))
    return history


def contracts_under(skip: Skip) -> QuerySet[Contract]:
    """A tariff's contracts are those on it as the month begins."""
    if skip.contract_id:
        return Contract.objects.filter(pk=skip.contract_id)
    contracts = billable(skip.days).filter(supply_point__network__supplier=skip.supplier_id)
    if skip.network_id:
        contracts = contracts.filter(supply_point__network=skip.network_id)
    if skip.tariff_id:
        rows = conditions_in_force(skip.month).filter(tariff=skip.tariff_id)
        contracts = contracts.filter(pk__in=rows.values("contract"))
    return contracts


def skips_over(contract_ids: Collection[int]) -> Iterator[tuple[Skip, Iterable[int]]]:
    """Each skip in force that concerns some of the contracts, with their ids."""
    skips = Skip.objects.filter(Q(contract=None) | Q(contract__in=contract_ids), revoked_on=None)
    for skip in skips:
        if skip.contract_id:
            yield skip, [skip.contract_id]
        elif ids := list(
            contracts_under(skip).filter(pk__in=contract_ids).values_list("pk", flat=True)
        ):
            yield skip, ids


def skipped_months(
    contract_ids: Collection[int], *, without: Skip | None = None
) -> dict[int, frozenset[date]]:
    """By contract, the first days of the months that are skipped."""
    months: dict[int, frozenset[date]] = {}
    for skip, ids in skips_over(contract_ids):
        if skip != without:
            months |= {pk: months.get(pk, frozenset()) | {skip.month} for pk in ids}
    return months


def unbilled_advances() -> QuerySet[Entry]:
    """Instalments and prepayments that stand on the account, and that no live bill has settled."""
    bills = Entry.objects.standing().filter(
        Q(settles_until=None) | Q(settles_until__gte=OuterRef("service_day")),
        contract=OuterRef("contract"),
        settles_from__lte=OuterRef("service_day"),
    )
    return Entry.objects.standing().filter(~Exists(bills), kind__in=ADVANCES)


def is_not_owed() -> Case:
    """Open items that the next booking drops. Nobody is to ask for them meanwhile.

    The CASE keeps the subquery to the few items outside the supply. As a join, PostgreSQL nests
    scans of all entries wherever it has no statistics yet.
    """
    outside = _outside_supply("entry__service_day")
    unbilled = Exists(unbilled_advances().filter(pk=OuterRef("pk")))
    return Case(When(outside, then=unbilled), default=False, output_field=BooleanField())


def for_month(entries: QuerySet[Entry], month: date) -> QuerySet[Entry]:
    return entries.filter(service_day__gte=month, service_day__lt=months_later(month, 1))


@dataclass(frozen=True, slots=True)
class Booked:
    amount: Decimal
    """Zero if a clerk has reversed it."""
    due_date: date
    still_open: Decimal


def booked_instalments(
    contract_ids: Collection[int], within: Period
) -> defaultdict[int, dict[date, Booked]]:
    """By contract and first day of the month. A dropped instalment counts as not booked."""
    entries = Entry.objects.filter(
        contract_id__in=contract_ids,
        kind=Entry.Kind.INSTALMENT,
        amount__gt=0,
        service_day__range=(within.first, within.last),
    )
    found: defaultdict[int, dict[date, Booked]] = defaultdict(dict)
    for pk, day, amount, due, still_open, reversal_id, reversal_key, text in entries.values_list(
        *("contract_id", "service_day", "amount", "due_date", "open_item__amount"),
        *("reversal", "reversal__key", "reversal__text"),
    ):
        if not (reversal_key or text or "").startswith((DROPPED, WITHDRAWN)):
            booked = Booked(ZERO if reversal_id else amount, due, still_open or ZERO)
            found[pk][day.replace(day=1)] = booked
    return found


def as_booked(
    planned: Iterable[schedule.Instalment], booked: Mapping[date, Booked]
) -> Iterator[schedule.Instalment]:
    """Where a month is on the account, its amount and due date there hold."""
    for one in planned:
        entry = booked.get(one.service_day.replace(day=1))
        if entry is None:
            yield one
        elif entry.amount:
            yield replace(one, due_date=entry.due_date, plan=replace(one.plan, amount=entry.amount))


def upcoming(contract: Contract, today: date) -> list[schedule.Instalment]:
    """The instalments that fall due in the next twelve months."""
    first = max(today - relativedelta(years=1, day=1), contract.fixed_prices_from or date.max)
    last = min(today + relativedelta(years=1, days=-1), contract.supply_end or date.max)
    if last < first:
        return []
    days = Period(first, last)
    planned = schedule.instalments(plan_history([contract.pk])[contract.pk], days)
    found = as_booked(planned, booked_instalments([contract.pk], days)[contract.pk])
    return sorted((one for one in found if one.due_date >= today), key=lambda one: one.due_date)


def customer_limits(contract: Contract) -> tuple[Decimal, Decimal] | None:
    """Counted from the supplier's own last figure, so that small steps do not add up."""
    plans = Plan.objects.filter(contract=contract, withdrawn=False)
    base = plans.exclude(origin=Plan.Origin.CUSTOMER).order_by("pk").last()
    if base is None or not base.amount:
        return None
    rules = rules_by_supplier()[contract.supply_point.network.supplier_id]
    return (
        schedule.changed_by(base.amount, -Decimal(rules.lower_percent)),
        schedule.changed_by(base.amount, Decimal(rules.raise_percent)),
    )


def running(today: date) -> Q:
    """Contracts that owe something today or will."""
    return Q(fixed_prices_from__isnull=False) & ~Q(supply_end__lt=today)


def without_plan(today: date) -> QuerySet[Contract]:
    plans = Plan.objects.filter(contract=OuterRef("pk"), withdrawn=False)
    return Contract.objects.filter(running(today), ~Exists(plans))
