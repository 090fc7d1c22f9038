from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.instalments import schedule
from billing.instalments.models import InstalmentRules, Plan
from contracts.models import Contract
from core.periods import Period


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


def plan_history(contract_ids: Collection[int]) -> dict[int, list[schedule.PlanFacts]]:
    history = defaultdict(list)
    for plan in Plan.objects.filter(contract_id__in=contract_ids, withdrawn=False).order_by("pk"):
        history[plan.contract_id].append(plan.facts())
    return history


def upcoming(contract: Contract, today: date) -> list[schedule.Instalment]:
    """The instalments of the next twelve months."""
    last = min(today + relativedelta(years=1, days=-1), contract.supply_end or date.max)
    if last < today:
        return []
    return schedule.instalments(plan_history([contract.pk])[contract.pk], Period(today, last))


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
