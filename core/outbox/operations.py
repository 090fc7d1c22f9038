"""Putting messages into the outbox, and what staff can do with one."""

import uuid
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, TextField, Value, When
from django.utils import timezone

from core import audit
from core.chunks import chunks
from core.errors import Refused
from core.jobs import enqueue
from core.models import Actor, Document, Job, MailServer, Message
from core.outbox import server
from core.outbox.tasks import send_mail
from core.registry import Hooks

gates: Hooks[Callable[[Sequence[Message]], None]] = Hooks()
"""See each message before it may go out. They can hold, release, drop or readdress it."""

_GATED = (
    *("state", "error", "channel", "next_attempt_at", "customer_id", "recipient", "address"),
    *("email", "body", "document_id", "enclosure_id"),
)


class AlreadyOut(Refused):
    def __init__(self) -> None:
        super().__init__("Die Nachricht ist inzwischen ausgegangen oder wurde zurückgezogen.")


@dataclass(frozen=True, kw_only=True)
class Outgoing:
    """Without an `email`, the document is printed."""

    key: str
    subject: str
    body: str = ""
    email: str = ""
    recipient: str = ""
    customer_id: int | None = None
    address: str = ""
    """The lines in the document's address window."""
    supplier_id: int | None = None
    document: Document | None = None
    data_file: Document | None = None
    transfer: str = ""
    """The payload of an EPC QR code, which the e-mail shows below its text."""
    confidential: bool = False


def queue_mail(
    *,
    to: str,
    subject: str,
    body: str,
    key: str | None = None,
    supplier: Any = None,
    confidential: bool = False,
) -> None:
    """A `confidential` text holds a sign-in link: it is hidden from staff and erased once sent."""
    outgoing = Outgoing(
        key=key or uuid.uuid4().hex,
        email=to,
        subject=subject,
        body=body,
        supplier_id=supplier and supplier.pk,
        confidential=confidential,
    )
    queue([outgoing])


@transaction.atomic
def queue(outgoing: Iterable[Outgoing]) -> int:
    """Queues each key once, ever, and says how many were new. Mail goes out after the commit."""
    rows, created, has_mail = list({item.key: item for item in outgoing}.values()), 0, False
    for chunk in chunks(rows):
        existing = Message.objects.filter(key__in=[item.key for item in chunk])
        known = set(existing.values_list("key", flat=True))
        new = [_message(item) for item in chunk if item.key not in known]
        _pass_gates(new)
        Message.objects.bulk_create(new, ignore_conflicts=True)
        created += len(new)
        has_mail = has_mail or any(message.email for message in new)
    if has_mail:
        _start_sending()
    return created


def _pass_gates(messages: Sequence[Message]) -> None:
    for gate in gates:
        gate(messages)


@transaction.atomic
def pass_gates_again(messages: QuerySet[Message]) -> None:
    """For those that have not gone out, once something has changed about their recipient."""
    for ids in chunks(unsent(messages).order_by("pk").values_list("pk", flat=True)):
        rows = list(unsent(Message.objects.filter(pk__in=ids)).select_for_update().order_by("pk"))
        before = [_gated_values(message) for message in rows]
        _pass_gates(rows)
        for message, values in zip(rows, before, strict=True):
            if _gated_values(message) != values:
                message.save(update_fields=_GATED)
                if message.email and message.state == Message.State.WAITING:
                    _start_sending()


def _gated_values(message: Message) -> list[object]:
    return [getattr(message, name) for name in _GATED]


def _message(item: Outgoing) -> Message:
    email = _one_line(item.email)[:254]
    # SQLite would take a breach of the table's check for a conflict, and drop the row silently.
    if not email and not (item.document and item.supplier_id):
        raise Refused(f"Für „{item.subject}“ fehlt die E-Mail-Adresse des Empfängers.")
    # The oldest goes first, and whoever asked for a sign-in link cannot wait behind a billing run.
    head_start = timedelta(days=30 if item.confidential else 0)
    return Message(
        key=item.key,
        supplier_id=item.supplier_id,
        channel=Message.Channel.EMAIL if email else Message.Channel.PRINT,
        recipient=_one_line(item.recipient)[:200],
        customer_id=item.customer_id,
        address=item.address.replace("\0", ""),
        email=email,
        subject=_one_line(item.subject)[:250],
        body=item.body.replace("\0", ""),
        transfer=item.transfer if email else "",
        confidential=item.confidential,
        document=item.document,
        data_file=item.data_file,
        next_attempt_at=timezone.now() - head_start if email else None,
    )


def _one_line(text: str) -> str:
    return " ".join(text.replace("\0", "").split())


def _start_sending() -> None:
    waiting = Job.objects.filter(task=send_mail.name, state=Job.State.QUEUED)
    if server.in_use() and not waiting.exists():
        enqueue(send_mail)


