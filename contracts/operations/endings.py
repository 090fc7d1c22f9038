"""Notice on every ground, withdrawal, and the end itself."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal

from django.db import models, transaction

from contracts import providers
from contracts.dates import rules
from contracts.dates.rules import Ruling
from contracts.documents import letters
from contracts.models import Contract, Deadline, Event
from contracts.operations import guards
from contracts.operations.deadlines import refresh_at
from contracts.operations.moves import note_move
from contracts.operations.recording import latest_event, record_event, set_deadline
from contracts.operations.supply_dates import changing_supply_dates
from contracts.queries import schedule_of, terms_of, withdrawal_deadline
from contracts.queries.drawn import term_needs_review
from contracts.queries.warnings import UNAGREED_TERM
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from customers.addresses import Address
from meters.models import Installation
from meters.readings.closing import record_closing_readings

State = Contract.State


class Party(models.TextChoices):
    CUSTOMER = "customer", "Kunde"
    SUPPLIER = "supplier", "Versorger"


class Ground(models.TextChoices):
    ORDINARY = "ordinary", "Ordentliche Kündigung"
    TENANT = "tenant", "Auszug des Mieters"
    RENEWABLES = "renewables", "Umstellung auf erneuerbare Energien"
    SUPPLIER_CHANGE = "supplier_change", "Wechsel des Versorgers"
    EMERGENCY = "emergency", "Preisanpassung wegen Gasmangellage"
    CUSTOMER_CHANGE = "customer_change", "Wichtiger Grund nach einem Kundenwechsel"
    ARREARS = "arrears", "Fristlos wegen wiederholter Rückstände"
    CAUSE = "cause", "Fristlos aus anderem wichtigen Grund"


class NoSuchRight(Refused):
    pass


class AlreadyTerminated(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Notice:
    """`note` holds the proof or the cause, where the ground needs one."""

    received_on: date
    by: str = Party.CUSTOMER
    ground: str = Ground.ORDINARY
    wanted_end: date | None = None
    in_writing: bool = True
    note: str = ""
    forwarding: Address | None = None
    """Where the customer's post goes from the last day on."""


def notice_takes_effect(contract: Contract, notice: Notice) -> Ruling:
    """The last day of supply that this notice would bring about. Changes nothing."""
    party, rule = _GROUNDS[notice.ground]
    if party and notice.by != party:
        raise NoSuchRight(f"Aus diesem Grund kann nur der {party.label} kündigen.", field="by")
    return rule(contract, notice)


@transaction.atomic
def record_notice(contract: Contract, notice: Notice, *, today: date, actor: Actor) -> Event:
    guards.lock(contract, *guards.RUNNING)
    guards.require_past(notice.received_on, today, field="received_on")
    guards.require_during(contract, notice.received_on, field="received_on")
    # § 24 (5) and (6) let text form do.
    if not notice.in_writing and notice.ground != Ground.EMERGENCY:
        raise Refused(
            "Eine Kündigung braucht die Schriftform, also eine eigenhändige Unterschrift (§ 32 "
            "Abs. 6 AVBFernwärmeV).",
            field="in_writing",
        )
    if notice.ground == Ground.ORDINARY and term_needs_review(contract):
        raise Refused(UNAGREED_TERM, field="ground")
    ruling = notice_takes_effect(contract, notice)
    if contract.supply_end and contract.supply_end <= ruling.day:
        raise AlreadyTerminated(
            f"Der {contract} endet schon am {german.day(contract.supply_end)}. Diese Kündigung "
            f"würde erst zum {german.day(ruling.day)} wirken."
        )
    guards.require_unbilled(contract, ruling.day + DAY, field="received_on")
    previous = {
        name: getattr(contract, name)
        for name in ("supply_start", "supply_end", "fixed_prices_from")
    }
    end_on(contract, ruling.day, today)
    moves_out = notice.ground == Ground.TENANT
    note_move(contract, moves_out=moves_out, forwarding=notice.forwarding, today=today, actor=actor)
    heading = f"{Ground(notice.ground).label}, erklärt vom {Party(notice.by).label}"
    heading += "n" if notice.by == Party.CUSTOMER else ""
    event = record_event(
        contract,
        Event.Kind.NOTICE,
        notice.received_on,
        Ruling(ruling.day, f"{heading}. {ruling.explanation}"),
        actor=actor,
        note=notice.note,
        previous=previous,
    )
    refresh_at([contract.supply_point_id], today)
    own = notice.by == Party.SUPPLIER
    letters.confirm_notice(event, ruling.explanation, today, own=own, forwarding=notice.forwarding)
    return event


