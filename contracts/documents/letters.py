"""Each letter is filed with its contract and goes out through the outbox, once."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet

from contracts.documents.price_sheet import PriceSheet
from contracts.models import Amendment, Contract, Event
from contracts.providers import Unwound
from contracts.queries import term_dates, terms_of, withdrawal_deadline
from contracts.queries.finding import conditions_on
from contracts.queries.price_clause import Source
from contracts.queries.price_rounds import LETTER_KEY
from contracts.queries.prices import PriceChange
from contracts.queries.warnings import deviations_of
from contracts.queries.wording import conditions_in_words
from contracts.wording.notice import notice_in_words
from core import documents, german
from core.models import Document, Message
from core.outbox.operations import supersede, unsent
from customers.addresses import Address
from customers.delivery import send_letter
from tariffs.engine.rates import VatRates


def _send(
    contract: Contract,
    name: str,
    context: Mapping[str, Any],
    *,
    key: str,
    subject: str,
    day: date,
    by_post: bool = False,
    template: str = "",
) -> Document:
    return send_letter(
        contract,
        template or f"contracts/letters/{name}.html",
        {"contract": contract, "point": contract.supply_point, **context},
        customer=contract.customer,
        supplier=contract.supplier,
        key=key,
        subject=subject,
        day=day,
        kind=f"contract_{name}",
        info=[
            ("Kundennummer", contract.customer.number),
            ("Vertrag", contract.number),
            ("Abnahmestelle", contract.supply_point.street),
        ],
        by_post=by_post,
    )


def _about(
    event: Event, name: str, subject: str, today: date, *, by_post: bool = False, **context: Any
) -> None:
    """Writes the event's letter. A further one takes the place of those before it."""
    key = f"contract-event:{event.pk}"
    if event.document_id:
        earlier = _messages_about(event)
        supersede(earlier, "Ein berichtigtes Schreiben ersetzt dieses.")
        key, context = f"{key}:{earlier.count() + 1}", context | {"replaces": sent_about(event)}
    event.document = _send(
        event.contract,
        name,
        {"event": event, **context},
        key=key,
        subject=subject,
        day=today,
        by_post=by_post,
    )
    event.save(update_fields=["document"])


def _messages_about(event: Event) -> QuerySet[Message]:
    key = f"contract-event:{event.pk}"
    own = Message.objects.filter(customer_id=event.contract.customer_id)
    return Message.objects.filter(Q(key=key) | Q(pk__in=own.filter(key__startswith=f"{key}:")))


def sent_about(event: Event) -> Message | None:
    """The latest letter about the event that has left the house."""
    gone = (Message.State.SENT, Message.State.PRINTED)
    return _messages_about(event).filter(state__in=gone).order_by("pk").last()


def _key_facts(contract: Contract, day: date) -> list[tuple[str, str]]:
    conditions = conditions_in_words(conditions_on(contract, day))
    rows = [(label, conditions[label]) for label in ("Tarif", "Leistung", "Abrechnungszeitraum")]
    if start := contract.supply_start or contract.agreed_start:
        label = "Lieferbeginn" if contract.supply_start else "Geplanter Lieferbeginn"
        rows.append((label, german.day(start)))
    if (terms := terms_of(contract, day)).open_ended:
        rows += [("Laufzeit", "unbefristet"), ("Kündigungsfrist", notice_in_words(terms))]
    elif (dates := term_dates(contract, day)) and dates.term_end:
        rows.append(("Laufzeit bis", german.day(dates.term_end)))
        if dates.notice_by:
            reach = f"{german.day(dates.notice_by)}, zum {german.day(dates.next_possible_end)}"
            rows.append(("Kündigung möglich bis", reach))
    return rows


def confirm_contract(event: Event, today: date) -> None:
    contract = event.contract
    withdrawal = withdrawal_deadline(contract)
    _about(
        event,
        "confirmation",
        "Bestätigung Ihres Wärmevertrags",
        today,
        facts=_key_facts(contract, today),
        terms=terms_of(contract),
        withdrawal=withdrawal if withdrawal and withdrawal.day >= today else None,
    )


def correct_term(event: Event, today: date) -> None:
    _about(event, "term", "Ihr Wärmevertrag ist unbefristet", today)


def confirm_notice(
    event: Event, reason: str, today: date, *, own: bool, forwarding: Address | None = None
) -> None:
    subject = f"Bestätigung {'unserer' if own else 'Ihrer'} Kündigung"
    _about(event, "notice", subject, today, reason=reason, own=own, forwarding=forwarding)


def confirm_withdrawal(
    event: Event, consequence: str, refund_by: date, today: date, *, unwound: Unwound
) -> None:
    subject = "Bestätigung Ihres Widerrufs"
    _about(
        event,
        "withdrawal",
        subject,
        today,
        consequence=consequence,
        refund_by=refund_by,
        unwound=unwound,
    )


