"""Documents reach a customer the way they chose: by e-mail, or through the print pile."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Protocol

from django.db import transaction
from django.db.models import Model

from core import documents, pdf
from core.letters import render_letter, salutation
from core.models import Document, Message
from core.outbox.operations import Outgoing, queue
from core.parties import Letterhead, Recipient
from customers.models import Customer
from customers.moves import apply_due_moves


class Sender(Protocol):
    """A supplier, whose app this one does not import."""

    pk: Any

    def letterhead(self) -> Letterhead: ...


@dataclass(frozen=True)
class Delivery:
    customer: Customer
    document: Document
    supplier: Sender
    key: str
    """A key is delivered once, however often it is handed in."""
    subject: str
    text: str = ""
    """What the e-mail says between its greeting and its closing."""
    by_post: bool = False
    data_file: Document | None = None
    """Goes instead of `document` in an e-mail."""
    addressed_to: Recipient | None = None
    """What the document's address window says, if it was not written just now."""
    transfer: str = ""
    """The payload of an EPC QR code for the e-mail."""


def deliver(
    customer: Customer,
    document: Document,
    *,
    supplier: Sender,
    key: str,
    subject: str,
    text: str = "",
    by_post: bool = False,
) -> None:
    deliver_all([Delivery(customer, document, supplier, key, subject, text, by_post)])


def deliver_all(deliveries: Iterable[Delivery]) -> None:
    queue(_outgoing(delivery) for delivery in deliveries)


def send_letter(
    owner: Model,
    template: str,
    context: Mapping[str, Any],
    *,
    customer: Customer,
    supplier: Sender,
    key: str,
    subject: str,
    day: date,
    kind: str,
    info: Iterable[tuple[str, object]] = (),
    by_post: bool = False,
    text: str = "",
    transfer: str = "",
    enclosure: bytes = b"",
) -> Document:
    """Renders a letter, files it with `owner` and delivers it. A used key returns its letter.

    `text` and `transfer` are those of a `Delivery`. An `enclosure` is a PDF to append.
    """
    if earlier := Document.objects.filter(messages__key=key).first():
        return earlier
    apply_due_moves(day, customer)
    content = render_letter(
        template,
        {"customer": customer, **context},
        letterhead=supplier.letterhead(),
        recipient=customer.recipient(),
        subject=subject,
        day=day,
        info=info,
    )
    with transaction.atomic():
        document = documents.store(
            owner,
            content=pdf.merge([content, enclosure]) if enclosure else content,
            filename=f"{documents.safe_filename(subject)[:100]} {day}.pdf",
            title=subject,
            kind=kind,
            for_customer=True,
        )
        deliver_all(
            [Delivery(customer, document, supplier, key, subject, text, by_post, transfer=transfer)]
        )
        message = Message.objects.select_related("document").get(key=key)
        queued = message.enclosure or message.document
        if queued and queued != document:  # somebody else was faster
            transaction.set_rollback(True)
            document.file.delete(save=False)
    return queued or document


def _outgoing(delivery: Delivery) -> Outgoing:
    customer, post = delivery.customer, delivery.customer.recipient()
    by_email = customer.gets_email and not delivery.by_post
    return Outgoing(
        key=delivery.key,
        subject=delivery.subject,
        body=_mail_text(delivery) if by_email else "",
        email=post.email if by_email else "",
        recipient=post.name,
        customer_id=customer.pk,
        address=(delivery.addressed_to or post).window,
        supplier_id=delivery.supplier.pk,
        document=delivery.document,
        data_file=delivery.data_file,
        transfer=delivery.transfer,
    )


def _mail_text(delivery: Delivery) -> str:
    head = delivery.supplier.letterhead()
    signature = [
        head.name,
        f"{head.street}, {head.postcode} {head.city}",
        head.phone,
        head.register,
        head.management and f"Vertreten durch {head.management}",
    ]
    paragraphs = [
        salutation(delivery.customer.recipient()),
        delivery.text or f"im Anhang erhalten Sie unser Schreiben „{delivery.subject}“.",
        "Mit freundlichen Grüßen",
        "\n".join(line for line in signature if line),
    ]
    return "\n\n".join(paragraphs) + "\n"
