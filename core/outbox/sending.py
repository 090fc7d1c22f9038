"""Handing waiting mail to the server.

A message counts as sent only once the server has taken it. A worker that dies in between leaves
it waiting, so it may arrive twice, under one Message-ID, but is never lost.
"""

import hashlib
import logging
import smtplib
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from email.utils import formataddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core import mail
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import F, QuerySet
from django.utils import timezone

from core import documents
from core.errors import Refused
from core.models import Message

logger = logging.getLogger(__name__)

# Longer than one attempt can take: until then no other worker touches a claimed message.
_LEASE = timedelta(minutes=10)
_FIRST_WAIT, _LONGEST_WAIT = timedelta(minutes=5), timedelta(hours=6)


def send_due(report: Callable[[int, int], None] = lambda done, total: None) -> int:
    """Says how many went out. Without a mail server, all stay waiting."""
    total = _due(timezone.now()).count() if settings.EMAIL_URL else 0
    if not total:
        return 0
    sent, server = 0, mail.get_connection()
    try:
        server.open()
        while message := _claim(timezone.now()):
            sent += _attempt(message, server)
            report(min(sent, total), total)
    except OSError as error:  # smtplib's and ssl's errors are among these
        logger.warning("The mail server failed: %s", type(error).__name__)
        now = timezone.now()
        _due(now).update(
            attempts=F("attempts") + 1,
            error=_server_trouble(error),
            next_attempt_at=now + _FIRST_WAIT,
        )
    finally:
        with suppress(OSError):
            server.close()
    return sent


def _due(now: datetime) -> QuerySet[Message]:
    return Message.objects.filter(
        state=Message.State.WAITING, channel=Message.Channel.EMAIL, next_attempt_at__lte=now
    )


def _claim(now: datetime) -> Message | None:
    oldest = _due(now).order_by("next_attempt_at").values_list("pk", flat=True)
    while pk := oldest.first():
        claimed = _due(now).filter(pk=pk)
        if claimed.update(attempts=F("attempts") + 1, next_attempt_at=now + _LEASE):
            return Message.objects.select_related("supplier", "document", "data_file").get(pk=pk)
    return None


def _attempt(message: Message, server: Any) -> bool:
    """Raises where the fault is the server's, since the next message would fare no better."""
    row = Message.objects.filter(pk=message.pk, channel=Message.Channel.EMAIL)
    unsent = row.filter(state=Message.State.WAITING)
    wait = min(_FIRST_WAIT * 2 ** min(message.attempts - 1, 10), _LONGEST_WAIT)
    try:
        server.send_messages([_composed(message)])
    except Refused as refusal:
        unsent.update(state=Message.State.FAILED, error=refusal.message, next_attempt_at=None)
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        code, answer = _reply(error)
        if code >= 500:
            text = f"Der Mailserver hat die Nachricht abgelehnt ({answer})."
            unsent.update(state=Message.State.FAILED, error=text, next_attempt_at=None)
        else:
            text = f"Der Mailserver nimmt die Nachricht zurzeit nicht an ({answer})."
            unsent.update(error=text, next_attempt_at=timezone.now() + wait)
    except OSError as error:
        unsent.update(error=_server_trouble(error), next_attempt_at=timezone.now() + wait)
        raise
    else:
        row.update(
            state=Message.State.SENT,
            sent_at=timezone.now(),
            next_attempt_at=None,
            error="",
            body="" if message.confidential else message.body,
        )
        return True
    return False


def _composed(message: Message) -> mail.EmailMessage:
    """The recipient's name stays out of the headers, and the address must be a single one."""
    supplier, host = message.supplier, urlsplit(settings.SITE_URL).hostname
    reply_to = supplier.email if supplier else ""
    address = settings.EMAIL_FROM or reply_to or f"heatcrm@{host}"
    name = " ".join(supplier.name.split()) if supplier else "heatcrm"
    identity = hashlib.sha256(f"{message.key} {message.created_at}".encode()).hexdigest()[:32]
    try:
        validate_email(message.email)
        composed = mail.EmailMessage(
            message.subject,
            message.body,
            formataddr((name, address)),
            [message.email],
            reply_to=[reply_to] if reply_to else None,
            headers={"Message-ID": f"<{identity}@{host}>", "Auto-Submitted": "auto-generated"},
        )
        composed.message()
    except (ValidationError, ValueError) as error:
        raise Refused(
            f"„{message.email}“ oder die Absenderadresse ist keine gültige E-Mail-Adresse."
        ) from error
    if file := message.data_file or message.document:
        composed.attach(file.filename, documents.read(file), file.content_type)
    return composed


def _reply(error: smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException) -> tuple[int, str]:
    code, text = (
        next(iter(error.recipients.values()))
        if isinstance(error, smtplib.SMTPRecipientsRefused)
        else (error.smtp_code, error.smtp_error)
    )
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return code, f"{code} {words[:200]}".replace("\0", "")


def _server_trouble(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "Der Mailserver lehnt Benutzer oder Kennwort ab."
    if isinstance(error, smtplib.SMTPSenderRefused):
        return f"Der Mailserver lehnt den Absender ab ({_reply(error)[1]})."
    return "Der Mailserver ist nicht erreichbar oder hat die Verbindung abgebrochen."