def end_on(contract: Contract, last_day: date, today: date) -> None:
    """The caller holds the lock. A start that lies after the end never comes."""
    with changing_supply_dates(contract, today):
        contract.supply_end = last_day
        for name in ("supply_start", "fixed_prices_from"):
            if (first := getattr(contract, name)) and first > last_day:
                setattr(contract, name, None)
        guards.move(contract, State.TERMINATED)
        if last_day < today:
            guards.move(contract, State.ENDED)
        contract.save()


def _ordinary(contract: Contract, notice: Notice) -> Ruling:
    if (schedule := schedule_of(contract)) is None:
        raise NoSuchRight(
            "Die Laufzeit beginnt erst mit der Lieferung. Vorher lässt sich kein Termin für eine "
            "ordentliche Kündigung berechnen.",
            field="ground",
        )
    return rules.ordinary_notice(schedule, notice.received_on, notice.wanted_end)


def _tenant(contract: Contract, notice: Notice) -> Ruling:
    if not contract.is_tenant:
        raise NoSuchRight(
            "Der Kunde ist als Eigentümer erfasst. Bei einem Verkauf erfassen Sie bitte einen "
            "Kundenwechsel.",
            field="ground",
        )
    return rules.tenant_moves_out(notice.received_on).or_later(
        notice.wanted_end, field="wanted_end"
    )


def require_renewables_right(contract: Contract, day: date, proof: str, *, field: str) -> None:
    if not terms_of(contract, day).renewables_exit:
        raise NoSuchRight(
            "Dieser Vertrag schließt es aus, wegen einer Umstellung auf erneuerbare Energien zu "
            "kündigen oder die Leistung um mehr als die Hälfte zu senken.",
            field=field,
        )
    if not proof.strip():
        raise Refused(
            "Eine Kündigung oder eine Senkung um mehr als die Hälfte setzt den Nachweis voraus, "
            "dass der Kunde auf erneuerbare Energien umstellt (§ 3 Abs. 2 AVBFernwärmeV). Bitte "
            "vermerken Sie ihn.",
            field="note",
        )


def _renewables(contract: Contract, notice: Notice) -> Ruling:
    require_renewables_right(contract, notice.received_on, notice.note, field="ground")
    return rules.renewables_exit(notice.received_on).or_later(notice.wanted_end, field="wanted_end")


def _open_right(contract: Contract, kind: Deadline.Kind, received: date, missing: str) -> Deadline:
    """The special right to terminate that the latest such event gave, if it is still open."""
    rights = contract.deadlines.filter(kind=kind, event__day__lte=received)
    if (right := rights.select_related("event").last()) is None:
        raise NoSuchRight(missing, field="ground")
    if received > right.due_on:
        raise NoSuchRight(f"Die Kündigung kam zu spät. {right.explanation}", field="received_on")
    return right


def _at_the_following_months_end(right: Deadline) -> Ruling:
    assert right.event
    return Ruling(rules.end_of_following_month(right.event.day), right.explanation)


def _supplier_change(contract: Contract, notice: Notice) -> Ruling:
    missing = (
        "Für diesen Vertrag ist kein Wechsel des Versorgers erfasst."
        if terms_of(contract, notice.received_on).supplier_change_exit
        else "Dieser Vertrag schließt eine Kündigung wegen des Versorgerwechsels aus."
    )
    right = _open_right(contract, Deadline.Kind.SUPPLIER_CHANGE, notice.received_on, missing)
    return _at_the_following_months_end(right)


