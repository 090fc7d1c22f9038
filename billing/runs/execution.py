"""Works through a run in chunks. Each chunk is one transaction, so a run can be stopped at any
moment and go on later. Locks are taken in one order: run, contracts by key, number counters."""

import logging
import time
from collections.abc import Callable, Sequence
from datetime import date

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.calculation import schedule
from billing.invoices import locks, storage
from billing.invoices.loading import Selection
from billing.invoices.models import Invoice
from billing.invoices.proposals import FAILURE, Proposal, Proposed, propose
from billing.invoices.review import review
from billing.runs import outcomes
from billing.runs.models import BillingRun, RunWarning
from billing.runs.outcomes import State, Tally
from contracts.facts import BillingPeriod, ContractFacts
from contracts.models import Contract
from contracts.queries import billable
from core import planner
from core.jobs import Progress
from core.models import Actor
from core.periods import Period

logger = logging.getLogger(__name__)

CHUNK_SIZE = 500
_SQLITE_PAUSE_SECONDS = 0.11


def contracts_of(run: BillingRun, today: date) -> QuerySet[Contract]:
    """Those that may be due; whether one is, only its own billing periods tell."""
    contracts = billable(Period.year(run.year) if run.year else Period(date.min, today))
    if run.price:
        cancelled = Invoice.objects.for_supply().filter(cancellation__isnull=False)
        contracts = contracts.filter(
            pk__in=cancelled.overlapping(run.price.days).values("contract_id")
        )
    if run.contract_id:
        return contracts.filter(pk=run.contract_id)
    if run.network_id:
        return contracts.filter(supply_point__network_id=run.network_id)
    if run.supplier_id:
        return contracts.filter(supply_point__network__supplier_id=run.supplier_id)
    return contracts


def execute(run: BillingRun, *, today: date, progress: Progress | None = None) -> None:
    """Goes on from where the run stands. Several processes may do so at once."""
    progress = progress or Progress(actor=run.created_by)
    contracts = contracts_of(run, today).order_by("pk").values_list("pk", flat=True)
    progress.update(contracts.filter(pk__lte=run.reached).count(), contracts.count())
    while True:
        with transaction.atomic():
            current = BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)
            if current.finished_at:
                break
            ids = list(contracts.filter(pk__gt=current.reached)[:CHUNK_SIZE])
            _bill_chunk(current, ids, today, progress.actor)
            current.reached = max(ids, default=current.reached)
            current.finished_at = timezone.now() if len(ids) < CHUNK_SIZE else None
            current.save(update_fields=["reached", "finished_at", "not_due"])
        progress.update(progress.done + len(ids))
        _between_chunks(ids)
    run.refresh_from_db()


def issue_drafts(run: BillingRun, *, today: date, progress: Progress) -> tuple[int, int]:
    """Issues the run's drafts that are neither held nor stale. Returns (issued, left)."""
    waiting = run.invoices.drafts().filter(hold_reason="").order_by("contract_id")
    contracts = waiting.values_list("contract_id", flat=True).distinct()
    issued = reached = 0

    def issue_some(ids: Sequence[int]) -> None:
        nonlocal issued
        drafts = waiting.filter(contract_id__in=ids).order_by("first_day", "contract_id")
        issued += _issue(run, list(drafts.prefetch_related("shared")), today, progress.actor)

    progress.update(0, contracts.count())
    while ids := list(contracts.filter(contract_id__gt=reached)[:CHUNK_SIZE]):
        with transaction.atomic():
            BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)
            locks.lock_with_neighbours(ids)
            _isolating_failures(run, ids, issue_some)
        reached = ids[-1]
        progress.update(progress.done + len(ids))
        _between_chunks(ids)
    return issued, run.invoices.drafts().count()


def _between_chunks(ids: Sequence[int]) -> None:
    if len(ids) < CHUNK_SIZE:
        return
    planner.notice_growth()
    if connection.vendor == "sqlite":
        # SQLite has one writer, and those who wait for it look only ten times a second.
        time.sleep(_SQLITE_PAUSE_SECONDS)


