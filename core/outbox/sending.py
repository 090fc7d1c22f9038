"""Handing waiting mail to the server.

A message counts as sent only once the server has taken it. A worker that dies in between leaves
it waiting, so it may arrive twice, under one Message-ID, but is never lost.
"""

import hashlib
import logging
import smtplib
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from email.mime.image import MIMEImage

from django.core import mail
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import F, QuerySet
from django.utils import timezone

from core import documents
from core.errors import Refused
from core.models import MailServer, Message
from core.outbox import server as servers
from core.outbox.replies import Fault
from core.pdf.images import qr_png

logger = logging.getLogger(__name__)

MOST_REFUSALS = 20
"""Of one message, which takes about three days. A server that takes nothing fails no message."""
# Longer than one attempt can take: until then no other worker touches a claimed message.
_LEASE = timedelta(minutes=10)
_FIRST_WAIT, _LONGEST_WAIT = timedelta(minutes=5), timedelta(hours=6)
_UNCLEAR_IN_A_ROW = 3
_State = Message.State
_REFUSED = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, smtplib.SMTPSenderRefused)


def send_due(report: Callable[[int, int], None] = lambda done, total: None) -> int:
    """Says how many went out. Without a mail server, all stay waiting."""
    server = servers.in_use()
    total = _due(timezone.now()).count() if server else 0
    if not server or not total:
        return 0
    session, allowed = _Session(server), _allowed(server)
    try:
        while (allowed is None or session.sent < allowed) and (message := _claim(timezone.now())):
            session.attempt(message)
            report(min(session.sent, total), total)
    finally:
        session.close()
    return session.sent


def has_work() -> bool:
    return _due(timezone.now()).exists() and servers.in_use() is not None


def _allowed(server: MailServer) -> int | None:
    """How many more may go out within the sending rate."""
    if not server.per_hour:
        return None
    since = timezone.now() - timedelta(hours=1)
    return server.per_hour - Message.objects.filter(state=_State.SENT, sent_at__gt=since).count()


def _due(now: datetime) -> QuerySet[Message]:
    return Message.objects.filter(
        state=_State.WAITING, channel=Message.Channel.EMAIL, next_attempt_at__lte=now
    )


def _claim(now: datetime) -> Message | None:
    oldest = _due(now).order_by("next_attempt_at").values_list("pk", flat=True)
    while pk := oldest.first():
        claimed = _due(now).filter(pk=pk)
        if claimed.update(attempts=F("attempts") + 1, next_attempt_at=now + _LEASE):
            return Message.objects.select_related("supplier", "document", "data_file").get(pk=pk)
    return None


class _Session:
    """One run's connection, which is opened anew when the server has had enough of it."""

    def __init__(self, server: MailServer) -> None:
        self.server, self.connection = server, servers.connection_to(server)
        self.sent, self.has_carried = 0, False
        self.unclear: dict[int | None, list[Message]] = defaultdict(list)
        """By supplier: the messages refused without a clear cause since its last one passed."""

    def close(self) -> None:
        self.has_carried = False
        with suppress(OSError):
            self.connection.close()

    def attempt(self, message: Message) -> None:
        try:
            self._send(_composed(message, self.server))
        except Refused as refusal:
            _fail(message, refusal.message)
        except servers.BadSender as error:
            _pause(message, str(error), of_supplier=True)
        except _REFUSED as error:
            self._refused(message, error)
        except (OSError, UnicodeError) as error:  # smtplib's and ssl's errors are among these
            logger.warning("The mail server failed: %s", type(error).__name__)
            self.close()
            _pause(message, servers.trouble(error), of_supplier=False)
        else:
            self.sent += 1
            self.unclear.pop(message.supplier_id, None)
            Message.objects.filter(pk=message.pk, channel=Message.Channel.EMAIL).update(
                state=_State.SENT,
                sent_at=timezone.now(),
                next_attempt_at=None,
                error="",
                body="" if message.confidential else message.body,
            )

    def _send(self, composed: mail.EmailMessage) -> None:
        """Servers limit the messages of one connection, so a used one gets a second chance."""
        try:
            self.connection.open()
            self.connection.send_messages([composed])
        except OSError as error:
            if isinstance(error, _REFUSED) and _fault_of(error) != Fault.SERVER:
                raise
            had_carried = self.has_carried
            self.close()
            if not had_carried:
                raise
            self._send(composed)
        self.has_carried = True

    def _refused(self, message: Message, error: servers.Refusal) -> None:
        reply, fault = servers.reply_in(error), _fault_of(error)
        if fault == Fault.SERVER:
            _pause(message, servers.trouble(error), of_supplier=True)
            # A server that takes the others and never this one objects to the message after all.
            if self.sent and message.refusals + 1 >= MOST_REFUSALS:
                _fail(
                    message, f"Der Mailserver hat die Nachricht immer wieder abgelehnt ({reply})."
                )
        elif fault == Fault.LATER:
            _defer(message, f"Der Mailserver nimmt die Nachricht zurzeit nicht an ({reply}).")
        else:
            _fail(message, f"Der Mailserver hat die Nachricht abgelehnt ({reply}).")
            if fault == Fault.UNCLEAR:
                self._doubt(message, servers.trouble(error))

    def _doubt(self, message: Message, text: str) -> None:
        """Several such refusals in a row are no fault of the addresses, whatever their words."""
        in_a_row = self.unclear[message.supplier_id]
        in_a_row.append(message)
        if len(in_a_row) < _UNCLEAR_IN_A_ROW:
            return
        for refused in self.unclear.pop(message.supplier_id):
            Message.objects.filter(pk=refused.pk, state=_State.FAILED).update(state=_State.WAITING)
            _defer(refused, text)
        _pause(message, text, of_supplier=True)


