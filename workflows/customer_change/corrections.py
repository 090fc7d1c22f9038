"""One step that gives a recorded change of customer its right contract, person and day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from django.db import models, transaction

from billing.account.queries import balance
from billing.account.transfers import transfer_credit
from billing.instalments.operations import start_first_plan
from billing.invoices.models import Invoice
from billing.invoices.queries import resting_on
from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.handovers import RecordedHandover, handover_of
from contracts.operations.revocation import dates_without
from contracts.operations.succession import (
    Succession,
    check_correction,
    check_succession,
    correct_succession,
)
from contracts.providers import SupplyDates, TakeBack, Withdrawal
from core import documents, german
from core.errors import Refused
from core.models import Actor
from core.outbox.operations import carrying, supersede
from core.periods import DAY
from customers.mandates.models import MandateCoverage
from customers.mandates.operations import set_coverage
from meters.models import Installation, Reading
from meters.queries import installed_on
from meters.readings.closing import record_closing_readings
from meters.readings.operations import delete_reading
from workflows.customer_change.operations import Handover, change_customer, yearly_use
from workflows.mistakes import bills, events, sentences
from workflows.withdrawals.operations import copy_line, draft_again, unwind

_ANNULLED = "Der Kundenwechsel ist zurückgenommen"


class ReadingFate(models.TextChoices):
    MOVE = "move", "Er gehört zum richtigen Tag und Vertrag: mitnehmen"
    KEEP = "keep", "Er wurde am bisherigen Tag an diesem Zähler abgelesen: stehen lassen"
    DELETE = "delete", "Er ist falsch: löschen"


@dataclass(frozen=True, slots=True)
class Correction:
    contract: Contract
    """The one that really passes on."""
    succession: Succession
    reason: str
    readings: str = ReadingFate.MOVE
    payments_follow: bool = False
    """What was paid on a mistaken person's contract came from the right one."""


@transaction.atomic
def correct_change(event: Event, correction: Correction, *, today: date, actor: Actor) -> Handover:
    """Cancels the bills that rest on the mistake, mends it, and drafts the bills anew."""
    guards.lock_supply_points([event.contract.supply_point_id, correction.contract.supply_point_id])
    recorded = handover_of(event)
    _check(recorded, correction, today)
    old, readings = recorded.successor, _misplaced_readings(recorded, correction)
    values = _at_the_right_meters(readings, correction)
    kind = readings[0].kind if readings else Reading.Kind.STAFF.value
    one_offs = list(_one_off_invoices(old))
    lines = list(old.one_off_lines.exclude(invoice__in=one_offs))
    _ = [invoice.content for invoice in one_offs]  # a draft is gone once it is discarded
    reason = f"Kundenwechsel berichtigt: {correction.reason}"
    invoices = _invoices(recorded, correction)
    bills.clear(invoices, reason=reason, today=today, actor=actor)
    for reading in readings:
        delete_reading(reading, reason=reason, actor=actor)
    try:
        if correction.contract == recorded.predecessor:
            handover = _in_place(event, correction, values, kind, invoices, today, actor)
        else:
            choice = TakeBack(correction.reason, keep_readings=True)
            events.take_back(event, choice, today, actor)
            bills.bill_again(_fresh(recorded.predecessor), today=today, actor=actor)
            handover = change_customer(
                correction.contract,
                correction.succession,
                readings=values,
                reading_kind=kind,
                today=today,
                actor=actor,
            )
    except Refused as refusal:
        if (refusal.field or "").startswith("reading_"):
            refusal.field = "readings"
        raise
    if (new := handover.successor) != old:
        for invoice in one_offs:
            draft_again(invoice, new, today=today, actor=actor)
        for line in lines:
            copy_line(line, new, actor=actor)
        _pass_on_payment(old, new, correction, today, actor)
    return handover


