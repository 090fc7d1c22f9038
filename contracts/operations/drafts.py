"""A new contract, from its draft to the start of supply."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import ProtectedError

from contracts import providers
from contracts.documents import letters
from contracts.documents.contract import file_contract
from contracts.models import Contract, Event, SignedText, Template
from contracts.operations import guards
from contracts.operations.deadlines import refresh_at
from contracts.operations.library import default_version
from contracts.operations.own_clauses import settle_values
from contracts.operations.recording import record_event
from contracts.operations.running import check_tariff
from contracts.operations.supply_dates import changing_supply_dates
from contracts.queries import wording
from contracts.queries.loading import original_terms
from contracts.queries.warnings import obstacles_to_signing
from contracts.terms import Values
from contracts.wording.parameters import check_values
from core import audit, documents, german, numbering
from core.errors import Refused
from core.models import Actor, Document
from customers.delivery import deliver
from customers.models import Customer
from customers.operations import require_unerased, save_customer
from networks.models import SupplyPoint
from tariffs.models import Tariff

State = Contract.State


class NotReadyToSign(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Offer:
    """Without a template the tariff's default applies; without a number the next free one."""

    customer: Customer
    supply_point: SupplyPoint
    tariff: Tariff
    agreed_start: date
    capacity_kw: Decimal | None
    hot_water_kw: Decimal | None = None
    return_temperature: Decimal | None = None
    template: Template | None = None
    number: str = ""
    first_term_end: date | None = None
    is_tenant: bool = False
    owner_consent_on: date | None = None
    billing_start_month: int = 1
    billing_months: int = 12
    expected_kwh: int | None = None
    heated_area: Decimal | None = None
    dwellings: int | None = None
    flow: Decimal | None = None
    open_ended: bool = False
    """Makes it open-ended although its template has a fixed term."""


@transaction.atomic
def draft_contract(offer: Offer, *, today: date, actor: Actor) -> Contract:
    require_unerased(offer.customer)
    point = offer.supply_point
    guards.lock_supply_points([point.pk])
    check_tariff(offer.tariff, point.network_id)
    figures = {
        "capacity_kw": offer.capacity_kw,
        "hot_water_kw": offer.hot_water_kw,
        "return_temperature": offer.return_temperature,
        "heated_area": offer.heated_area,
        "dwellings": offer.dwellings,
        "flow": offer.flow,
        "billing_start_month": offer.billing_start_month,
        "billing_months": offer.billing_months,
    }
    guards.check_figures(figures)
    guards.check_dates(supply_start=offer.agreed_start, first_term_end=offer.first_term_end)
    if Contract.objects.filter(number=offer.number).exists():
        raise Refused(f"Die Vertragsnummer {offer.number} ist vergeben.", field="number")
    template = offer.template
    if template and template.supplier_id != point.network.supplier_id:
        raise Refused("Die Vorlage gehört einem anderen Versorger.", field="template")
    version = template.current_version() if template else default_version(offer.tariff, today)
    if version is None:
        raise Refused("Von dieser Vorlage ist noch keine Fassung freigegeben.", field="template")
    contract = Contract(
        number=offer.number or numbering.free_number(Contract, "V"),
        customer=offer.customer,
        supply_point=point,
        template_version=version,
        role=Contract.Role.TENANT if offer.is_tenant else Contract.Role.OWNER,
        owner_consent_on=offer.owner_consent_on,
        agreed_start=offer.agreed_start,
        first_term_end=offer.first_term_end,
        expected_kwh=offer.expected_kwh,
        own_values={"open_ended": True} if offer.open_ended else {},
    )
    guards.require_term_to_end(original_terms(contract), offer.first_term_end)
    guards.require_free(contract, field="agreed_start")
    contract.save()
    settle_values(contract, today)
    agreed_clause = offer.tariff.version_on(max(today, offer.agreed_start))
    contract.conditions.create(tariff=offer.tariff, tariff_version=agreed_clause, **figures)
    offer.customer.suppliers.add(point.network.supplier)
    audit.record(actor, contract, f"Entwurf nach der Vorlage „{version}“ angelegt")
    return contract