def _customer_change(contract: Contract, notice: Notice) -> Ruling:
    _require_cause(notice)
    missing = "Dieser Vertrag ist nicht durch einen Kundenwechsel entstanden."
    right = _open_right(contract, Deadline.Kind.CUSTOMER_CHANGE, notice.received_on, missing)
    return _at_the_following_months_end(right)


def _emergency(contract: Contract, notice: Notice) -> Ruling:
    missing = "Für diesen Vertrag ist keine Preisanpassung wegen Gasmangellage erfasst."
    right = _open_right(contract, Deadline.Kind.EMERGENCY_EXIT, notice.received_on, missing)
    assert right.event
    since = right.event.effective_on or right.event.day
    latest = rules.emergency_latest_end(since)
    if notice.wanted_end and notice.wanted_end > latest.day:
        raise NoSuchRight(latest.explanation, field="wanted_end")
    return _at_once(notice, right.explanation)


def _arrears(contract: Contract, notice: Notice) -> Ruling:
    if (warning := latest_event(contract, Event.Kind.TERMINATION_WARNING)) is None:
        raise NoSuchRight(
            "Eine fristlose Kündigung wegen Rückständen muss zwei Wochen vorher angedroht sein "
            "(§ 33 Abs. 4 AVBFernwärmeV). Erfassen Sie zuerst die Androhung.",
            field="ground",
        )
    earliest = rules.termination_after_warning(warning.day)
    earliest.or_later(notice.received_on, field="received_on")
    return _at_once(notice, earliest.explanation)


def _cause(contract: Contract, notice: Notice) -> Ruling:
    _require_cause(notice)
    return _at_once(
        notice, "Aus wichtigem Grund gilt keine Frist (§ 33 Abs. 4 AVBFernwärmeV, § 314 BGB)."
    )


def _require_cause(notice: Notice) -> None:
    if not notice.note.strip():
        raise Refused("Bitte vermerken Sie den wichtigen Grund.", field="note")


def _at_once(notice: Notice, rule: str) -> Ruling:
    sentence = (
        f"{rule} Die Kündigung kann mit ihrem Zugang am {german.day(notice.received_on)} wirken."
    )
    return Ruling(notice.received_on, sentence).or_later(notice.wanted_end, field="wanted_end")


_GROUNDS: Mapping[str, tuple[Party | None, Callable[[Contract, Notice], Ruling]]] = {
    Ground.ORDINARY: (None, _ordinary),
    Ground.TENANT: (Party.CUSTOMER, _tenant),
    Ground.RENEWABLES: (Party.CUSTOMER, _renewables),
    Ground.SUPPLIER_CHANGE: (Party.CUSTOMER, _supplier_change),
    Ground.EMERGENCY: (Party.CUSTOMER, _emergency),
    Ground.CUSTOMER_CHANGE: (Party.SUPPLIER, _customer_change),
    Ground.ARREARS: (Party.SUPPLIER, _arrears),
    Ground.CAUSE: (None, _cause),
}