def _in_place(
    event: Event,
    correction: Correction,
    values: Mapping[Installation, Decimal],
    kind: str,
    cleared: Sequence[Invoice],
    today: date,
    actor: Actor,
) -> Handover:
    succession, contract = correction.succession, correction.contract
    successor = correct_succession(
        event, succession, reason=correction.reason, today=today, actor=actor
    )
    contract.refresh_from_db()
    doubts = record_closing_readings(
        values,
        supply_point_ids={contract.supply_point_id},
        day=succession.last_day,
        kind=kind,
        note="Kundenwechsel",
        today=today,
        actor=actor,
    )
    final_bill = bills.bill_again(contract, today=today, actor=actor)
    plan = start_first_plan(successor, today=today, actor=actor, yearly_kwh=yearly_use(contract))
    if any(invoice.contract_id != contract.pk for invoice in cleared):
        bills.bill_again(successor, today=today, actor=actor)
    return Handover(successor, final_bill, plan, doubts)


def close_account(contract: Contract, today: date, actor: Actor) -> None:
    """Leaves nothing owed on an annulled contract, and no letter about it in the outbox."""
    one_offs = list(_one_off_invoices(contract))
    bills.clear(one_offs, reason=_ANNULLED, today=today, actor=actor)
    nothing_owed = Withdrawal(today, heat_is_owed=False, work_value=None, is_read=False)
    unwind(contract, nothing_owed, today, actor, reason=_ANNULLED)
    supersede(carrying(documents.documents_of(contract).values_list("pk", flat=True)), _ANNULLED)
    bills.bill_again(contract, today=today, actor=actor)


def _fresh(contract: Contract) -> Contract:
    return Contract.objects.get(pk=contract.pk)


def _one_off_invoices(contract: Contract) -> models.QuerySet[Invoice]:
    own = Invoice.objects.filter(contract=contract, kind=Invoice.Kind.ONE_OFF, cancellation=None)
    return own.select_related("shared").order_by("pk")


def _check(recorded: RecordedHandover, correction: Correction, today: date) -> None:
    contract = correction.contract
    if contract == recorded.predecessor:
        check_correction(recorded, correction.succession, today)
    elif (
        contract.supply_point_id == recorded.predecessor.supply_point_id or not contract.is_running
    ):
        raise Refused(
            f"Der {contract} kommt für diesen Kundenwechsel nicht in Frage. Bitte nennen Sie den "
            "laufenden Vertrag des bisherigen Kunden.",
            field="contract",
        )
    else:
        dates_without(recorded.left)
        check_succession(contract, correction.succession, today)


def _is_replaced(recorded: RecordedHandover, correction: Correction) -> bool:
    """Whether the successor's contract gives way to a new one."""
    same_person = correction.succession.customer == recorded.successor.customer
    return not (same_person and correction.contract == recorded.predecessor)


def _money_moves(old: Contract, correction: Correction) -> bool:
    same_payer = correction.payments_follow or correction.succession.customer == old.customer
    return same_payer and old.supplier == correction.contract.supplier


def _new_dates(recorded: RecordedHandover, correction: Correction) -> dict[Contract, SupplyDates]:
    predecessor, successor = recorded.predecessor, recorded.successor
    last_day, first_day = correction.succession.last_day, correction.succession.last_day + DAY
    end = last_day if correction.contract == predecessor else recorded.earlier_end
    shifted = SupplyDates(first_day, first_day, successor.supply_end)
    return {
        predecessor: replace(SupplyDates.of(predecessor), supply_end=end),
        successor: bills.NO_DAYS if _is_replaced(recorded, correction) else shifted,
    }


def _invoices(recorded: RecordedHandover, correction: Correction) -> list[Invoice]:
    changed = _new_dates(recorded, correction).items()
    return [invoice for contract, dates in changed for invoice in resting_on(contract, dates)]


def _misplaced_readings(recorded: RecordedHandover, correction: Correction) -> list[Reading]:
    if correction.readings == ReadingFate.KEEP:
        return []
    right = (correction.contract.supply_point_id, correction.succession.last_day)
    return [
        reading
        for reading in events.readings_of(recorded.left)
        if correction.readings == ReadingFate.DELETE
        or (reading.installation.supply_point_id, reading.day) != right
    ]


