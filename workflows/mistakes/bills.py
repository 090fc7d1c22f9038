"""The invoices and readings that rest on a contract's first or last day."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date

from billing.documents.operations import file_of
from billing.invoices.corrections import cancel_all
from billing.invoices.models import Invoice
from billing.invoices.operations import discard
from billing.invoices.queries import resting_on
from billing.runs.models import Outcome
from billing.runs.operations import bill_contract
from contracts.models import Contract
from contracts.providers import SupplyDates
from core.errors import Refused
from core.models import Actor, Message
from core.outbox.operations import supersede
from meters.models import Reading

NO_DAYS = SupplyDates(None, None, None)
_NEVER_SENT = "Die Rechnung wurde storniert, bevor sie hinausging."


def numbers_resting_on(contract: Contract, dates: SupplyDates) -> list[str]:
    return [str(n) for n in resting_on(contract, dates).issued().values_list("number", flat=True)]


def clear(invoices: Sequence[Invoice], *, reason: str, today: date, actor: Actor) -> None:
    """Discards the drafts and cancels the others. One that has not gone out never does."""
    issued = [invoice for invoice in invoices if not invoice.is_draft]
    for draft in (invoice for invoice in invoices if invoice.is_draft):
        discard(draft, actor=actor)
    for cancellation in cancel_all(issued, reason=reason, today=today, actor=actor):
        keep_in_house(cancellation)


def keep_in_house(cancellation: Invoice) -> None:
    """Withdraws an invoice that is still in the outbox, and with it its cancellation.

    A message exists only once its file does, so both files are made now.
    """
    assert cancellation.cancels
    with suppress(Refused):  # the work list names a file that cannot be made
        for invoice in (cancellation.cancels, cancellation):
            file_of(invoice)
            if not supersede(Message.objects.filter(key=f"invoice:{invoice.pk}"), _NEVER_SENT):
                return


def bill_again(contract: Contract, *, today: date, actor: Actor) -> Outcome | None:
    """Drafts what is due with the contract's new days, and forgets what blocked the old ones."""
    blocked = Outcome.objects.filter(contract=contract, unresolved=True)
    if contract.fixed_prices_from is None:
        blocked.update(unresolved=False)
        return None
    blocked.filter(run__contract=contract).update(unresolved=False)
    return bill_contract(contract, today=today, actor=actor).outcomes.first()


def closing_readings(contract: Contract, note: str, days: Iterable[date | None]) -> list[Reading]:
    """Those that were typed into the form of the step which has left this note on them."""
    readings = Reading.objects.filter(
        installation__supply_point=contract.supply_point_id, note=note, day__in=set(days) - {None}
    )
    own = readings.exclude(state=Reading.State.REJECTED).select_related("installation__meter")
    return list(own.order_by("pk"))


def is_blocked(contract: Contract) -> bool:
    return Outcome.objects.filter(contract=contract, unresolved=True).exists()
