"""Cuts a run into parts and works through them, alone or with other processes.

A part is locked, billed and deleted in one transaction. So whoever is killed leaves it open for the
next one, and a run can be stopped at any moment and go on later.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from datetime import date

from django.db import connection, transaction
from django.db.models import Q, QuerySet, Sum
from django.utils import timezone

from billing.invoices.models import Invoice
from billing.invoices.queries import awaiting_rebill
from billing.runs import steps
from billing.runs.models import BillingRun, Part
from contracts.models import Contract
from contracts.queries import billable
from core import planner
from core.chunks import chunks
from core.jobs import Progress
from core.models import Actor
from core.periods import Period
from customers.moves import apply_due_moves

CHUNK_SIZE = 500
_MOST_ASSISTANTS = 2
"""Storing is a third of the work and takes turns, so a fourth process would only wait."""
_SQLITE_PAUSE_SECONDS = 0.11

Step = Part.Step
Recruit = Callable[[int], AbstractContextManager[object]]
"""Has up to that many other processes call `assist` during the block."""


def contracts_of(run: BillingRun, today: date) -> QuerySet[Contract]:
    """Those that may be due; whether one is, only its own billing periods tell."""
    contracts = billable(Period.year(run.year) if run.year else Period(date.min, today))
    if run.price:
        cancelled = Invoice.objects.for_supply().filter(cancellation__isnull=False)
        contracts = contracts.filter(
            pk__in=cancelled.overlapping(run.price.days).values("contract_id")
        )
    if run.rebills:
        begun = run.outcomes.values("contract")
        contracts = contracts.filter(
            Q(pk__in=awaiting_rebill().values("contract")) | Q(pk__in=begun)
        )
    if run.contract_id:
        return contracts.filter(pk=run.contract_id)
    if run.network_id:
        return contracts.filter(supply_point__network_id=run.network_id)
    if run.supplier_id:
        return contracts.filter(supply_point__network__supplier_id=run.supplier_id)
    return contracts


def execute(
    run: BillingRun,
    *,
    today: date,
    progress: Progress | None = None,
    recruit: Recruit = nullcontext,
) -> None:
    """Goes on from where the run stands. Several processes may do so at once."""
    progress = progress or Progress(actor=run.created_by)
    apply_due_moves(today)
    progress.update(0, contracts_of(run, today).count())
    while _plan(run, today):
        _lead(run, Step.CALCULATE, today, progress, recruit)
    run.refresh_from_db()


def issue_drafts(
    run: BillingRun, *, today: date, progress: Progress, recruit: Recruit = nullcontext
) -> tuple[int, int]:
    """Issues the run's drafts that are neither held nor stale. Returns (issued, left)."""
    waiting = _keys(run, Step.ISSUE, today)
    with transaction.atomic():
        current = steps.lock(run)
        # Only once: a second pass would issue the stale drafts that the first has calculated anew.
        if (before := current.issued_before) is None:
            _cut(run, Step.ISSUE, list(waiting), after=0)
            before = current.issued_before = run.invoices.issued().count()
            current.save(update_fields=["issued_before"])
    progress.update(0, waiting.count())
    _lead(run, Step.ISSUE, today, progress, recruit)
    counts = run.invoices.issued().count() - before, run.invoices.drafts().count()
    end_issuing(run)
    return counts


@transaction.atomic
def end_issuing(run: BillingRun) -> None:
    """The next `issue_drafts` starts over. A part that is being worked on goes by itself."""
    idle = run.parts.filter(step=Step.ISSUE).select_for_update(skip_locked=True)
    Part.objects.filter(pk__in=list(idle.values_list("pk", flat=True))).delete()
    BillingRun.objects.filter(pk=run.pk).update(issued_before=None)


def assist(run: BillingRun, step: str, *, today: date, actor: Actor) -> Iterator[bool]:
    """Does the parts that nobody else is at, and yields after each, where it may be left."""
    while _do_part(run, step, today, actor, wait=False):
        yield True


def _lead(run: BillingRun, step: str, today: date, progress: Progress, recruit: Recruit) -> None:
    """Ends when no part is left, whatever becomes of the assistants."""
    parts = run.parts.filter(step=step)
    # SQLite has one writer. And for the last two parts, help would come too late.
    wanted = min(_MOST_ASSISTANTS, parts.count() - 2) if connection.vendor == "postgresql" else 0
    with recruit(wanted) if wanted > 0 else nullcontext():
        while _do_part(run, step, today, progress.actor, wait=True):
            left = parts.aggregate(left=Sum("size", default=0))["left"]
            progress.update(max(0, (progress.total or 0) - left))


@transaction.atomic
def _plan(run: BillingRun, today: date) -> bool:
    """Makes parts of the contracts that are in none yet. Without any part, the run is finished."""
    current = steps.lock(run)
    if current.finished_at:
        return False
    ids = list(_keys(run, Step.CALCULATE, today).filter(pk__gt=current.reached))
    _cut(run, Step.CALCULATE, ids, after=current.reached)
    current.reached = max(ids, default=current.reached)
    if not run.parts.filter(step=Step.CALCULATE).exists():
        current.finished_at = timezone.now()
    current.save(update_fields=["reached", "finished_at"])
    return not current.finished_at


def _keys(run: BillingRun, step: str, today: date) -> QuerySet[Contract, int]:
    if step == Step.ISSUE:
        contracts = Contract.objects.filter(pk__in=steps.waiting_drafts(run).values("contract_id"))
    else:
        contracts = contracts_of(run, today)
    return contracts.order_by("pk").values_list("pk", flat=True)


def _cut(run: BillingRun, step: str, ids: list[int], *, after: int) -> None:
    """The ranges join up, so they also hold a contract that becomes due in the meantime."""
    parts = []
    for some in chunks(ids, CHUNK_SIZE):
        first, after = after + 1, some[-1]
        parts.append(Part(run=run, step=step, first_key=first, last_key=after, size=len(some)))
    Part.objects.bulk_create(parts)


def _do_part(run: BillingRun, step: str, today: date, actor: Actor, *, wait: bool) -> bool:
    """False if there is none to do. With `wait`, one that another process fails at counts too."""
    parts = run.parts.filter(step=step).order_by("first_key")
    with transaction.atomic():
        part = parts.select_for_update(skip_locked=True).first()
        if part is None and wait:
            part = parts.select_for_update().first()
        if part is None:
            return False
        ids = list(_keys(run, step, today).filter(pk__range=(part.first_key, part.last_key)))
        steps.perform(run, step, ids, today, actor)
        part.delete()
    if part.size >= CHUNK_SIZE:
        _take_breath()
    return True


def _take_breath() -> None:
    planner.notice_growth()
    if connection.vendor == "sqlite":
        # SQLite has one writer, and those who wait for it look only ten times a second.
        time.sleep(_SQLITE_PAUSE_SECONDS)