@transaction.atomic
def withdraw(
    contract: Contract,
    *,
    sent_on: date,
    today: date,
    actor: Actor,
    received_on: date | None = None,
    work_value: Decimal | None = None,
    readings: Mapping[Installation, Decimal] | None = None,
) -> Event:
    """Sending it in time is enough (BGB § 355 (1)); supply ends on the day of receipt.

    `work_value` is the gross value of work done at the customer's express wish (§ 357a (2)). It
    takes the place of the one-off invoices. With `readings`, heat that is owed is billed at once.
    """
    if work_value and work_value < 0:
        raise Refused("Der Wertersatz kann nicht negativ sein.", field="work_value")
    guards.lock(contract, *guards.RUNNING)
    received_on = received_on or sent_on
    guards.require_past(received_on, today, field="received_on")
    guards.require_during(contract, sent_on, field="sent_on")
    if received_on < sent_on:
        raise guards.ImpossibleDate("Der Zugang liegt vor der Absendung.", field="received_on")
    if (deadline := withdrawal_deadline(contract)) is None:
        raise NoSuchRight(
            "Widerrufen kann nur ein Privatkunde, und nur einen Vertrag, dessen Abschluss hier "
            "erfasst ist."
        )
    if sent_on > deadline.day:
        raise NoSuchRight(f"Der Widerruf kam zu spät. {deadline.explanation}", field="sent_on")
    supplied = contract.supply_start is not None and contract.supply_start <= received_on
    owed = supplied and contract.early_start_requested
    guards.require_uninvoiced(contract, received_on + DAY if owed else date.min)
    previous: dict[str, object] = asdict(providers.SupplyDates.of(contract))
    with changing_supply_dates(contract, today, actor):
        if supplied:
            contract.supply_end = min(received_on, contract.supply_end or date.max)
        else:
            contract.supply_start = contract.supply_end = None
        contract.fixed_prices_from = contract.fixed_prices_from if owed else None
        guards.move(contract, State.WITHDRAWN)
        contract.save()
    if not owed:
        for void in providers.voided:
            void(contract, today, actor)
    record_closing_readings(
        readings or {},
        supply_point_ids={contract.supply_point_id},
        day=contract.supply_end or received_on,
        kind="staff",
        note="Widerruf",
        today=today,
        actor=actor,
    )
    [unwind] = providers.withdrawn
    withdrawal = providers.Withdrawal(received_on, owed, work_value, is_read=bool(readings))
    unwound = unwind(contract, withdrawal, today, actor)
    consequence = _what_is_owed(withdrawal, unwound)
    explanation = (
        f"{deadline.explanation} Der Widerruf wurde am {german.day(sent_on)} abgesandt, also "
        f"rechtzeitig. {consequence}"
    )
    previous |= unwound.to_restore
    event = record_event(
        contract, Event.Kind.WITHDRAWAL, received_on, explanation, actor=actor, previous=previous
    )
    refund = rules.refund(received_on, contract.supply_point.network.federal_state)
    set_deadline(event, Deadline.Kind.REFUND, refund)
    refresh_at([contract.supply_point_id], today)
    letters.confirm_withdrawal(event, consequence, refund.day, today, unwound=unwound)
    return event


def _what_is_owed(withdrawal: providers.Withdrawal, unwound: providers.Unwound) -> str:
    sentences, balance = [], unwound.balance
    if withdrawal.heat_is_owed:
        sentences.append(
            "Die bisher gelieferte Wärme ist zu bezahlen, weil der frühe Lieferbeginn verlangt war."
        )
    if withdrawal.work_value:
        sentences.append(
            "Für Arbeiten, die vor Ablauf der Widerrufsfrist ausdrücklich verlangt waren, ist ein "
            f"Wertersatz von {german.euro(withdrawal.work_value)} zu leisten."
        )
    if not unwound.is_complete:
        if unwound.standing:
            sentences.append("Die schon gestellten Rechnungen bleiben bestehen.")
        sentences.append("Den Betrag nennt die Schlussrechnung; sie verrechnet alle Zahlungen.")
    elif balance > 0:
        sentences.append(f"Nach Abzug aller Zahlungen sind noch {german.euro(balance)} offen.")
    else:
        sentences.append(
            "Das ist bezahlt." if sentences else "Aus dem Vertrag ist nichts zu zahlen."
        )
        sentences += [f"{german.euro(-balance)} werden erstattet."] if balance else []
    return " ".join(sentences)


@transaction.atomic
def close_ended(today: date) -> int:
    """Only the label follows: bills and deadlines go by the dates."""
    due = Contract.objects.filter(state=State.TERMINATED, supply_end__lt=today).order_by("pk")
    ended = list(due.select_for_update(no_key=True))
    due.update(state=State.ENDED)
    audit.record_many(None, ((contract, "Der Vertrag ist beendet") for contract in ended))
    return len(ended)
