"""A plan follows an amendment that changes the number of instalments or their due day."""

from dataclasses import replace
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from billing.account.ledger import lock
from billing.instalments import letters, queries
from billing.instalments.models import Plan
from billing.instalments.plans import Planner, put_in_force
from billing.instalments.schedule import share_of_year
from contracts.facts import ContractFacts
from contracts.models import Amendment
from contracts.queries import load_facts
from core import audit, german
from core.money import ZERO

_TERMS = ["instalments_per_year", "instalment_day"]


def amended_plans() -> QuerySet[Plan]:
    amendments = Amendment.objects.filter(values__has_any_keys=_TERMS)
    return queries.newest_plans().filter(contract__in=amendments.values("contract"), amount__gt=0)


@transaction.atomic
def follow_amendments(contract_id: int, *, today: date) -> None:
    """Spreads the same yearly sum over the new days, or ends the instalments."""
    lock([contract_id])
    planner, facts = Planner([contract_id], today), load_facts([contract_id])[contract_id]
    current = planner.current[contract_id]
    agreed = (facts.terms.instalments_per_year, facts.terms.instalment_day)
    if agreed == (current.per_year, agreed[1] if current.own_day else current.day):
        return
    start = max(_in_force_from(facts, agreed), current.start.replace(day=1))
    origin, per_year = Plan.Origin(current.origin), agreed[0]
    amount = share_of_year(current.amount * current.per_year, per_year) if per_year else ZERO
    plan = planner.draft(facts, amount, origin, start=start) if per_year else None
    # Where the old plan has a day before the new one's first month, a plan of zero ends it.
    old_terms = replace(facts.terms, instalments_per_year=current.per_year)
    unchanged = replace(facts, dated_terms=((date.min, old_terms),))
    pause = planner.draft(unchanged, ZERO, origin, start=start)
    if (
        pause
        and plan
        and (per_year == current.per_year or pause.start >= plan.start.replace(day=1))
    ):
        pause = None
    for new in filter(None, (pause, plan)):
        new.keep, new.before_supply = current.keep, current.before_supply
        new.explanation = "So ist es im Nachtrag zu Ihrem Vertrag vereinbart."
        if plan and new is pause:
            new.explanation += f" Der nächste Abschlag ist am {german.day(plan.first_due)} fällig."
        put_in_force([new])
        letters.send(new)
        audit.record(None, new.contract, f"{new.summary}, nach einem Nachtrag")


def _in_force_from(facts: ContractFacts, agreed: tuple[int, int]) -> date:
    first = date.max
    for start, terms in reversed(facts.dated_terms):
        if (terms.instalments_per_year, terms.instalment_day) != agreed:
            break
        first = start
    return first
