"""The first run after a move, one line for each bill, beside the previous system's amount."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Case, When

from billing.invoices.models import Invoice
from billing.runs.models import BillingRun, Outcome
from billing.takeover.queries import Comparison, compare

MOST_SHOWN = 200


@dataclass(frozen=True)
class Line:
    outcome: Outcome
    invoice: Invoice | None = None
    comparison: Comparison | None = None

    @property
    def rank(self) -> int:
        """What needs a look comes first."""
        if self.invoice is None or self.invoice.hold_reason:
            return 0
        return 1 if self.comparison and not self.comparison.agrees else 2


def lines_of(run: BillingRun) -> list[Line]:
    worst_first = Case(*(When(state=state, then=rank) for rank, state in enumerate(Outcome.State)))
    rows = run.outcomes.exclude(state=Outcome.State.BILLED).select_related("contract__customer")
    outcomes = list(rows.order_by(worst_first, "contract_id")[:MOST_SHOWN])
    invoices = run.invoices.filter(contract__in=[outcome.contract_id for outcome in outcomes])
    comparisons = {found.invoice.pk: found for found in compare(invoices)}
    by_contract = defaultdict(list)
    for invoice in invoices.prefetch_related("shared").order_by("first_day"):
        by_contract[invoice.contract_id].append(invoice)
    lines = []
    for outcome in outcomes:
        own = by_contract[outcome.contract_id]
        lines += [Line(outcome, bill, comparisons.get(bill.pk)) for bill in own] or [Line(outcome)]
    return sorted(lines, key=lambda line: (line.rank, _naturally(line.outcome.contract.number)))


def _naturally(number: str) -> tuple[int, str]:
    return len(number), number
