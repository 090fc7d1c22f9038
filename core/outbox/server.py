"""The mail server in use: the environment's, else the one that an admin entered."""

import smtplib
import ssl
from email.utils import formataddr, parseaddr
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core import mail
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.encoding import punycode

from core.models import MailServer
from core.outbox.replies import Reply

_Security = MailServer.Security
Refusal = smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException


class BadSender(ValueError):
    pass


def in_use() -> MailServer | None:
    """The environment's server is not stored, so it has no key."""
    if not settings.EMAIL_URL:
        return MailServer.objects.first()
    encrypted = _Security.SSL if settings.EMAIL_USE_SSL else _Security.STARTTLS
    return MailServer(
        host=settings.EMAIL_HOST,
        port=settings.EMAIL_PORT,
        security=encrypted if settings.EMAIL_USE_SSL or settings.EMAIL_USE_TLS else _Security.NONE,
        username=settings.EMAIL_HOST_USER,
        password=settings.EMAIL_HOST_PASSWORD,
        per_hour=settings.EMAIL_PER_HOUR,
    )


def connection_to(server: MailServer) -> Any:
    return mail.get_connection(
        host=server.host,
        port=server.port,
        username=server.username,
        password=server.password,
        use_tls=server.security == _Security.STARTTLS,
        use_ssl=server.security == _Security.SSL,
    )


def own_host() -> str:
    return urlsplit(settings.SITE_URL).hostname or "localhost"


def sender_of(server: MailServer, supplier: Any) -> str:
    """The From header. A sender given without a name gets the supplier's."""
    given = server.sender or settings.EMAIL_FROM or (supplier and supplier.email)
    name, address = parseaddr(given) if given else ("", f"heatcrm@{own_host()}")
    name = name or (supplier.name if supplier else "heatcrm")
    try:
        if given:
            validate_email(address)
        local, _, domain = address.rpartition("@")
        return formataddr((" ".join(name.split()), f"{local}@{punycode(domain)}"))
    except (ValidationError, ValueError):
        raise BadSender(f"Der Absender „{given}“ ist keine gültige E-Mail-Adresse.") from None


def reply_in(error: Refusal) -> Reply:
    code, text = (
        next(iter(error.recipients.values()))
        if isinstance(error, smtplib.SMTPRecipientsRefused)
        else (error.smtp_code, error.smtp_error)
    )
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return Reply(code, " ".join(words.split()))


def trouble(error: OSError | UnicodeError) -> str:
    """Says in German what went wrong between heatcrm and the server."""
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "Der Mailserver lehnt Benutzer oder Kennwort ab."
    if isinstance(error, UnicodeError):
        return "Der Mailserver nimmt in Name, Benutzer oder Kennwort keine Sonderzeichen an."
    if isinstance(error, smtplib.SMTPSenderRefused):
        return f"Der Mailserver lehnt den Absender ab ({reply_in(error)})."
    if isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException):
        return f"Der Mailserver nimmt zurzeit nichts an ({reply_in(error)})."
    if isinstance(error, ssl.SSLCertVerificationError):
        return "Das Zertifikat des Mailservers ist ungültig oder passt nicht zu seinem Namen."
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return "Der Mailserver bietet auf diesem Port diese Verschlüsselung oder Anmeldung nicht."
    return "Der Mailserver ist nicht erreichbar oder hat die Verbindung abgebrochen."
