"""What a run does to a chunk of contracts, in the caller's transaction.

Locks are taken in one order: contracts by key, the run, number counters. So the processes that
share a run calculate side by side, and store one after the other.
"""

import logging
from collections.abc import Callable, Sequence
from datetime import date

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet

from billing.calculation import schedule
from billing.invoices import locks, storage
from billing.invoices.loading import Selection
from billing.invoices.models import Invoice
from billing.invoices.proposals import FAILURE, Proposal, Proposed, propose
from billing.invoices.review import review
from billing.runs import outcomes
from billing.runs.models import BillingRun, Part, RunWarning
from billing.runs.outcomes import State, Tally
from contracts.facts import BillingPeriod, ContractFacts
from core.models import Actor

logger = logging.getLogger(__name__)


def perform(run: BillingRun, step: str, ids: Sequence[int], today: date, actor: Actor) -> None:
    work = _issue if step == Part.Step.ISSUE else _bill
    if ids:
        locks.lock_with_neighbours(ids)
        _isolating_failures(run, ids, lambda some: work(run, some, today, actor))


def lock(run: BillingRun) -> BillingRun:
    return BillingRun.objects.select_for_update(no_key=True).get(pk=run.pk)


def waiting_drafts(run: BillingRun) -> QuerySet[Invoice]:
    return run.invoices.drafts().filter(hold_reason="")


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
        lock(run)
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


def _bill(run: BillingRun, ids: Sequence[int], today: date, actor: Actor) -> None:
    proposed, tally = propose(ids, _selection(run, today), today), Tally(run)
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

    locked = lock(run)
    if not_due := len(ids) - len(asked):
        locked.not_due += not_due
        locked.save(update_fields=["not_due"])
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


def _issue(run: BillingRun, ids: Sequence[int], today: date, actor: Actor) -> None:
    """A stale draft is calculated anew and stays a draft, so that it can be looked at again."""
    drafts = waiting_drafts(run).filter(contract_id__in=ids).order_by("first_day", "contract_id")
    tally = Tally(run)
    ready, again, impossible = [], [], []
    for checked in review(list(drafts.prefetch_related("shared")), today):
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

    lock(run)
    if impossible:
        Invoice.objects.drafts().filter(pk__in=impossible).delete()
    tally.keep_unresolved()
    tally.save()
    storage.save_issued(ready, run_id=run.pk, today=today, actor=actor)
    storage.save_drafts(again, run_id=run.pk)
    outcomes.note_issued(run.pk, {proposal.contract.id for proposal in ready})
