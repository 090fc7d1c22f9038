from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.account.ledger import lock
from billing.instalments import letters, queries, schedule
from billing.instalments.booking import book_due
from billing.instalments.estimates import suggestions
from billing.instalments.models import Adjustment, Plan
from billing.instalments.plans import Planner, put_in_force
from billing.instalments.price_changes import own_percentages
from contracts.facts import ContractFacts
from contracts.models import Contract
from contracts.operations.circulars import check_prices_released
from contracts.queries import facts_of, load_facts
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from tariffs.models import Tariff


class NoInstalments(Refused):
    def __init__(self, facts: ContractFacts, today: date) -> None:
        if facts.fixed_prices_from is None:
            cause = "Die Lieferung hat noch nicht begonnen."
        elif not facts.terms_on(today).instalments_per_year:
            cause = "Der Vertrag sieht keine Abschläge vor."
        else:
            cause = "Die Lieferung endet, bevor ein neuer Abschlag fällig würde."
        super().__init__(f"Es lässt sich kein Abschlag festsetzen: {cause}")


@transaction.atomic
def set_plan(
    contract: Contract,
    *,
    amount: Decimal,
    today: date,
    actor: Actor,
    start: date | None = None,
    day: int | None = None,
    in_advance: bool | None = None,
    explanation: str = "",
    origin: Plan.Origin = Plan.Origin.STAFF,
    keep: bool | None = None,
) -> Plan:
    """From the first month not yet booked that is due two weeks after the letter arrives.

    Zero pauses. Without `keep`, an agreed plan is kept if the one before it was.
    """
    if amount < 0 or amount != schedule.whole_euros(amount):
        raise Refused("Der Abschlag lautet auf volle Euro.", field="amount")
    if in_advance and not explanation:
        raise Refused("Bitte nennen Sie den Grund für die Vorauszahlung.", field="explanation")
    lock([contract.pk])
    facts, planner = facts_of(contract), Planner([contract.pk], today)
    plan = planner.draft(facts, amount, origin, start=start, day=day, in_advance=in_advance)
    if plan is None:
        raise NoInstalments(facts, today)
    current = planner.current.get(contract.pk)
    plan.keep = plan.is_agreed and (bool(current and current.keep) if keep is None else keep)
    if current and current.facts() == plan.facts() and current.is_agreed >= plan.is_agreed:
        return keep_plan(current, keep=plan.keep, actor=actor) if plan.is_agreed else current
    plan.explanation = explanation
    put_in_force([plan])
    letters.send(plan)
    book_due(today=today, contract_ids=[contract.pk], actor=actor)
    audit.record(actor, contract, plan.summary)
    return plan


@transaction.atomic
def keep_plan(plan: Plan, *, keep: bool, actor: Actor) -> Plan:
    """Says whether bills and price changes leave this agreed instalment as it is."""
    lock([plan.contract_id])
    current = queries.agreed_plans().filter(pk=plan.pk).first()
    if current is None:
        raise Refused("Dieser Abschlag ist nicht vereinbart, oder ein neuer hat ihn abgelöst.")
    if current.keep != keep:
        current.keep = keep
        current.save(update_fields=["keep"])
        fate = "bleibt bei Abrechnung und Preisänderung" if keep else "wird wieder neu berechnet"
        audit.record(actor, current.contract, f"Abschlag von {german.euro(plan.amount)} {fate}")
    return current


@transaction.atomic
def start_first_plan(
    contract: Contract, *, today: date, actor: Actor, yearly_kwh: int | None = None
) -> Plan | None:
    """None where there is nothing to estimate from, or the contract takes no instalments."""
    lock([contract.pk])
    if plan := queries.current_plan(contract):
        return plan
    suggestion = suggestions([contract], today, yearly_kwh).get(contract.pk)
    if suggestion is None:
        return None
    try:
        return set_plan(
            contract,
            amount=suggestion.amount,
            today=today,
            actor=actor,
            explanation=suggestion.explanation,
            origin=Plan.Origin.FIRST,
        )
    except NoInstalments:
        return None


@transaction.atomic
def change_by_customer(contract: Contract, *, amount: Decimal, today: date, actor: Actor) -> Plan:
    lock([contract.pk])
    limits = queries.customer_limits(contract)
    if limits is None:
        raise Refused("Für diesen Vertrag ist kein Abschlag festgesetzt, der sich ändern ließe.")
    lowest, highest = limits
    if not lowest <= amount <= highest:
        raise Refused(
            f"Sie können den Abschlag zwischen {german.euro(lowest)} und {german.euro(highest)} "
            "wählen. Für einen anderen Betrag sprechen Sie uns bitte an.",
            field="amount",
        )
    return set_plan(contract, amount=amount, today=today, actor=actor, origin=Plan.Origin.CUSTOMER)