def announce_change(event: Event, change: str, reason: str, today: date) -> None:
    subjects: Mapping[str, str] = {
        Event.Kind.CAPACITY: "Anpassung Ihrer Wärmeleistung",
        Event.Kind.RETURN_TEMPERATURE: "Neue Rücklauftemperatur für Ihren Vertrag",
        Event.Kind.RETURN_FACTOR: "Korrekturfaktor auf Ihren Arbeitspreis",
        Event.Kind.OBJECTION_UPHELD: "Ihr Widerspruch gegen den Preis",
        Event.Kind.BILLING_PERIOD: "Ihr neuer Abrechnungszeitraum",
    }
    by_post = event.kind == Event.Kind.RETURN_TEMPERATURE  # the contract asks for written notice
    _about(
        event, "change", subjects[event.kind], today, by_post=by_post, change=change, reason=reason
    )


def announce_clause(
    event: Event, prices: PriceSheet, sources: Sequence[Source], today: date
) -> None:
    subject = "Neue Preisänderungsklausel für Ihren Wärmevertrag"
    _about(event, "clause", subject, today, prices=prices, sources=sources)


def send_amendment(
    event: Event, amendment: Amendment, rows: Sequence[tuple[str, str, str]], today: date
) -> None:
    subject = f"{amendment} zum {event.contract}"
    deviates = bool(amendment.values and deviations_of(event.contract))
    _about(event, "amendment", subject, today, amendment=amendment, rows=rows, deviates=deviates)


def confirm_handover(left: Event, today: date, *, forwarding: Address | None) -> None:
    _about(left, "handover", "Übergang Ihres Wärmevertrags", today, forwarding=forwarding)


def welcome(entered: Event, today: date) -> None:
    assert entered.effective_on
    facts = _key_facts(entered.contract, max(today, entered.effective_on))
    _about(entered, "welcome", "Ihr Eintritt in den Wärmevertrag", today, facts=facts)


def _correct(event: Event, today: date, outcome: str, details: str = "") -> None:
    context = {"earlier": sent_about(event), "outcome": outcome, "details": details}
    key = f"contract-event:{event.pk}:revoked"
    _send(event.contract, "revocation", context, key=key, subject="Berichtigung", day=today)


def revoke_letter(event: Event, today: date, *, instalments: str = "") -> None:
    """Tells the customer that the letter about a revoked event is void, if it has gone out.

    `instalments` says how they go on where an end is taken back.
    """
    if not sent_about(event):
        return
    if event.kind in (Event.Kind.NOTICE, Event.Kind.WITHDRAWAL, Event.Kind.CUSTOMER_CHANGE):
        end = event.contract.supply_end
        until = f" bis zum {german.day(end)}" if end else ""
        _correct(event, today, f"Ihr Vertrag läuft{until} unverändert weiter.", instalments)
    else:
        _correct(event, today, "Es bleibt bei dem, was vor diesem Schreiben galt.")


def hears_of_annulment(entered: Event) -> bool:
    """Whether a mistaken successor knows of the contract, from its letter or from a payment."""
    return bool(sent_about(entered)) or entered.contract.entries.filter(kind="payment").exists()


def annul_entry(entered: Event, today: date) -> None:
    if hears_of_annulment(entered):
        _correct(
            entered,
            today,
            f"Der {entered.contract} besteht nicht; Sie schulden daraus nichts.",
            "Bitte zahlen Sie dafür keine Abschläge mehr. Was Sie schon gezahlt haben, rechnen wir "
            "auf Ihren richtigen Vertrag an oder erstatten es.",
        )


def _price_letters(contract: Contract, day: date | None = None) -> QuerySet[Message]:
    own = Message.objects.filter(document__in=documents.documents_of(contract))
    return own.filter(key__startswith=f"{LETTER_KEY}{contract.pk}:{f'{day}:' if day else ''}")


def _price_letter_key(contract: Contract, change: PriceChange, day: date) -> str:
    """A letter that was withdrawn as outdated is followed by one with a key of its own."""
    key = first = f"{LETTER_KEY}{contract.pk}:{day}:{max(change.price_ids)}"
    while withdrawn := Message.objects.filter(key=key).exclude(superseded="").first():
        key = f"{first}:after:{withdrawn.pk}"
    return key


def has_price_letter(contract: Contract, change: PriceChange, day: date) -> bool:
    return Message.objects.filter(key=_price_letter_key(contract, change, day)).exists()


def unsent_price_letters(contract: Contract) -> QuerySet[Message]:
    return unsent(_price_letters(contract))


def announce_prices(
    contract: Contract,
    change: PriceChange,
    *,
    day: date,
    vat: VatRates,
    today: date,
    template: str = "",
    more: Mapping[str, Any] | None = None,
) -> Document:
    """After a correction, the letter takes the place of the earlier ones for that day.

    A `template` extends the plain letter, and gets `more` in its context.
    """
    key = _price_letter_key(contract, change, day)
    earlier = _price_letters(contract, day).filter(superseded="").exclude(key=key)
    if replaces := earlier.exists():
        supersede(earlier, "Ein Preis wurde berichtigt; ein neues Schreiben nennt ihn.")
        replaces = earlier.exists()
    prices = list(change.figures(vat, day))
    return _send(
        contract,
        "price_change",
        {
            "replaces": replaces,
            "day": day,
            "vat_rate": vat.heat.on(day),
            "prices": prices,
            "derived": [price for price in prices if price.note.formula],
            **(more or {}),
        },
        key=key,
        subject=f"Ihre Wärmepreise ab dem {german.day(day)}",
        day=today,
        template=template,
    )