def _isolating_failures(
    run: BillingRun, ids: Sequence[int], work: Callable[[Sequence[int]], None]
) -> None:
    """If `work` fails, it is tried on each half, until the bad contract stands alone."""
    try:
        with transaction.atomic():
            work(ids)
    except (OperationalError, InterfaceError):
        raise  # the database's fault, not a contract's: stop, and go on later
    except Exception:
        if len(ids) > 1:
            _isolating_failures(run, ids[: len(ids) // 2], work)
            _isolating_failures(run, ids[len(ids) // 2 :], work)
            return
        logger.exception("Contract %s could not be billed.", ids[0])
        tally = Tally(run)
        tally.add(ids[0], State.FAILED, causes=[FAILURE])
        tally.save()


def _selection(run: BillingRun, today: date) -> Selection:
    repriced = run.price.days if run.price else None

    def select(contract: ContractFacts) -> list[BillingPeriod]:
        periods = (
            schedule.ending_in(contract, run.year) if run.year else contract.billing_periods(today)
        )
        over = [period for period in periods if schedule.is_over(period, today)]
        if repriced:
            return [period for period in over if period.days.overlap(repriced)]
        # Who asks for one contract's year by name is told why there is no bill yet.
        return over or (periods[:1] if run.contract_id and run.year else [])

    return select


def _bill_chunk(run: BillingRun, ids: Sequence[int], today: date, actor: Actor) -> None:
    def bill_some(some: Sequence[int]) -> None:
        proposed = propose(some, _selection(run, today), today)
        _store(run, proposed, today, actor)
        run.not_due += len(some) - len(proposed.chunk.asked)

    if ids:
        locks.lock_with_neighbours(ids)
        _isolating_failures(run, ids, bill_some)


def _store(run: BillingRun, proposed: Proposed, today: date, actor: Actor) -> None:
    tally = Tally(run)
    asked = proposed.chunk.asked
    issued_before = run.invoices.issued().filter(contract_id__in=asked).order_by()
    repeated = set(issued_before.values_list("contract_id", flat=True))
    for contract_id in asked:
        tally.add(contract_id, State.ISSUED if contract_id in repeated else State.BILLED)
    for obstacle in proposed.obstacles:
        state = State.FAILED if obstacle.failed else State.BLOCKED
        tally.add(obstacle.contract_id, state, causes=obstacle.causes)
    to_issue: list[Proposal] = []
    to_draft: list[Proposal] = []
    for proposal in proposed.proposals:
        at_once = run.issue and not proposal.hold_reason
        (to_issue if at_once else to_draft).append(proposal)
        state = State.ISSUED if at_once else State.DRAFTED
        warnings = filter(None, [proposal.hold_reason, *proposal.warnings])
        tally.add(proposal.contract.id, state, warnings=warnings)

    _drop_outdated_drafts(proposed)
    _note_warnings(run, proposed.proposals)
    tally.save()
    storage.save_issued(to_issue, run_id=run.pk, today=today, actor=actor)
    storage.save_drafts(to_draft, run_id=run.pk)


def _drop_outdated_drafts(proposed: Proposed) -> None:
    """Drafts in the periods asked for that this calculation no longer arrives at."""
    kept = {proposal.draft_id for proposal in proposed.proposals}
    outdated = [
        draft.id
        for contract_id, periods in proposed.chunk.asked.items()
        for draft in proposed.chunk.history.drafts[contract_id]
        if draft.id not in kept and any(draft.days.overlap(period.days) for period in periods)
    ]
    if outdated:
        Invoice.objects.drafts().filter(pk__in=outdated).delete()


def _note_warnings(run: BillingRun, proposals: Sequence[Proposal]) -> None:
    found = {(p.contract.network_id, text): None for p in proposals for text in p.network_warnings}
    RunWarning.objects.bulk_create(
        (RunWarning(run=run, network_id=network_id, text=text) for network_id, text in found),
        ignore_conflicts=True,
    )


def _issue(run: BillingRun, drafts: Sequence[Invoice], today: date, actor: Actor) -> int:
    """A stale draft is calculated anew and stays a draft, so that it can be looked at again."""
    tally = Tally(run)
    ready, again, impossible = [], [], []
    for checked in review(drafts, today):
        contract_id, fresh = checked.draft.contract_id, checked.fresh
        if fresh is None:
            impossible.append(checked.draft.pk)
            tally.add(contract_id, State.BLOCKED, causes=checked.objections)
        elif checked.objections or fresh.hold_reason:
            again.append(fresh)
            notes = [f"Neu berechnet, nicht ausgestellt. {one.text}" for one in checked.objections]
            warnings = filter(None, [*notes, fresh.hold_reason, *fresh.warnings])
            tally.add(contract_id, State.DRAFTED, warnings=warnings)
        else:
            ready.append(fresh)
    if impossible:
        Invoice.objects.drafts().filter(pk__in=impossible).delete()
    tally.keep_unresolved()
    tally.save()
    storage.save_issued(ready, run_id=run.pk, today=today, actor=actor)
    storage.save_drafts(again, run_id=run.pk)
    outcomes.note_issued(run.pk, {proposal.contract.id for proposal in ready})
    return len(ready)
