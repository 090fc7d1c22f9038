"""Instalments follow a contract's first and last day."""

from collections.abc import Collection
from datetime import date

from django.db import transaction

from billing.account.ledger import Ledger, lock
from billing.instalments import letters, queries
from billing.instalments.booking import Resumed, follow_plans
from billing.instalments.estimates import Suggestion, suggestions
from billing.instalments.models import Plan
from billing.instalments.plans import Planner, put_in_force
from contracts.models import Contract
from contracts.providers import SupplyDates
from contracts.queries import facts_of
from core import audit, german
from core.models import Actor
from core.periods import DAY, Period

_FIRST_PLANS = (Plan.Origin.FIRST, Plan.Origin.TAKEOVER)


def follow_supply(contract: Contract, before: SupplyDates, today: date, actor: Actor) -> None:
    if not contract.entries.exists() and not contract.plans.exists():
        return
    if contract.supply_start and contract.supply_start != before.supply_start:
        _follow_start(contract, before.supply_start, today, actor)
    lost, gained = _changed_days(before, SupplyDates.of(contract))
    resumed = {contract.pk: Resumed(gained)} if gained else {}
    follow_plans([contract.pk], today=today, actor=actor, resumed=resumed)
    Ledger([contract.pk], actor).at(today).settle()  # no further bill may be due now
    for days in filter(None, (lost, gained)):
        letters.rewrite([contract.pk], days, "Lieferbeginn oder Lieferende hat sich geändert.")


def _changed_days(before: SupplyDates, now: SupplyDates) -> tuple[Period | None, Period | None]:
    """Spans that hold all days that the contract no longer covers, and all that are new."""
    return _beyond(before, now), _beyond(now, before)


def _beyond(these: SupplyDates, those: SupplyDates) -> Period | None:
    if these.fixed_prices_from is None:
        return None
    own = Period.open_ended(these.fixed_prices_from, these.supply_end)
    if those.fixed_prices_from is None:
        return own
    other = Period.open_ended(those.fixed_prices_from, those.supply_end)
    if own.first >= other.first and own.last <= other.last:
        return None
    return Period(
        own.first if own.first < other.first else other.last + DAY,
        own.last if own.last > other.last else other.first - DAY,
    )


@transaction.atomic
def add_heat_to_plans(contract_ids: Collection[int], *, today: date) -> None:
    """Tries again for plans from before the start of supply that could not be replaced then."""
    lock(contract_ids)
    for plan in queries.outgrown_plans().filter(contract__in=contract_ids):
        _add_heat(plan.contract, plan, today, None)


def _follow_start(contract: Contract, old_start: date | None, today: date, actor: Actor) -> None:
    plan = queries.current_plan(contract)
    if plan is None:
        return
    assert contract.supply_start
    if old_start is None or plan.before_supply:
        _add_heat(contract, plan, today, actor)
    elif plan.origin in _FIRST_PLANS and contract.supply_start < old_start <= plan.start:
        _start_earlier(contract, plan, today, actor)
    elif plan.origin == Plan.Origin.FIRST and contract.supply_start > old_start:
        _wait_for_heat(contract, plan, today, actor)


def _add_heat(contract: Contract, plan: Plan, today: date, actor: Actor) -> None:
    """Replaces a plan that covers the fixed prices alone. One agreed above them stays."""
    full = suggestions([contract], today, contract.expected_kwh).get(contract.pk)
    fixed = _without_heat(contract, today)
    stays = plan.keep or (plan.is_agreed and fixed is not None and plan.amount > fixed.amount)
    is_unknown = full is None and not stays
    Plan.objects.filter(pk=plan.pk).update(before_supply=is_unknown)
    if full and not stays and full.amount > plan.amount:
        assert contract.supply_start
        start = contract.supply_start
        reason = (
            f"Mit dem Lieferbeginn am {german.day(start)} kommt die Wärme hinzu. {full.explanation}"
        )
        _replan(contract, Suggestion(full.amount, reason), start, today, actor)


def _start_earlier(contract: Contract, plan: Plan, today: date, actor: Actor) -> None:
    planner, start = Planner([contract.pk], today), contract.supply_start
    draft = planner.draft(facts_of(contract), plan.amount, Plan.Origin.FIRST, start=start)
    if start and draft and draft.start < plan.start:
        reason = f"Die Lieferung beginnt schon am {german.day(start)}."
        _replan(contract, Suggestion(plan.amount, reason), start, today, actor)


def _wait_for_heat(contract: Contract, plan: Plan, today: date, actor: Actor) -> None:
    """Where the fixed prices run already, they alone are asked for until supply starts."""
    planner, start = Planner([contract.pk], today), contract.supply_start
    draft = planner.draft(facts_of(contract), plan.amount, Plan.Origin.FIRST)
    if not (start and draft and draft.start < start):
        return
    if (fixed := _without_heat(contract, today)) and fixed.amount < plan.amount:
        reason = f"Die Lieferung beginnt erst am {german.day(start)}."
        waiting = Suggestion(fixed.amount, f"{reason} Bis dahin zahlen Sie nur die festen Preise.")
        _replan(contract, waiting, None, today, actor)
        _replan(contract, Suggestion(plan.amount, reason), start, today, actor)


def _without_heat(contract: Contract, today: date) -> Suggestion | None:
    return suggestions([contract], today, yearly_kwh=0).get(contract.pk)


def _replan(
    contract: Contract, suggestion: Suggestion, start: date | None, today: date, actor: Actor
) -> None:
    planner = Planner([contract.pk], today)
    plan = planner.draft(facts_of(contract), suggestion.amount, Plan.Origin.FIRST, start=start)
    if plan:
        plan.explanation = suggestion.explanation[:300]
        put_in_force([plan])
        letters.send(plan)
        audit.record(actor, contract, plan.summary)
