"""The duties that put right what has gone wrong unnoticed."""

from billing.outdated import operations as outdated
from billing.outdated.queries import undecided
from meters.estimates.operations import assess_use
from meters.faults.operations import close_faults
from meters.faults.queries import open_faults
from payments.debits import operations as debits
from payments.debits.models import DebitBatch
from payments.refunds import operations as refunds
from payments.refunds.models import RefundBatch
from tests.town.story import require
from tests.town.truth.calendar import DAY


def redo_outdated(desk, items):
    """Never lets one stand, so that the truth knows which estimates count."""
    for finding in undecided():
        require(finding.gross is not None, "an outdated invoice can be redone", finding.explanation)
        customer = desk.customer_of(finding.invoice.contract_id)
        desk.town.tell(customer, f"has an {finding}: {finding.explanation}")
        desk.town.story.counts["(outdated invoices)"] += 1
    outdated.cancel(list(undecided()), reason="Berichtigung", **desk.now)


def see_to_faults(desk, items):
    """Assesses what the meter has missed, as the technician finds it."""
    houses = {f"A-{house.number}": house for house in desk.town.world.houses}
    for place in {fault.installation.supply_point for fault in open_faults()}:
        for eve, last, kwh in houses[place.number].unmeasured:
            days = {"first_day": eve + DAY, "last_day": last}
            if not place.assessments.filter(**days).exists():
                assess_use(place, **days, kwh=kwh, reason="Fühlerbruch", actor=None)
    close_faults(open_faults(), reason="Verbrauch angesetzt", actor=None)


def discard_forgotten_batches(desk, items):
    forgotten = {"state": "open", "submitted_on": None}
    if "payments:debit-batch" in items:
        for batch in DebitBatch.objects.filter(**forgotten):
            debits.cancel_batch(batch, reason="Nie eingereicht", actor=None)
    if "payments:refund-batch" in items:
        for batch in RefundBatch.objects.filter(**forgotten):
            refunds.cancel_batch(batch, reason="Nie eingereicht", **desk.now)