@transaction.atomic
def discard_draft(contract: Contract, *, actor: Actor) -> None:
    """What was filed with it goes to the customer's file."""
    guards.lock(contract, *guards.UNSIGNED)
    for attachment in (*documents.documents_of(contract), *documents.notes_of(contract)):
        attachment.owner = contract.customer
        attachment.save()
    audit.record(actor, contract.customer, f"Entwurf des Vertrags {contract.number} verworfen")
    try:
        contract.delete()
    except ProtectedError as error:
        user = next(iter(error.protected_objects))
        raise guards.ImpossibleStep(f"Der Entwurf wird noch gebraucht: {user}.") from error


@transaction.atomic
def send_contract(contract: Contract, *, today: date, actor: Actor) -> Document:
    """Files the draft as it stands and hands it to the outbox. Its text then stays as it is."""
    guards.lock(contract, State.DRAFT)
    if problems := wording.broken_references_of(contract):
        raise NotReadyToSign(" ".join(problems))
    guards.move(contract, State.SENT)
    contract.save()
    event = record_event(
        contract, Event.Kind.SENT, today, "Der Entwurf ging an den Kunden.", actor=actor
    )
    document = event.document = file_contract(contract, today=today, actor=actor)
    event.save()
    _deliver(event, document, "im Anhang erhalten Sie den Entwurf Ihres Wärmevertrags.")
    return document


@transaction.atomic
def reopen_draft(contract: Contract, *, actor: Actor) -> None:
    guards.lock(contract, State.SENT)
    guards.move(contract, State.DRAFT)
    contract.save()
    audit.record(actor, contract, "Zur Überarbeitung zurückgeholt")


@transaction.atomic
def sign(
    contract: Contract,
    *,
    signed_on: date,
    today: date,
    actor: Actor,
    instructed_on: date | None = None,
    early_start_requested: bool = False,
    individual_agreement: str = "",
) -> Event:
    """Freezes text and parameters, files the PDF and confirms by letter."""
    guards.lock(contract, *guards.UNSIGNED)
    guards.require_past(signed_on, today, field="signed_on")
    if instructed_on:
        guards.require_past(instructed_on, today, field="instructed_on")
    with_the_text = signed_on if wording.instructs_on_withdrawal(contract) else None
    contract.instructed_on = instructed_on or with_the_text
    contract.early_start_requested = early_start_requested
    contract.individual_agreement = individual_agreement or contract.individual_agreement
    if original_terms(contract).fixed_prices_start == "agreed_start":
        contract.fixed_prices_from = contract.agreed_start
    event = _conclude(contract, signed_on, "Beide Seiten haben unterschrieben.", today, actor)
    _note_consent_to_email(contract)
    letters.confirm_contract(event, today)
    return event


def _note_consent_to_email(contract: Contract) -> None:
    """Signing that clause is the consent that UStG § 14 (1) asks for."""
    customer = contract.customer
    if original_terms(contract).email_invoices and customer.email and not customer.email_consent_on:
        customer.email_consent_on, customer.delivery = contract.signed_on, Customer.Delivery.EMAIL
        save_customer(customer)


@transaction.atomic
def confirm_drawing(
    contract: Contract, *, first_day: date, today: date, actor: Actor, notice: Values | None = None
) -> Event:
    """Confirms the contract of a customer who drew heat without signing (§ 2).

    Nobody agreed on a term, so it is open-ended (BGH VIII ZR 111/13). `notice` holds `open_notice`
    and `open_notice_to` where they differ from the draft's.
    """
    guards.lock(contract, *guards.UNSIGNED)
    guards.require_past(first_day, today, field="first_day")
    check_values(notice or {})
    contract.own_values = {**contract.own_values, **(notice or {}), "open_ended": True}
    contract.first_term_end = None
    contract.origin = Contract.Origin.DRAWING
    contract.agreed_start = first_day
    contract.instructed_on = today if wording.instructs_on_withdrawal(contract) else None
    explanation = (
        "Der Vertrag kam zustande, weil der Kunde Wärme aus dem Netz entnahm, und wurde "
        "schriftlich bestätigt (§ 2 AVBFernwärmeV). Er ist unbefristet."
    )
    event = _conclude(contract, first_day, explanation, today, actor)
    start_supply(contract, day=first_day, today=today, actor=actor)
    letters.confirm_contract(event, today)
    _deliver(event, contract.signed_text.document, "im Anhang erhalten Sie Ihren Wärmevertrag.")
    return event