@transaction.atomic
def send_again(message: Message, *, email: str, actor: Actor) -> None:
    """Also for a message that went out before and did not arrive."""
    _require_current(message)
    if message.confidential and (email != message.email or not message.body):
        raise Refused(
            "Ein Zugangslink geht nur einmal und nur an seine Adresse. Bitte erstellen Sie einen "
            "neuen."
        )
    message.refresh_from_db()
    to_that_mailbox = Message(channel=Message.Channel.EMAIL, email=email)
    _pass_gates([to_that_mailbox])
    if to_that_mailbox.error or message.state == Message.State.HELD:
        raise Refused(to_that_mailbox.error or message.error)
    Message.objects.filter(pk=message.pk).update(
        channel=Message.Channel.EMAIL,
        state=Message.State.WAITING,
        email=email,
        error="",
        refusals=0,
        next_attempt_at=timezone.now(),
    )
    audit.record(actor, message, f"Erneut zum Versand an {email} gegeben")
    _start_sending()


def failed_mail(messages: QuerySet[Message]) -> QuerySet[Message]:
    return messages.filter(channel=Message.Channel.EMAIL, state=Message.State.FAILED)


@transaction.atomic
def send_all_again(messages: QuerySet[Message], *, actor: Actor) -> int:
    """Queues the undeliverable mails among them once more, and says how many those were."""
    ids = list(failed_mail(messages).order_by("pk").values_list("pk", flat=True))
    for chunk in chunks(ids):
        rows = Message.objects.filter(pk__in=chunk)
        failed_mail(rows).update(
            state=Message.State.WAITING, error="", refusals=0, next_attempt_at=timezone.now()
        )
        pass_gates_again(rows)
    audit.record_many(actor, [(Message(pk=pk), "Erneut zum Versand gegeben") for pk in ids])
    _start_sending()
    return len(ids)


@transaction.atomic
def set_server(entered: MailServer, *, actor: Actor) -> None:
    """Replaces the stored mail server. What waits is tried at once."""
    entered.pk = 1
    entered.save()
    audit.record(actor, None, f"Mailserver {entered.host} eingetragen")
    retry_now(Message.objects.all())


@transaction.atomic
def remove_server(*, actor: Actor) -> None:
    if MailServer.objects.all().delete()[0]:
        audit.record(actor, None, "Mailserver entfernt")


@transaction.atomic
def retry_now(messages: QuerySet[Message]) -> int:
    """Cuts short the wait of the mails that the server did not take."""
    delayed = messages.filter(channel=Message.Channel.EMAIL, state=Message.State.WAITING)
    count = delayed.exclude(error="").update(next_attempt_at=timezone.now())
    _start_sending()
    return count


@transaction.atomic
def send_by_post(message: Message, *, actor: Actor) -> None:
    _require_current(message)
    if not message.is_printable:
        raise Refused("Zu dieser Nachricht gehört kein Dokument, das sich drucken ließe.")
    Message.objects.filter(pk=message.pk).update(
        channel=Message.Channel.PRINT, state=Message.State.WAITING, error="", next_attempt_at=None
    )
    pass_gates_again(Message.objects.filter(pk=message.pk))
    audit.record(actor, message, "Zum Druck vorgemerkt")


@transaction.atomic
def withdraw(message: Message, *, actor: Actor) -> None:
    waiting = unsent(Message.objects.filter(pk=message.pk))
    body = "" if message.confidential else message.body
    if not waiting.update(state=Message.State.WITHDRAWN, next_attempt_at=None, body=body):
        raise AlreadyOut
    audit.record(actor, message, "Zurückgezogen")


def carrying(document_ids: Iterable[int]) -> QuerySet[Message]:
    """The messages with one of these documents, also behind a cover letter."""
    ids = list(document_ids)
    return Message.objects.filter(Q(document__in=ids) | Q(enclosure__in=ids))


def unsent(messages: QuerySet[Message]) -> QuerySet[Message]:
    return messages.filter(state__in=Message.UNSENT)


@transaction.atomic
def supersede(messages: QuerySet[Message], reason: str) -> list[Message]:
    """Withdraws those of the messages that have not gone out, for good, and returns them.

    Their documents stay on file, but leave the portal. One that has gone out is not touched:
    the paper that follows it has to say that it replaces it.
    """
    waiting = unsent(Message.objects.filter(pk__in=messages.values("pk")))
    withdrawn = list(waiting.select_for_update().defer("body").order_by("pk"))
    for chunk in chunks(withdrawn):
        Message.objects.filter(pk__in=[message.pk for message in chunk]).update(
            state=Message.State.WITHDRAWN,
            superseded=_one_line(reason)[:250],
            next_attempt_at=None,
            body=Case(
                When(confidential=True, then=Value("")), default=F("body"), output_field=TextField()
            ),
        )
        files = {pk for m in chunk for pk in (m.document_id, m.data_file_id, m.enclosure_id)}
        Document.objects.filter(pk__in=files - {None}).update(for_customer=False)
    return withdrawn


def _require_current(message: Message) -> None:
    if reason := Message.objects.values_list("superseded", flat=True).get(pk=message.pk):
        raise Refused(f"Diese Nachricht ist überholt und geht nicht mehr hinaus. {reason}")
