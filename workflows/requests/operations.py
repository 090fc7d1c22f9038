from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from contracts.models import Contract
from core import audit, documents, german, numbering
from core.errors import Refused
from core.models import Actor, User
from core.outbox.operations import queue_mail
from customers.models import Customer
from networks.models import Supplier
from workflows.requests import queries
from workflows.requests.models import CustomerRequest

Kind, State, Channel = CustomerRequest.Kind, CustomerRequest.State, CustomerRequest.Channel

_ANSWERS = (State.IN_PROGRESS, State.DONE, State.DECLINED)


class AlreadyClosed(Refused):
    def __init__(self, request: CustomerRequest) -> None:
        state = request.get_state_display().lower()
        super().__init__(f"Das Anliegen {request.number} ist schon {state}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class NewRequest:
    kind: str
    supplier: Supplier
    sender_name: str
    channel: str = Channel.PORTAL
    contract: Contract | None = None
    customer: Customer | None = None
    """Needed only without a contract."""
    sender_email: str = ""
    sender_phone: str = ""
    stated_contract: str = ""
    """How a sender without a login described the contract."""
    text: str = ""
    wanted_on: date | None = None
    ground: str = ""
    capacity_kw: Decimal | None = None
    amount: Decimal | None = None
    successor_name: str = ""
    successor_street: str = ""
    successor_postcode: str = ""
    successor_city: str = ""
    successor_email: str = ""
    forwarding_address: str = ""
    needs_signature: bool = False
    owner: User | None = None
    due_on: date | None = None


@transaction.atomic
def file_request(
    new: NewRequest, *, now: datetime, actor: Actor, files: Sequence[tuple[str, bytes]] = ()
) -> CustomerRequest:
    """Puts it on the work list. `files` are names with their content."""
    stated = {field.name: getattr(new, field.name) for field in fields(new)}
    state = State.UNSIGNED if stated.pop("needs_signature") else State.NEW
    if new.contract:
        _check_supplier(new.contract, new.supplier.pk)
        stated["customer"] = new.contract.customer
    if new.owner:
        check_colleague(new.owner, new.supplier.pk, field="owner")
    if new.due_on:
        check_not_past(new.due_on, timezone.localdate(now), field="due_on")
    request = CustomerRequest.objects.create(
        number=numbering.free_number(CustomerRequest, "KA"), state=state, received_at=now, **stated
    )
    for name, content in files:
        documents.store(
            request,
            content=content,
            filename=name,
            title=name,
            kind="request_upload",
            for_customer=True,
            actor=actor,
        )
    audit.record(actor, request, f"Eingegangen: {request.get_channel_display()}")
    return request


@transaction.atomic
def assign(
    request: CustomerRequest, *, owner: User, due_on: date, today: date, actor: Actor
) -> None:
    """Says who sees to a request, and by when."""
    lock_open(request)
    check_colleague(owner, request.supplier_id, field="owner")
    if due_on != request.due_on:
        check_not_past(due_on, today, field="due_on")
    request.owner, request.due_on = owner, due_on
    request.save(update_fields=["owner", "due_on"])
    audit.record(actor, request, f"Zuständig: {owner}, fällig am {german.day(due_on)}")


def check_colleague(user: User, supplier_id: int, *, field: str) -> None:
    """Refuses somebody who could not open the request, or do nothing about it."""
    if not queries.colleagues([supplier_id]).filter(pk=user.pk).exists():
        raise Refused(f"{user} bearbeitet keine Anliegen dieses Versorgers.", field=field)


def check_not_past(day: date, today: date, *, field: str) -> None:
    if day < today:
        raise Refused(f"Der {german.day(day)} liegt in der Vergangenheit.", field=field)


@transaction.atomic
def match(request: CustomerRequest, contract: Contract, *, actor: Actor) -> None:
    """Says which contract a request is about."""
    lock_open(request)
    _check_supplier(contract, request.supplier_id)
    if request.channel == Channel.PORTAL and contract.customer_id != request.customer_id:
        raise Refused(f"Der {contract} gehört einem anderen Kunden.", field="contract")
    request.contract, request.customer = contract, contract.customer
    request.save(update_fields=["contract", "customer"])
    audit.record(actor, request, f"Dem {contract} zugeordnet")


@transaction.atomic
def answer(
    request: CustomerRequest,
    *,
    state: str,
    text: str,
    now: datetime,
    actor: Actor,
    mail: bool = True,
) -> None:
    """The portal shows the latest answer; the audit trail keeps the earlier ones."""
    if state not in _ANSWERS:
        raise ValueError(f"Staff cannot put a request into the state {state!r}.")
    if state == State.DECLINED and not text.strip():
        raise Refused("Bitte nennen Sie dem Kunden den Grund der Ablehnung.", field="text")
    lock_open(request)
    if not (state == State.IN_PROGRESS and request.state == State.UNSIGNED):
        request.state = state
    if text:
        request.answer, request.answered_at, request.answered_by = text, now, actor
    request.save()
    audit.record(actor, request, ": ".join(filter(None, (request.get_state_display(), text))))
    if mail and text and request.sender_email:
        queue_mail(
            to=request.sender_email,
            subject=f"Ihr Anliegen {request.number}: {request.get_state_display()}",
            body=f"Guten Tag,\n\nzu Ihrem Anliegen „{request.get_kind_display()}“ vom "
            f"{german.day(request.received_on)} schreiben wir Ihnen:\n\n{text}\n\n"
            f"Mit freundlichen Grüßen\n{request.supplier.name}\n",
            supplier=request.supplier,
        )


@transaction.atomic
def retract(request: CustomerRequest, *, actor: Actor) -> None:
    """The customer takes back what staff have not begun."""
    lock_open(request)
    if not can_retract(request):
        raise Refused(
            "Dieses Anliegen lässt sich nicht mehr zurückziehen. Bitte schreiben Sie uns."
        )
    request.state = State.RETRACTED
    request.save(update_fields=["state"])
    audit.record(actor, request, "Vom Kunden zurückgezogen")


def can_retract(request: CustomerRequest) -> bool:
    # A notice or withdrawal from the public pages was declared for good when it arrived.
    return request.channel == Channel.PORTAL and request.state in (State.NEW, State.UNSIGNED)


def lock_open(request: CustomerRequest) -> None:
    request.refresh_from_db(from_queryset=CustomerRequest.objects.select_for_update())
    if not request.is_open:
        raise AlreadyClosed(request)


def _check_supplier(contract: Contract, supplier_id: int) -> None:
    if contract.supply_point.network.supplier_id != supplier_id:
        raise Refused(f"Der {contract} gehört zu einem anderen Versorger.", field="contract")
