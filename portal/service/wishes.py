"""What a customer cannot decide alone. Each is checked at once and then waits for the staff."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone

from contracts.dates.rules import Ruling
from contracts.models import Contract, Deadline
from contracts.operations import Notice, capacity_takes_effect, guards, notice_takes_effect
from contracts.queries import billed_until, schedule_of, terms_of
from contracts.queries.finding import conditions_on
from core import documents, german, pdf
from core.errors import Refused
from core.models import User
from core.outbox.operations import queue_mail
from customers.models import Customer
from networks.models import Supplier
from portal.accounts import mail
from workflows.requests.models import OPEN, CustomerRequest
from workflows.requests.operations import NewRequest, file_request

Kind, Ground = CustomerRequest.Kind, CustomerRequest.Ground

MOST_OPEN = 20
"""For one contract, so that nobody floods the work list or the file store."""

_SPECIAL_RIGHTS = {
    Ground.SUPPLIER_CHANGE: Deadline.Kind.SUPPLIER_CHANGE,
    Ground.EMERGENCY: Deadline.Kind.EMERGENCY_EXIT,
}


@dataclass(frozen=True, slots=True)
class Sender:
    user: User
    customer: Customer
    supplier: Supplier
    contract: Contract | None
    now: datetime
    files: Sequence[tuple[str, bytes]] = ()

    @property
    def today(self) -> date:
        return timezone.localdate(self.now)


@transaction.atomic
def send(sender: Sender, kind: str, **stated: Any) -> CustomerRequest:
    # The lock makes a double tap wait for the first, and then find it.
    Customer.objects.select_for_update().get(pk=sender.customer.pk)
    waiting = sender.customer.requests.filter(contract=sender.contract, state__in=OPEN)
    waiting = waiting.filter(supplier=sender.supplier)
    if kind not in (Kind.MESSAGE, Kind.FAULT) and (same := waiting.filter(kind=kind).first()):
        raise Refused(
            f"Dazu ist schon Ihr Anliegen {same.number} offen. Sie finden es unter „Anliegen“."
        )
    if waiting.count() >= MOST_OPEN:
        raise Refused("Sie haben schon viele offene Anliegen. Bitte rufen Sie uns an.")
    new = NewRequest(
        kind=kind,
        supplier=sender.supplier,
        customer=sender.customer,
        contract=sender.contract,
        sender_name=sender.customer.name,
        sender_email=sender.user.email,
        **stated,
    )
    return file_request(new, now=sender.now, actor=sender.user, files=sender.files)


@transaction.atomic
def report_fault(sender: Sender, contract: Contract, *, text: str, phone: str) -> CustomerRequest:
    """Also by mail to the supplier: a cold house cannot wait for the next look at the work list."""
    request = send(sender, Kind.FAULT, text=text, sender_phone=phone)
    if sender.supplier.email:
        address = mail.link("workflows:request", str(request.pk), supplier=None)
        queue_mail(
            to=sender.supplier.email,
            subject=f"Störung gemeldet: {contract.supply_point.address}",
            body=f"{sender.customer}, {contract}, Telefon {phone}\n\n{text}\n\n{address}\n",
            key=f"portal-fault:{request.number}",
            supplier=sender.supplier,
        )
    return request


def capacity_ruling(
    contract: Contract, *, capacity_kw: Decimal, wanted_start: date | None, note: str, today: date
) -> Ruling | None:
    """A cut is the customer's right and has its day (§ 3). An increase needs an agreement."""
    guards.check_figures({"capacity_kw": capacity_kw})
    if wanted_start and wanted_start <= today:
        raise Refused("Bitte wählen Sie einen Tag in der Zukunft.", field="wanted_start")
    agreed = conditions_on(contract, wanted_start or today).capacity_kw
    if capacity_kw == agreed:
        raise Refused("Diese Leistung ist schon vereinbart.", field="capacity_kw")
    if agreed is None or capacity_kw > agreed:
        return None
    return capacity_takes_effect(contract, capacity_kw, today, wanted_start, note)