def _at_the_right_meters(
    readings: Sequence[Reading], correction: Correction
) -> dict[Installation, Decimal]:
    """In another house, a value goes to the only meter that measures the same, in that unit."""
    if correction.readings != ReadingFate.MOVE:
        return {}
    there = installed_on(correction.succession.last_day).select_related("meter")
    fitted = list(there.filter(supply_point=correction.contract.supply_point_id))
    values = {}
    for reading in readings:
        meter = reading.installation.meter
        alike = [
            i for i in fitted if (i.meter.measures, i.meter.unit) == (meter.measures, meter.unit)
        ]
        if reading.installation.supply_point_id == correction.contract.supply_point_id:
            alike = [installation for installation in fitted if installation.meter == meter]
        if len(alike) != 1 or alike[0] in values:
            raise Refused(
                f"Zum Stand {sentences.reading_in_words(reading)}, gibt es am richtigen Tag und "
                "Ort nicht genau einen passenden Zähler. Löschen Sie ihn, und erfassen Sie den "
                "richtigen danach.",
                field="readings",
            )
        values[alike[0]] = reading.value
    return values


def _pass_on_payment(
    old: Contract, new: Contract, correction: Correction, today: date, actor: Actor
) -> None:
    """The money goes to the new contract, and so does the same customer's mandate."""
    if _money_moves(old, correction) and (credit := -balance(old)) > 0:
        reason = "Kundenwechsel berichtigt"
        transfer_credit(old, new, amount=credit, reason=reason, today=today, actor=actor)
    mandate = sentences.mandate_of(old)
    is_named = MandateCoverage.objects.filter(contract_number=old.number).exists()
    if mandate and is_named and (old.customer, old.supplier) == (new.customer, new.supplier):
        covered = {*mandate.coverage.values_list("contract_number", flat=True), new.number}
        set_coverage(mandate, covered, today=today, actor=actor)


def consequences(event: Event, correction: Correction, today: date) -> Iterator[str]:
    """Says what `correct_change` would do, or refuses as it would. The customer may be unsaved."""
    recorded = handover_of(event)
    _check(recorded, correction, today)
    contract, succession, old = correction.contract, correction.succession, recorded.successor
    readings = _misplaced_readings(recorded, correction)
    values = _at_the_right_meters(readings, correction)
    is_replaced = _is_replaced(recorded, correction)
    yield from about_change(contract, succession)
    for changed, dates in _new_dates(recorded, correction).items():
        if changed != contract and changed != old:
            yield sentences.runs_on(changed, dates.supply_end)
            yield from sentences.about_address(recorded)
            yield from sentences.about_letter(recorded.left)
        if dates != bills.NO_DAYS:
            yield from sentences.about_instalments(changed, dates, today)
    if is_replaced:
        moves = _money_moves(old, correction)
        yield from sentences.about_annulment(recorded, has_heir=True, money_moves=moves)
        if mandate := sentences.mandate_of(old):
            follows = (old.customer, old.supplier) == (succession.customer, contract.supplier)
            yield f"Das {mandate} gilt {'auch' if follows else 'nicht'} für den neuen Vertrag."
    yield from sentences.about_invoices(_invoices(recorded, correction))
    if succession.last_day <= today and succession.last_day != contract.supply_end:
        yield f"Für {contract.customer} entsteht der Entwurf der Schlussrechnung."
    for reading, target in zip_longest(readings, values):
        day = german.day(succession.last_day)
        fate = f"gilt für den {day} am Zähler {target.meter}" if target else "wird gelöscht"
        yield f"Der Stand {sentences.reading_in_words(reading)}, {fate}."
    if contract == recorded.predecessor and succession.last_day != recorded.left.effective_on:
        for side in [recorded.left] if is_replaced else [recorded.left, recorded.entered]:
            how = (
                "ein berichtigtes Schreiben"
                if letters.sent_about(side)
                else "nur das neue Schreiben"
            )
            yield f"{side.contract.customer} erhält {how}."


def about_change(contract: Contract, succession: Succession) -> Iterator[str]:
    last_day = succession.last_day
    yield f"Der {sentences.whose(contract)} endet am {german.day(last_day)}."
    yield f"{succession.customer.name} zahlt dort ab dem {german.day(last_day + DAY)}."
    if succession.forwarding:
        yield f"Post an {contract.customer} geht dann nach {succession.forwarding}."