@transaction.atomic
def take_over_plans(amounts: Mapping[int, Decimal], *, today: date, actor: Actor) -> None:
    """Continues another system's instalments from the next due day on.

    The customers know these amounts, so there is no letter and no waiting time.
    """
    lock(amounts)
    planner = Planner(amounts, today)
    plans = []
    for pk, facts in load_facts(amounts).items():
        billed_until = facts.takeover.billed_until if facts.takeover else None
        plan = planner.draft(
            facts, amounts[pk], Plan.Origin.TAKEOVER, start=billed_until, due_from=today
        )
        if plan:
            plan.announced_on = today - schedule.NOTICE
            plans.append(plan)
    Plan.objects.bulk_create(plans)


@transaction.atomic
def plan_the_unplanned(contract_ids: Sequence[int], *, today: date) -> list[Plan]:
    """Plans for those of the contracts that have none, as far as their use can be estimated."""
    lock(contract_ids)
    contracts = list(queries.without_plan(today).filter(pk__in=contract_ids))
    suggested = suggestions(contracts, today)
    planner = Planner(suggested, today)
    plans = []
    for pk, facts in load_facts(suggested).items():
        if plan := planner.draft(facts, suggested[pk].amount, Plan.Origin.FIRST):
            plan.explanation = suggested[pk].explanation
            plans.append(plan)
    put_in_force(plans)
    return plans


@transaction.atomic
def order_adjustment(
    tariff: Tariff,
    *,
    percent: Decimal | None,
    start: date,
    today: date,
    actor: Actor,
    spare_agreed: bool = False,
) -> Adjustment:
    """The same percentage twice on a day is one order, and so is the same day's prices twice."""
    if percent is None:
        check_prices_released(tariff, start, field="start")
        same: dict[str, Any] = {"percent": None, "start": start}
    elif percent and -100 < percent <= 300:
        same = {"percent": percent, "ordered_on": today}
    else:
        raise Refused(
            "Die Änderung muss zwischen −100 % und 300 % liegen und darf nicht null sein.",
            field="percent",
        )
    adjustment, created = Adjustment.objects.get_or_create(
        tariff=tariff, **same, defaults={"start": start, "ordered_on": today, "ordered_by": actor}
    )
    if created:
        audit.record(actor, tariff, str(adjustment))
    adjustment.spare_agreed = spare_agreed
    adjustment.save(update_fields=["spare_agreed"])
    return adjustment


@transaction.atomic
def adjust(adjustment: Adjustment, contract_ids: Sequence[int], *, today: date) -> None:
    """Changes these contracts' plans by the price change's percentage, each once (§ 25 (2))."""
    lock(contract_ids)
    plans = adjusted_plans(adjustment, contract_ids, today=today)
    adjustment.plans.filter(contract__in=[p.contract_id for p in plans]).update(adjustment=None)
    put_in_force(plans)


def adjusted_plans(
    adjustment: Adjustment, contract_ids: Sequence[int], *, today: date
) -> list[Plan]:
    """The plans that `adjust` would put in force, unsaved. So may the adjustment be.

    A plan that followed a price which was corrected since is worked out anew from the one before.
    """
    earlier = Plan.objects.filter(adjustment=adjustment.pk or 0, contract__in=contract_ids)
    done = dict(earlier.values_list("contract", "pk"))
    planner = Planner(contract_ids, today)
    bases = {pk: plan for pk, plan in planner.current.items() if pk not in done}
    if adjustment.percent is None:
        own = [pk for pk, plan in planner.current.items() if plan.pk == done.get(pk)]
        before = Plan.objects.filter(contract__in=own, withdrawn=False).order_by("pk")
        # One that was mended before has lost its adjustment.
        before = before.exclude(pk__in=done.values())
        before = before.exclude(origin=Plan.Origin.PRICES, adjustment=None)
        bases |= {plan.contract_id: plan for plan in before}
    facts = load_facts(
        pk
        for pk, plan in bases.items()
        if not (plan.keep or (plan.is_agreed and adjustment.spare_agreed))
    )
    if adjustment.percent is None:
        percentages = own_percentages(planner.current, facts, adjustment.start)
        subject = f"Durch die Preise ab dem {german.day(adjustment.start)} sind Ihre Jahreskosten"
    else:
        percentages, subject = dict.fromkeys(facts, adjustment.percent), "Die Preise sind"
    plans = []
    for pk, percent in percentages.items():
        current, base = planner.current[pk], bases[pk]
        amount = schedule.changed_by(base.amount, percent)
        start = max(adjustment.start, current.start)
        plan = planner.draft(facts[pk], amount, Plan.Origin.PRICES, start=start)
        if plan and amount not in (current.amount, ZERO):
            direction = "gestiegen" if percent > 0 else "gesunken"
            plan.adjustment, plan.before_supply = adjustment, current.before_supply
            known_as = "vereinbarter" if base.is_agreed else "bisheriger"
            plan.explanation = (
                f"{subject} um {german.number(abs(percent))} % {direction}. "
                f"Ihr {known_as} Abschlag von {german.euro(base.amount)} ändert sich ebenso."
            )
            plans.append(plan)
    return plans
