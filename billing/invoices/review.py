"""Whether drafts still agree with their inputs."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from billing import codec
from billing.invoices import one_off
from billing.invoices.models import Invoice
from billing.invoices.proposals import Proposal, propose
from billing.invoices.remedies import Reason
from contracts.facts import BillingPeriod, ContractFacts
from core import german
from core.periods import Period

_CHANGED = {
    "kind": "das Lieferende",
    "seller": "die Angaben des Versorgers",
    "buyer": "die Angaben zum Kunden",
    "supply": "die Angaben zur Abnahmestelle",
    "meters": "die Zählerstände",
    "prices": "die Preise",
    "lines": "die Positionen",
    "deductions": "die erhaltenen Abschläge",
}
_OTHER_DAYS = "Diese Tage sind inzwischen abgerechnet, oder der Zeitraum hat sich geändert."


@dataclass(frozen=True, slots=True)
class Review:
    draft: Invoice
    fresh: Proposal | None
    """None where no invoice can be made for the draft's days any more."""
    objections: tuple[Reason, ...] = ()
    """Why the draft cannot be issued as it is."""


def review(drafts: Sequence[Invoice], today: date) -> list[Review]:
    """Calculates the drafts anew and compares; in the order given."""
    wanted: defaultdict[int, list[Period]] = defaultdict(list)
    for draft in drafts:
        if draft.period:
            wanted[draft.contract_id].append(draft.period)

    def select(contract: ContractFacts) -> list[BillingPeriod]:
        own = wanted[contract.id]
        periods = contract.billing_periods(max(own).last)
        return [period for period in periods if any(period.days.overlap(days) for days in own)]

    proposed = propose(list(wanted), select, today)
    fresh = {proposal.draft_id: proposal for proposal in proposed.proposals}
    causes = {(one.contract_id, one.days): one.causes for one in proposed.obstacles}
    reviews = []
    for draft in drafts:
        days = draft.period
        if proposal := fresh.get(draft.pk) if days else one_off.proposed_again(draft, today):
            reviews.append(Review(draft, proposal, _changes(draft, proposal)))
        else:
            assert days
            objections = causes.get((draft.contract_id, days), (Reason(_OTHER_DAYS),))
            reviews.append(Review(draft, None, objections))
    return reviews


def _changes(draft: Invoice, fresh: Proposal) -> tuple[Reason, ...]:
    changed = codec.differences(draft.content, fresh.content)
    if not changed:
        return ()
    what = german.listed(text for name, text in _CHANGED.items() if name in changed)
    text = f"Seit der Berechnung geändert: {what or 'die Angaben auf der Rechnung'}."
    if fresh.content.due != draft.due:
        text += (
            f" Zu zahlen wären jetzt {german.euro(fresh.content.due)} "
            f"statt {german.euro(draft.due)}."
        )
    return (Reason(text),)
