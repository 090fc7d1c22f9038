"""Keeps the list of deadlines in step with the contracts' dates."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.db.models.functions import Coalesce

from contracts.dates.rules import Ruling, monthly_reading
from contracts.dates.standing import Milestones, next_billing_due, standing_deadlines
from contracts.dates.term import Schedule
from contracts.models import Contract, Deadline
from contracts.operations.guards import CONCLUDED
from contracts.queries import billed_until, load_facts
from contracts.queries.deadlines import lead_times
from contracts.queries.term import chunks_of, load_schedules, withdrawal_deadline
from core import audit
from core.models import Actor


@transaction.atomic
def refresh_deadlines(contracts: Sequence[Contract], today: date) -> None:
    """A deadline that keeps its day keeps its tick."""
    standing = Deadline.objects.filter(contract__in=contracts, event=None)
    ticked = standing.exclude(done_on=None)
    done = {(row.contract_id, row.kind, row.due_on): row.done_on for row in ticked}
    standing.delete()
    concluded = [contract for contract in contracts if contract.state in CONCLUDED]
    schedules = load_schedules(concluded)
    followed = _followed([contract for contract in concluded if contract.supply_end])
    bills = _billing_due([contract.pk for contract in concluded], schedules, today)
    rows = []
    for contract in concluded:
        awaits_supply = contract.state == Contract.State.SIGNED
        has_ended = contract.supply_end is not None and contract.supply_end < today
        milestones = Milestones(
            schedule=None if has_ended else schedules.get(contract.pk),
            awaited_start=contract.agreed_start if awaits_supply else None,
            supply_end=contract.supply_end,
            pipes_remain=contract.supply_start is not None and contract.pk not in followed,
            withdrawal=withdrawal_deadline(contract),
            billing=bills.get(contract.pk),
            reading=None if has_ended else _reading_due(contract, schedules, today),
        )
        rows += [
            Deadline(
                contract=contract,
                kind=kind,
                due_on=ruling.day,
                explanation=ruling.explanation,
                done_on=done.get((contract.pk, kind, ruling.day)),
            )
            for kind, ruling in standing_deadlines(milestones, today)
        ]
    Deadline.objects.bulk_create(rows, ignore_conflicts=True)


def _reading_due(
    contract: Contract, schedules: Mapping[int, Schedule], today: date
) -> Ruling | None:
    schedule = schedules.get(contract.pk)
    if not (contract.supply_start and schedule and schedule.terms_on(today).monthly_reading):
        return None
    return monthly_reading(today, contract.supply_point.network.federal_state)


def _billing_due(
    ids: Sequence[int], schedules: Mapping[int, Schedule], today: date
) -> dict[int, Ruling | None]:
    """Few contracts name such a day, so the others' billing periods are not loaded."""
    ids = [i for i in ids if i not in schedules or schedules[i].terms_on(today).bill_within_months]
    if not ids:
        return {}
    billed = billed_until(ids)
    return {
        i: next_billing_due(facts, billed.get(i), today) for i, facts in load_facts(ids).items()
    }


def _followed(ending: Sequence[Contract]) -> set[int]:
    """Those after which another contract takes over the supply point."""
    if not ending:
        return set()
    latest_start = dict(
        Contract.objects.filter(
            supply_point__in={contract.supply_point_id for contract in ending}, state__in=CONCLUDED
        )
        .values_list("supply_point")
        .annotate(start=Max(Coalesce("supply_start", "agreed_start")))
        .order_by()
    )
    return {
        contract.pk
        for contract in ending
        if (latest_start.get(contract.supply_point_id) or date.min)
        > (contract.supply_end or date.max)
    }


def refresh_at(supply_point_ids: Sequence[int], today: date) -> None:
    """A new contract also changes what follows the one before it."""
    _refresh_all(Contract.objects.filter(supply_point__in=supply_point_ids), today)


def roll_forward(today: date) -> None:
    """Tops up after a last day for notice, and drops a day for billing once the bill is made."""
    soon = today + timedelta(days=lead_times()[Deadline.Kind.BILLING])
    stale = Deadline.objects.filter(
        Q(kind__in=[Deadline.Kind.NOTICE, Deadline.Kind.READING], due_on__lt=today)
        | Q(kind=Deadline.Kind.BILLING, due_on__lte=soon)
    )
    for chunk in chunks_of(Contract.objects.filter(pk__in=stale.values("contract")).only("number")):
        contracts = Contract.objects.filter(pk__in=[contract.pk for contract in chunk])
        with transaction.atomic():
            list(contracts.order_by("pk").select_for_update(no_key=True).values_list("pk"))
            _refresh_all(contracts, today)


def _refresh_all(contracts: QuerySet[Contract], today: date) -> None:
    loaded = contracts.select_related("customer", "supply_point__network", "template_version")
    for chunk in chunks_of(loaded):
        refresh_deadlines(chunk, today)


@transaction.atomic
def tick_off(deadline: Deadline, *, today: date, actor: Actor) -> None:
    deadline.done_on = deadline.done_on or today
    deadline.save(update_fields=["done_on"])
    audit.record(actor, deadline.contract, f"Frist als erledigt vermerkt: {deadline}")
