"""A recorded change of customer: its two events, and what keeps them true."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from contracts import providers
from contracts.documents import letters
from contracts.models import Conditions, Contract, Event
from contracts.operations import guards
from contracts.operations.recording import strike_out
from contracts.operations.supply_dates import changing_supply_dates
from contracts.queries.finding import conditions_on
from core import audit, german
from core.models import Actor
from core.periods import DAY
from customers.models import Customer, Move


@dataclass(frozen=True, slots=True)
class RecordedHandover:
    left: Event
    entered: Event

    @property
    def predecessor(self) -> Contract:
        return self.left.contract

    @property
    def successor(self) -> Contract:
        return self.entered.contract

    @property
    def earlier_end(self) -> date | None:
        """The end that the contract had before the change. The successor's began with it."""
        first_copy = self.successor.history.order_by("history_id").first()
        end: date | None = (first_copy or self.successor).supply_end
        return end

    @property
    def move(self) -> Move | None:
        return Move.objects.filter(contract_number=self.predecessor.number).first()


def _events(contract: Contract) -> tuple[Event | None, Event | None]:
    """Those with which the contract was entered and is left."""
    standing = contract.events.filter(kind=Event.Kind.CUSTOMER_CHANGE, revoked_on=None)
    events = list(standing.order_by("pk"))
    entered = events.pop(0) if events and contract.predecessor_id else None
    return entered, events[-1] if events else None


def handover_of(event: Event) -> RecordedHandover:
    """Reads both sides of the change to which the event belongs afresh."""
    contract = Contract.objects.get(pk=event.contract_id)
    entered, left = _events(contract)
    if event == entered and contract.predecessor:
        left = _events(contract.predecessor)[1]
    elif event == left and hasattr(contract, "successor"):
        entered = _events(contract.successor)[0]
    else:
        entered = None
    if not (left and entered):
        raise guards.ImpossibleStep("Dieser Kundenwechsel ist inzwischen zurückgenommen.")
    return RecordedHandover(left, entered)


def explanation(first_day: date, successor: Customer, predecessor: Customer) -> str:
    return (
        f"Ab dem {german.day(first_day)} tritt {successor} anstelle von {predecessor} in den "
        "laufenden Vertrag ein (§ 32 Abs. 3 und 4 AVBFernwärmeV)."
    )


def require_latest(successor: Contract) -> None:
    if later := Contract.objects.filter(predecessor=successor).first():
        raise guards.ImpossibleStep(
            f"Der {successor} ist inzwischen in den {later} übergegangen. Bitte nehmen Sie zuerst "
            "diesen späteren Kundenwechsel zurück."
        )


def annul(successor: Contract, *, reason: str, today: date, actor: Actor) -> None:
    """Leaves of a successor's contract only its number and its account. It covers no day."""
    guards.lock(successor, *guards.CONCLUDED)
    require_latest(successor)
    guards.require_uninvoiced(successor, date.min)
    entered, _ = _events(successor)
    assert entered
    for event in successor.events.filter(revoked_on=None):
        strike_out(event, reason, today)
    with changing_supply_dates(successor, today, actor):
        successor.fixed_prices_from = successor.supply_start = successor.supply_end = None
        successor.state, successor.predecessor = Contract.State.VOID, None
        successor.save()
    for close_account in providers.annulled:
        close_account(successor, today, actor)
    letters.annul_entry(entered, today)
    audit.record(actor, successor, f"Der Eintritt ist zurückgenommen: {reason}")


def follow_corrected_days(contract: Contract, today: date) -> None:
    """Brings the timeline and the letters into line with a corrected first or last day."""
    start, end = contract.supply_start, contract.supply_end
    if start:
        contract.events.filter(kind=Event.Kind.SUPPLY_STARTED, revoked_on=None).update(day=start)
    entered, left = _events(contract)
    if entered and contract.predecessor and start and entered.effective_on != start:
        assert entered.effective_on
        _take_over_earlier_days(contract, entered.effective_on)
        entered.effective_on = start
        entered.explanation = explanation(start, contract.customer, contract.predecessor.customer)
        entered.save()
        letters.welcome(entered, today)
    if left and end and left.effective_on != end:
        left.effective_on = end
        if successor := Contract.objects.filter(predecessor=contract).first():
            left.explanation = explanation(end + DAY, successor.customer, contract.customer)
        left.save()
        move = Move.objects.filter(contract_number=contract.number).first()
        letters.confirm_handover(left, today, forwarding=move.address if move else None)


def copy_to(successor: Contract, rows: Iterable[Any]) -> None:
    for row in list(rows):
        row.pk, row._state.adding, row.contract = None, True, successor
        row.save()


def _take_over_earlier_days(successor: Contract, old_start: date) -> None:
    """Gives the successor the conditions and agreed prices of the days that it has gained."""
    predecessor, start = successor.predecessor, successor.supply_start
    assert predecessor and start
    first, *later = successor.conditions.all()
    until = min([old_start, *(row.valid_from - DAY for row in later)])
    if changes := list(predecessor.conditions.filter(valid_from__gt=start, valid_from__lte=until)):
        first.valid_from = changes.pop().valid_from
        first.save()
        at_the_start = conditions_on(predecessor, start)
        at_the_start.valid_from = Conditions.FROM_THE_START
        copy_to(successor, [at_the_start, *changes])
    known = set(successor.agreed_prices.values_list("component", "variant", "valid_from"))
    ended = predecessor.agreed_prices.filter(valid_until__gte=start, valid_until__lt=old_start)
    copy_to(successor, (p for p in ended if (p.component, p.variant, p.valid_from) not in known))