def ask_for_capacity(
    sender: Sender,
    contract: Contract,
    *,
    capacity_kw: Decimal,
    wanted_start: date | None,
    note: str,
) -> CustomerRequest:
    ruling = capacity_ruling(
        contract, capacity_kw=capacity_kw, wanted_start=wanted_start, note=note, today=sender.today
    )
    first_day = ruling.day if ruling else wanted_start
    return send(sender, Kind.CAPACITY, capacity_kw=capacity_kw, wanted_on=first_day, text=note)


def report_move(
    sender: Sender, contract: Contract, *, last_day: date, **stated: Any
) -> CustomerRequest:
    guards.require_during(contract, last_day, field="last_day")
    billed = billed_until([contract.pk]).get(contract.pk)
    if billed and last_day < billed:
        raise Refused(
            f"Die Zeit bis zum {german.day(billed)} ist schon abgerechnet. Bitte schreiben Sie uns "
            "eine Nachricht, damit wir die Rechnung berichtigen.",
            field="last_day",
        )
    return send(sender, Kind.MOVE, wanted_on=last_day, **stated)


def grounds_for_notice(contract: Contract, today: date) -> list[CustomerRequest.Ground]:
    rights = set(contract.deadlines.filter(due_on__gte=today).values_list("kind", flat=True))
    has = {
        Ground.TENANT: contract.is_tenant,
        Ground.RENEWABLES: terms_of(contract, today).renewables_exit,
        **{ground: kind in rights for ground, kind in _SPECIAL_RIGHTS.items()},
    }
    return [ground for ground in Ground if has.get(ground, True)]


def notice_outlook(
    contract: Contract, *, ground: str, wanted_end: date | None, note: str, today: date
) -> str:
    """When the contract would end, and until when that can be had."""
    end = _end_of(contract, Notice(today, ground=ground, wanted_end=wanted_end, note=note))
    if ground == Ground.CAUSE:
        return (
            "Ob ein wichtiger Grund vorliegt und wann der Vertrag endet, prüfen wir im Einzelfall."
        )
    if ground == Ground.ORDINARY and (schedule := schedule_of(contract)):
        return (
            f"Ihr Vertrag endet am {german.day(end)}, wenn die unterschriebene Kündigung "
            f"spätestens am {german.day(schedule.notice_by(end))} bei uns ist."
        )
    return f"Geht die Kündigung heute bei uns ein, endet Ihr Vertrag am {german.day(end)}."


@transaction.atomic
def prepare_notice(
    sender: Sender,
    contract: Contract,
    *,
    ground: str,
    wanted_end: date | None,
    note: str,
    forwarding_address: str = "",
) -> CustomerRequest:
    """Notice needs a signature (§ 32 (6)), so this ends nothing: it records the day and makes the
    letter. Only after an emergency price change is text form enough (§ 24 (5))."""
    end = _end_of(contract, Notice(sender.today, ground=ground, wanted_end=wanted_end, note=note))
    request = send(
        sender,
        Kind.NOTICE,
        ground=ground,
        wanted_on=wanted_end,
        text=note,
        forwarding_address=forwarding_address,
        needs_signature=ground != Ground.EMERGENCY,
    )
    context = {"notice": request, "contract": contract, "end": end, "day": sender.today}
    documents.store(
        request,
        content=pdf.render(render_to_string("portal/letters/notice.html", context)),
        filename=f"Kündigung {contract.number}.pdf",
        title=f"Ihr Kündigungsschreiben zum {contract}",
        kind="notice_to_sign",
        for_customer=True,
        actor=sender.user,
    )
    return request


def _end_of(contract: Contract, notice: Notice) -> date:
    if notice.wanted_end and notice.wanted_end < notice.received_on:
        raise Refused("Eine Kündigung wirkt nicht rückwirkend.", field="wanted_end")
    if notice.ground in (Ground.CAUSE, Ground.RENEWABLES) and not notice.note:
        raise Refused("Bitte nennen Sie den Grund oder Ihren Nachweis.", field="note")
    end = notice_takes_effect(contract, notice).day
    if contract.supply_end and contract.supply_end <= end:
        raise Refused(f"Ihr Vertrag endet ohnehin am {german.day(contract.supply_end)}.")
    return end
