"""Keeping each contract's outcome true."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import Count

from billing.invoices.models import Invoice
from billing.invoices.remedies import Reason
from billing.runs.models import BillingRun, Outcome

State = Outcome.State
_UNRESOLVED = (State.FAILED, State.BLOCKED)


class Tally:
    """Gathers what happened to each of a contract's periods into one outcome."""

    def __init__(self, run: BillingRun) -> None:
        self.run = run
        self.states: defaultdict[int, set[str]] = defaultdict(set)
        self.causes: defaultdict[int, list[Reason]] = defaultdict(list)
        self.warnings: defaultdict[int, list[str]] = defaultdict(list)

    def add(
        self,
        contract_id: int,
        state: str,
        *,
        causes: Iterable[Reason] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        self.states[contract_id].add(state)
        self.causes[contract_id] += causes
        self.warnings[contract_id] += warnings

    def keep_unresolved(self) -> None:
        """For a pass over some periods only: what blocked the others still does."""
        stored = self.run.outcomes.filter(contract_id__in=self.states, state__in=_UNRESOLVED)
        for outcome in stored:
            causes = [Reason(*cause) for cause in outcome.causes]
            self.add(outcome.contract_id, outcome.state, causes=causes)

    def save(self) -> None:
        run = self.run
        earlier = Outcome.objects.filter(contract_id__in=self.states, unresolved=True)
        (earlier.filter(run__year=run.year) if run.year else earlier).update(unresolved=False)
        Outcome.objects.bulk_create(
            (self._outcome(contract_id) for contract_id in sorted(self.states)),
            update_conflicts=True,
            unique_fields=["run", "contract"],
            update_fields=["state", "causes", "warnings", "unresolved"],
        )

    def _outcome(self, contract_id: int) -> Outcome:
        state = next(state for state in State.values if state in self.states[contract_id])
        return Outcome(
            run_id=self.run.pk,
            contract_id=contract_id,
            state=state,
            causes=list(dict.fromkeys(self.causes[contract_id])),
            warnings=list(dict.fromkeys(self.warnings[contract_id])),
            unresolved=state in _UNRESOLVED,
        )


def note_issued(run_id: int | None, contract_ids: Collection[int]) -> None:
    """A contract counts as issued once the run has no draft of it left."""
    if run_id is None:
        return
    waiting = Invoice.objects.drafts().filter(run_id=run_id, contract_id__in=contract_ids)
    drafted = Outcome.objects.filter(
        run_id=run_id, contract_id__in=contract_ids, state=State.DRAFTED
    )
    drafted.exclude(contract_id__in=waiting.values("contract_id")).update(state=State.ISSUED)


def counts(run: BillingRun) -> dict[str, int]:
    """Every state with its number of contracts; together they are the contracts due."""
    found = dict(run.outcomes.order_by().values_list("state").annotate(Count("pk")))
    return {state: found.get(state, 0) for state in State.values}
