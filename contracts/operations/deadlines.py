"""Keeps the list of deadlines in step with the contracts' dates."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Max, QuerySet
from django.db.models.functions import Coalesce

from contracts.dates.standing import Milestones, standing_deadlines
from contracts.models import Contract, Deadline
from contracts.operations.guards import CONCLUDED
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
    """Tops up the contracts whose last day for notice has passed."""
    passed = Deadline.objects.filter(kind=Deadline.Kind.NOTICE, due_on__lt=today)
    if passed.exists():
        _refresh_all(Contract.objects.filter(pk__in=passed.values("contract")), today)


def _refresh_all(contracts: QuerySet[Contract], today: date) -> None:
    loaded = contracts.select_related("customer", "supply_point__network", "template_version")
    for chunk in chunks_of(loaded):
        refresh_deadlines(chunk, today)


@transaction.atomic
def tick_off(deadline: Deadline, *, today: date, actor: Actor) -> None:
    deadline.done_on = deadline.done_on or today
    deadline.save(update_fields=["done_on"])
    audit.record(actor, deadline.contract, f"Frist als erledigt vermerkt: {deadline}")
