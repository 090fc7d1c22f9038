"""Withdrawal (BGB § 356a) and notice (§ 312k) without a login.

No contract is looked up, so neither the answer nor its timing can tell whether one exists.
"""

from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta

from django.conf import settings
from django.core import signing
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from core import german
from core.letters import render_document
from core.outbox.operations import queue_mail
from networks.models import Supplier
from workflows.requests.models import CustomerRequest
from workflows.requests.operations import NewRequest, file_request

Kind, Channel = CustomerRequest.Kind, CustomerRequest.Channel

RECEIPT_DAYS = 30
_SALT = "portal.public.receipt"
# A reload or a second tap within this time is the same declaration.
_REPEAT = timedelta(minutes=10)


@dataclass(frozen=True, slots=True, kw_only=True)
class Declaration:
    kind: str
    sender_name: str
    sender_email: str
    stated_contract: str
    ground: str = ""
    wanted_on: date | None = None
    text: str = ""
    forwarding_address: str = ""


@dataclass(frozen=True, slots=True)
class Receipt:
    """What the page, the e-mail and the PDF say alike: only what the sender stated."""

    title: str
    statement: str
    rows: list[tuple[str, str]]
    needs_signature: bool


@transaction.atomic
def declare(supplier: Supplier, declaration: Declaration, *, now: datetime) -> CustomerRequest:
    """Files it for the work list and confirms it by e-mail."""
    stated = {field.name: getattr(declaration, field.name) for field in fields(declaration)}
    stated |= {"supplier": supplier, "channel": Channel.WEBSITE}
    if same := CustomerRequest.objects.filter(received_at__gte=now - _REPEAT, **stated).first():
        return same
    request = file_request(NewRequest(**stated), now=now, actor=None)
    receipt = receipt_of(request)
    context = {
        "receipt": receipt,
        "supplier": supplier,
        "url": settings.SITE_URL + receipt_url(request),
        "days": RECEIPT_DAYS,
    }
    queue_mail(
        to=declaration.sender_email,
        subject=f"{receipt.title} ({request.number})",
        body=render_to_string("portal/public/receipt.txt", context),
        key=f"declaration:{request.pk}",
        supplier=supplier,
    )
    return request


def receipt_of(request: CustomerRequest) -> Receipt:
    is_notice = request.kind == Kind.NOTICE
    at = timezone.localtime(request.received_at)
    # Without a date, notice takes effect as early as it can (§ 312k (5)).
    end = german.day(request.wanted_on) if request.wanted_on else "zum frühestmöglichen Zeitpunkt"
    button = "jetzt kündigen" if is_notice else "Widerruf bestätigen"
    rows = [
        ("Abgegeben und eingegangen", f"am {at:%d.%m.%Y} um {at:%H:%M:%S} Uhr"),
        ("Abgegeben über", f"die Schaltfläche „{button}“"),
        ("Empfänger", request.supplier.name),
        ("Vorgang", request.number),
        ("Name", request.sender_name),
        ("E-Mail", request.sender_email),
        ("Vertrag", request.stated_contract),
        ("Art der Kündigung", request.get_ground_display()),
        ("Kündigungsgrund" if is_notice else "Mitteilung", request.text),
        ("Der Vertrag soll enden", end if is_notice else ""),
        ("Neue Anschrift", request.forwarding_address),
    ]
    return Receipt(
        title=f"Eingangsbestätigung {'Ihrer Kündigung' if is_notice else 'Ihres Widerrufs'}",
        statement=f"Hiermit {'kündige' if is_notice else 'widerrufe'} ich den folgenden Vertrag.",
        rows=[(label, value) for label, value in rows if value],
        # AVBFernwärmeV § 32 (6); after an emergency price rise, text form will do.
        needs_signature=is_notice and request.ground != CustomerRequest.Ground.EMERGENCY,
    )


def receipt_pdf(request: CustomerRequest) -> bytes:
    receipt, supplier = receipt_of(request), request.supplier
    return render_document(
        "portal/public/receipt_pdf.html",
        {"receipt": receipt, "supplier": supplier},
        letterhead=supplier.letterhead(),
        title=receipt.title,
        reference=request.number,
    )


def receipt_url(request: CustomerRequest) -> str:
    token = signing.dumps(request.pk, salt=_SALT)
    return reverse("portal:public-receipt", args=[request.supplier.code, token])


def declared_with(token: str, supplier: Supplier) -> CustomerRequest | None:
    try:
        pk = signing.loads(token, salt=_SALT, max_age=timedelta(days=RECEIPT_DAYS))
    except signing.BadSignature:
        return None
    return CustomerRequest.objects.filter(pk=pk, supplier=supplier, channel=Channel.WEBSITE).first()
