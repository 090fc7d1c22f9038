"""Taking back an event that was recorded by mistake, or that both sides have agreed to undo."""

from dataclasses import replace
from datetime import date

from django.db import transaction

from contracts import providers
from contracts.models import Contract, Event, SignedText
from contracts.operations import guards, handovers
from contracts.operations.conditions import FIELDS, restore_conditions
from contracts.operations.deadlines import refresh_at
from contracts.operations.moves import restore_move
from contracts.operations.recording import latest_event, strike_out
from contracts.operations.supply_dates import changing_supply_dates
from contracts.providers import SupplyDates
from contracts.queries.loading import original_terms
from core import audit, german
from core.models import Actor, Document
from customers.moves import take_back_move

Kind, State = Event.Kind, Contract.State

_FINAL = (Kind.SENT, Kind.OBJECTION, Kind.TERM_REVIEW)
_DAYS = ("fixed_prices_from", "supply_start", "supply_end")


def can_be_revoked(event: Event) -> bool:
    return event.revoked_on is None and event.kind not in _FINAL


@transaction.atomic
def revoke_event(event: Event, *, reason: str, today: date, actor: Actor) -> None:
    """Undoes what the event changed. It stays on the timeline, struck through.

    A change of customer is taken back on both contracts, whichever of its events is given.
    """
    guards.lock(event.contract)
    event.refresh_from_db(fields=["revoked_on"])
    dates = dates_without(event)
    if event.kind == Kind.CUSTOMER_CHANGE:
        handover = handovers.handover_of(event)
        event = handover.left
        guards.lock(event.contract)
        handovers.annul(handover.successor, reason=reason, today=today, actor=actor)
        take_back_move(event.contract.customer, event.contract.number, today=today, actor=actor)
    contract = event.contract
    if dates:
        _restore(contract, dates, today, actor)
    elif event.previous:
        restore_conditions(event)
        contract.amendments.filter(number=event.previous.get("amendment", 0)).delete()
    if event.kind == Kind.SIGNED:
        _unsign(contract)
    elif event.kind == Kind.CUSTOMER_CHANGE:
        restore_move(contract, event.previous, today, actor)
    for follow in providers.revoked:
        follow(event, today, actor)
    strike_out(event, reason, today)
    refresh_at([contract.supply_point_id], today)
    audit.record(actor, contract, f"Zurückgenommen: {event} ({reason})")


def dates_without(event: Event) -> SupplyDates | None:
    """The contract's days once the event is taken back; None if it has set none of them.

    Refuses an event that cannot be taken back. For a change of customer, they are the previous
    customer's days.
    """
    contract = event.contract
    states = [State.WITHDRAWN] if event.kind == Kind.WITHDRAWAL else guards.CONCLUDED
    if not can_be_revoked(event):
        raise guards.ImpossibleStep(f"„{event}“ lässt sich nicht zurücknehmen.")
    if contract.state not in states:
        raise guards.ImpossibleStep(
            f"Der {contract} hat den Status „{contract.get_state_display()}“. Bitte nehmen Sie "
            "zuerst das Ereignis zurück, das dazu geführt hat."
        )
    match event.kind:
        case Kind.NOTICE:
            return _before_notice(event)
        case Kind.WITHDRAWAL:
            return _before_withdrawal(event)
        case Kind.CUSTOMER_CHANGE:
            handover = handovers.handover_of(event)
            handovers.require_latest(handover.successor)
            return replace(SupplyDates.of(handover.predecessor), supply_end=handover.earlier_end)
        case Kind.SUPPLY_STARTED:
            return _before_start(contract)
        case Kind.READY:
            return _before_readiness(event)
        case Kind.SIGNED:
            return _before_signing(event)
    _require_latest_change(event)
    return None


def _restore(contract: Contract, dates: SupplyDates, today: date, actor: Actor) -> None:
    if numbers := [n for find in providers.invoices_resting_on for n in find(contract, dates)]:
        invoices = "die Rechnung" if len(numbers) == 1 else "die Rechnungen"
        raise guards.AlreadyBilled(
            f"Das ist schon abgerechnet. Stornieren Sie zuerst {invoices} {german.listed(numbers)}."
        )
    with changing_supply_dates(contract, today, actor):
        for name in _DAYS:
            setattr(contract, name, getattr(dates, name))
        contract.state = guards.state_by_dates(dates.supply_start, dates.supply_end, today)
        guards.require_free(contract)
        contract.save()