def _fault_of(error: servers.Refusal) -> Fault:
    return servers.reply_in(error).fault(is_to_sender=isinstance(error, smtplib.SMTPSenderRefused))


def _unsent(message: Message) -> QuerySet[Message]:
    return Message.objects.filter(
        pk=message.pk, channel=Message.Channel.EMAIL, state=_State.WAITING
    )


def _fail(message: Message, text: str) -> None:
    _unsent(message).update(state=_State.FAILED, error=text, next_attempt_at=None)


def _defer(message: Message, text: str) -> None:
    if message.refusals + 1 >= MOST_REFUSALS:
        _fail(message, f"{text} Nach {MOST_REFUSALS} Versuchen aufgegeben.")
        return
    wait = min(_FIRST_WAIT * 2**message.refusals, _LONGEST_WAIT)
    _unsent(message).update(
        error=text, refusals=message.refusals + 1, next_attempt_at=timezone.now() + wait
    )


def _pause(culprit: Message, text: str, *, of_supplier: bool) -> None:
    """Lets the others wait too. Those that were culprits come last, so they starve nobody."""
    now, second = timezone.now(), timedelta(seconds=1)
    others = _due(now).filter(supplier=culprit.supplier_id) if of_supplier else _due(now)
    then = now + _FIRST_WAIT
    for rows, due in ((others.filter(refusals=0), then), (others, then + second)):
        rows.update(attempts=F("attempts") + 1, error=text, next_attempt_at=due)
    refusals = culprit.refusals + of_supplier
    _unsent(culprit).update(error=text, refusals=refusals, next_attempt_at=then + 2 * second)


def _composed(message: Message, server: MailServer) -> mail.EmailMessage:
    """The recipient's name stays out of the headers, and the address must be a single one."""
    supplier = message.supplier
    sender, reply_to = servers.sender_of(server, supplier), supplier.email if supplier else ""
    identity = hashlib.sha256(f"{message.key} {message.created_at}".encode()).hexdigest()[:32]
    try:
        validate_email(message.email)
        composed = mail.EmailMessage(
            message.subject,
            message.body,
            sender,
            [message.email],
            reply_to=[reply_to] if reply_to else None,
            headers={
                "Message-ID": f"<{identity}@{servers.own_host()}>",
                "Auto-Submitted": "auto-generated",
            },
        )
        composed.message()
    except (ValidationError, ValueError) as error:
        raise Refused(
            f"„{message.email}“ oder die Antwortadresse ist keine gültige E-Mail-Adresse."
        ) from error
    if message.transfer:
        code = MIMEImage(qr_png(message.transfer, scale=6), "png")
        code.add_header("Content-Disposition", "inline", filename="QR-Code.png")
        composed.attach(code)
    if file := message.data_file or message.document:
        composed.attach(file.filename, documents.read(file), file.content_type)
    return composed


def send_trial(server: MailServer, to: str, supplier: object) -> None:
    """Sends one mail at once, past the outbox, and refuses with the cause if that fails."""
    session = _Session(server)
    try:
        sender = servers.sender_of(server, supplier)
        text = "Diese Nachricht zeigt, dass heatcrm E-Mails versenden kann."
        session.connection.send_messages([mail.EmailMessage("Testnachricht", text, sender, [to])])
    except servers.BadSender as error:
        raise Refused(str(error)) from None
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        reply = servers.reply_in(error)
        raise Refused(f"Der Mailserver hat die Testnachricht abgelehnt ({reply}).") from None
    except (OSError, UnicodeError) as error:
        raise Refused(servers.trouble(error)) from None
    finally:
        session.close()
