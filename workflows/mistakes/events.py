"""One step that takes an event back, and the words that say beforehand what it will do."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction

from billing.account.models import Entry
from billing.instalments.queries import upcoming
from billing.invoices.models import Invoice
from billing.invoices.queries import resting_on
from commissioning.engine.steps import Step
from commissioning.models import Case
from commissioning.operations import progress
from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.handovers import handover_of
from contracts.operations.revocation import dates_without, revoke_event
from contracts.providers import Consequences, SupplyDates, TakeBack
from core import german
from core.models import Actor
from meters.models import Reading
from meters.readings.operations import delete_reading
from workflows.mistakes import bills, sentences
from workflows.withdrawals.rewinding import about_rewinding

Kind = Event.Kind

_ENDINGS = (Kind.NOTICE, Kind.WITHDRAWAL, Kind.CUSTOMER_CHANGE)
_NOTES = {Kind.CUSTOMER_CHANGE.value: "Kundenwechsel", Kind.WITHDRAWAL.value: "Widerruf"}


@transaction.atomic
def take_back(event: Event, choice: TakeBack, today: date, actor: Actor) -> None:
    """Clears the bills that rest on the event, takes it back, and drafts what is due now."""
    guards.lock(event.contract)
    event.refresh_from_db(fields=["revoked_on"])
    dates = dates_without(event)
    invoices, readings = _invoices(event, dates), readings_of(event)
    event = _own_side(event)
    reason = f"{event.get_kind_display()} zurückgenommen: {choice.reason}"
    cleared = [invoice for invoice in invoices if invoice.is_draft or choice.cancel_invoices]
    bills.clear(cleared, reason=reason, today=today, actor=actor)
    revoke_event(event, reason=choice.reason, today=today, actor=actor)
    for reading in () if choice.keep_readings else readings:
        delete_reading(reading, reason=reason, actor=actor)
    contract = event.contract
    contract.refresh_from_db()
    letters.revoke_letter(event, today, instalments=_coming_instalments(contract, today))
    if cleared or bills.is_blocked(contract):
        bills.bill_again(contract, today=today, actor=actor)


def _coming_instalments(contract: Contract, today: date) -> str:
    """Those that are booked already have a letter of their own, if they need one."""
    booked = Entry.objects.standing().filter(contract=contract, kind=Entry.Kind.INSTALMENT)
    days = set(booked.values_list("service_day", flat=True))
    for instalment in upcoming(contract, today):
        if instalment.service_day not in days:
            return (
                f"Ihr Abschlag beträgt wie bisher {german.euro(instalment.plan.amount)} und wird "
                f"ab dem {german.day(instalment.due_date)} wieder an den gewohnten Tagen fällig. "
                "Ist bis dahin einer nachzuholen, nennen wir Ihnen den Termin gesondert."
            )
    return ""


def consequences(event: Event, today: date) -> Consequences:
    dates = dates_without(event)
    invoices, readings = _invoices(event, dates), readings_of(event)
    said = [*_about_days(event, dates, today), *sentences.about_invoices(invoices)]
    said += [f"Der Stand {sentences.reading_in_words(one)}, wird gelöscht." for one in readings]
    said += sentences.about_letter(_own_side(event))
    return Consequences(
        tuple(said),
        tuple(str(invoice) for invoice in invoices if not invoice.is_draft),
        tuple(map(sentences.reading_in_words, readings)),
    )


def _own_side(event: Event) -> Event:
    """For a change of customer, the previous customer's event."""
    return handover_of(event).left if event.kind == Kind.CUSTOMER_CHANGE else event


def _invoices(event: Event, dates: SupplyDates | None) -> list[Invoice]:
    found = list(resting_on(_own_side(event).contract, dates)) if dates else []
    if event.kind == Kind.CUSTOMER_CHANGE:
        found += resting_on(handover_of(event).successor, bills.NO_DAYS)
    elif event.kind == Kind.SIGNED:
        found += event.contract.invoices.filter(kind=Invoice.Kind.ONE_OFF, cancellation=None)
    return found


def readings_of(event: Event) -> list[Reading]:
    """Those that were entered in the event's own form."""
    if event.kind not in _NOTES:
        return []
    event = _own_side(event)
    days = (event.contract.supply_end, event.effective_on)
    return bills.closing_readings(event.contract, _NOTES[event.kind], days)


def _about_days(event: Event, dates: SupplyDates | None, today: date) -> Iterator[str]:
    contract = _own_side(event).contract
    if dates is None:
        yield "Das Ereignis bleibt durchgestrichen stehen; Wirkung und Fristen entfallen."
        return
    if event.kind in _ENDINGS:
        yield sentences.runs_on(contract, dates.supply_end)
    elif event.kind == Kind.SIGNED:
        yield f"Der {sentences.whose(contract)} wird wieder zum Entwurf."
    else:
        yield _about_start(contract, dates)
    yield from sentences.about_instalments(contract, dates, today)
    if event.kind in _ENDINGS:
        yield from sentences.about_resumed_payment(contract, event.day)
    if event.kind == Kind.WITHDRAWAL:
        yield from about_rewinding(event)
    elif event.kind == Kind.CUSTOMER_CHANGE:
        handover = handover_of(event)
        yield from sentences.about_address(handover)
        yield from sentences.about_annulment(handover, has_heir=False, money_moves=False)


def _about_start(contract: Contract, dates: SupplyDates) -> str:
    supply = "wird weiter beliefert" if dates.supply_start else "wartet auf den Lieferbeginn"
    if since := dates.fixed_prices_from:
        owed = f"Die festen Preise laufen ab dem {german.day(since)}; prüfen Sie den Abschlag."
    else:
        owed = "Bis dahin ist nichts zu zahlen."
    return f"Der {sentences.whose(contract)} {supply}. {owed}"


def reopen_order(event: Event, today: date, actor: Actor) -> None:
    """Lets a connection case wait for the signature again, if that is taken back."""
    if event.kind == Kind.SIGNED:
        for case in event.contract.connection_cases.filter(state=Case.State.OPEN):
            if Step.CONSTRUCTION in progress.lock(case).done:
                raise guards.ImpossibleStep(
                    f"Im {case} ist der Anschluss schon gebaut. Brechen Sie ihn zuerst ab."
                )
            progress.undo(case, Step.CONTRACT)