def _conclude(contract: Contract, day: date, explanation: str, today: date, actor: Actor) -> Event:
    if problems := obstacles_to_signing(contract):
        raise NotReadyToSign(" ".join(problems))
    guards.move(contract, State.SIGNED)
    contract.signed_on = day
    guards.require_free(contract)
    contract.save()
    SignedText.objects.create(
        contract=contract,
        sections=wording.frozen(wording.sections_of(contract)),
        document=file_contract(contract, today=today, actor=actor),
    )
    refresh_at([contract.supply_point_id], today)
    for notify in providers.concluded:
        notify(contract, today, actor)
    return record_event(contract, Event.Kind.SIGNED, day, explanation, actor=actor)


def _deliver(event: Event, document: Document, text: str) -> None:
    contract = event.contract
    deliver(
        contract.customer,
        document,
        supplier=contract.supplier,
        key=f"contract-text:{event.pk}",
        subject=document.title,
        text=text,
    )


@transaction.atomic
def file_scan(contract: Contract, *, content: bytes, filename: str, actor: Actor) -> Document:
    guards.lock(contract, *guards.CONCLUDED, State.WITHDRAWN)
    audit.record(actor, contract, "Unterschriebenes Exemplar abgelegt")
    return documents.store(
        contract,
        content=content,
        filename=filename,
        title=f"Unterschriebenes Exemplar, {contract}",
        kind="contract_scan",
        for_customer=True,
        actor=actor,
    )


@transaction.atomic
def record_readiness(contract: Contract, *, day: date, today: date, actor: Actor) -> Event:
    """Starts the fixed prices, where the contract ties them to the supplier's readiness."""
    guards.lock(contract, State.SIGNED)
    guards.require_past(day, today, field="day")
    guards.require_during(contract, day, field="day")
    explanation = "Der Versorger ist lieferbereit."
    if original_terms(contract).fixed_prices_start == "readiness":
        if contract.fixed_prices_from:
            since = german.day(contract.fixed_prices_from)
            raise guards.ImpossibleStep(f"Die festen Preise laufen schon seit dem {since}.")
        contract.fixed_prices_from = day
        guards.require_free(contract, field="day")
        contract.save()
        explanation += " Laut Vertrag laufen die festen Preise ab diesem Tag."
    return record_event(contract, Event.Kind.READY, day, explanation, actor=actor)


@transaction.atomic
def start_supply(contract: Contract, *, day: date, today: date, actor: Actor) -> Event:
    """Starts supply, the fixed prices if they are not running yet, and the term."""
    guards.lock(contract, State.SIGNED, State.TERMINATED)
    if contract.supply_start:
        since = german.day(contract.supply_start)
        raise guards.ImpossibleStep(f"Der {contract} wird schon seit dem {since} beliefert.")
    guards.require_past(day, today, field="day")
    restarts = original_terms(contract).late_start_restarts_term
    guards.check_dates(
        supply_start=day,
        supply_end=contract.supply_end,
        first_term_end=None if restarts else contract.first_term_end,
    )
    guards.require_uninvoiced(contract, day, field="day")
    with changing_supply_dates(contract, today, actor):
        contract.supply_start = day
        contract.fixed_prices_from = min(day, contract.fixed_prices_from or day)
        if contract.state == State.SIGNED:
            guards.move(contract, State.IN_SUPPLY)
        guards.require_free(contract, field="day")
        contract.save()
    refresh_at([contract.supply_point_id], today)
    explanation = "Die Lieferung hat begonnen."
    if original_terms(contract).in_force_from == "meter_installation":
        explanation += " Mit dem Einbau des Zählers ist der Vertrag in Kraft getreten."
    return record_event(contract, Event.Kind.SUPPLY_STARTED, day, explanation, actor=actor)