def _stored_days(event: Event) -> SupplyDates:
    return SupplyDates(*((day := event.previous[n]) and date.fromisoformat(day) for n in _DAYS))


def _before_notice(notice: Event) -> SupplyDates:
    contract, old = notice.contract, _stored_days(notice)
    if notice != latest_event(contract, Kind.NOTICE) or contract.supply_end != notice.effective_on:
        raise guards.ImpossibleStep(
            "Das Lieferende wurde seit dieser Kündigung noch einmal geändert. Sie lässt sich "
            "deshalb nicht zurücknehmen. Nehmen Sie zuerst das spätere Ereignis zurück, oder "
            "ändern Sie das Lieferende unter „Bearbeiten“."
        )
    return SupplyDates(
        contract.fixed_prices_from or old.fixed_prices_from,
        contract.supply_start or old.supply_start,
        old.supply_end,
    )


def _before_withdrawal(withdrawal: Event) -> SupplyDates:
    """Version 0.1.0 did not keep the days with the event, but the contract's history has them."""
    if withdrawal.previous:
        return _stored_days(withdrawal)
    copies = withdrawal.contract.history.exclude(state=State.WITHDRAWN)
    if (copy := copies.order_by("history_id").last()) is None:
        raise guards.ImpossibleStep("Die Liefertage vor diesem Widerruf sind nicht gespeichert.")
    return SupplyDates.of(copy)


def _fixed_prices_before_supply(contract: Contract) -> date | None:
    match original_terms(contract).fixed_prices_start:
        case "agreed_start":
            return contract.agreed_start
        case "readiness":
            return ready.day if (ready := latest_event(contract, Kind.READY)) else None
    return None


def _before_start(contract: Contract) -> SupplyDates:
    if contract.supply_end:
        raise guards.ImpossibleStep(
            f"Der {contract} endet am {german.day(contract.supply_end)}. Bitte nehmen Sie zuerst "
            "die Kündigung oder den Kundenwechsel zurück."
        )
    if contract.fixed_prices_from != contract.supply_start:
        return SupplyDates(contract.fixed_prices_from, None, None)
    return SupplyDates(_fixed_prices_before_supply(contract), None, None)


def _before_readiness(readiness: Event) -> SupplyDates | None:
    contract = readiness.contract
    starts_prices = original_terms(contract).fixed_prices_start == "readiness"
    if not starts_prices or contract.fixed_prices_from != readiness.day:
        return None
    return replace(SupplyDates.of(contract), fixed_prices_from=contract.supply_start)


def _before_signing(signature: Event) -> SupplyDates:
    standing = signature.contract.events.filter(revoked_on=None).exclude(kind__in=_FINAL)
    if later := standing.exclude(pk=signature.pk).order_by("pk").last():
        raise guards.ImpossibleStep(f"Bitte nehmen Sie zuerst „{later}“ zurück.")
    return SupplyDates(None, None, None)


def _unsign(contract: Contract) -> None:
    """The contract is a draft again. Its PDF stays on file, but leaves the portal."""
    signed = SignedText.objects.filter(contract=contract)
    Document.objects.filter(pk__in=signed.values("document")).update(for_customer=False)
    signed.delete()
    contract.state, contract.origin = State.DRAFT, Contract.Origin.WRITTEN
    contract.signed_on = contract.instructed_on = None
    contract.early_start_requested = False
    contract.save()


def _require_latest_change(event: Event) -> None:
    """A later event remembers this one's values as the previous ones."""
    touched = set(event.previous) & set(FIELDS)
    for later in event.contract.events.filter(pk__gt=event.pk, revoked_on=None):
        if touched & set(later.previous):
            raise guards.ImpossibleStep(
                f"„{later}“ hat denselben Wert danach noch einmal geändert. Bitte nehmen Sie "
                "zuerst dieses Ereignis zurück."
            )
