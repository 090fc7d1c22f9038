from collections.abc import Iterator

from django.urls import reverse

from contracts import providers
from contracts.models import Contract, Event
from contracts.operations.recording import latest_event
from core import registry
from core.registry import Link
from workflows.mistakes import bills, events

providers.invoices_resting_on(bills.numbers_resting_on)
providers.consequences(events.consequences)
providers.take_back(events.take_back)
providers.revoked(events.reopen_order)


@registry.action(Contract, 90)
def _ways_back(contract: Contract) -> Iterator[Link]:
    if contract.state == Contract.State.WITHDRAWN:
        label, route = "Widerruf zurücknehmen", "contracts:event-revoke"
        kind = Event.Kind.WITHDRAWAL
    elif contract.predecessor_id or contract.supply_end:
        label, route = "Kundenwechsel berichtigen", "workflows:customer-change-correct"
        kind = Event.Kind.CUSTOMER_CHANGE
    else:
        return
    if event := latest_event(contract, kind):
        yield Link(label, reverse(route, args=[event.pk]))
