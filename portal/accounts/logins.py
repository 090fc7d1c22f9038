"""What customers do with their login. Nothing here tells a stranger whether one exists."""

from datetime import datetime, timedelta
from itertools import count

from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from core import audit
from core.errors import Refused
from core.models import User
from core.outbox.operations import queue_mail
from core.rights import Role
from portal.accounts import mail
from portal.accounts.models import Access, Invitation
from portal.scope import supplier_of_login

_EMAIL_SALT = "portal.confirm-email"
_EMAIL_LINK_LIFE = timedelta(days=3)
_SECONDS_BETWEEN_MAILS = 600
_NAME_LENGTH = 140


class UnusableCode(Refused):
    """One message for every cause, so that trying codes teaches nothing."""

    def __init__(self) -> None:
        super().__init__(
            "Dieser Code ist falsch, abgelaufen oder schon eingelöst. Bitte prüfen Sie die Eingabe "
            "oder fordern Sie bei uns einen neuen an.",
            field="code",
        )


class UnusableLink(Refused):
    def __init__(self) -> None:
        super().__init__("Dieser Link ist abgelaufen oder wurde schon benutzt.")


def logins() -> QuerySet[User]:
    return User.objects.filter(role=Role.CUSTOMER, is_superuser=False, is_active=True)


def named(typed: str) -> QuerySet[User]:
    """The logins with this user name or confirmed e-mail address."""
    typed = typed.strip().lower()
    return logins().filter(Q(username=typed) | Q(email=typed)) if typed else logins().none()


def username_for(typed: str) -> str:
    names = list(named(typed).values_list("username", flat=True))
    return names[0] if len(names) == 1 else typed.strip().lower()


def find_invitation(digest: str, now: datetime) -> Invitation:
    usable = Invitation.objects.usable(now).select_related("customer", "supplier")
    if invitation := usable.filter(digest=digest).first():
        return invitation
    raise UnusableCode


def has_login(invitation: Invitation) -> bool:
    """Only somebody who has read the invited mailbox can get this far."""
    return named(invitation.email).exists()


def free_username(invitation: Invitation) -> str:
    """The invited address or the customer number. Were it free to choose, a refusal would show
    which names are taken."""
    wanted = User.normalize_username(invitation.email or invitation.customer.number)
    wanted = wanted.strip().lower()[:_NAME_LENGTH]
    names = (wanted if number == 1 else f"{wanted}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username=name).exists())


@transaction.atomic
def activate(digest: str, *, password: str, email: str = "", now: datetime) -> User:
    """Makes a login. `email` is for a code from a letter, and counts once it is confirmed."""
    invitation = find_invitation(digest, now)
    _spend(invitation, now)
    if has_login(invitation):
        raise Refused("Bitte melden Sie sich mit Ihrem bestehenden Zugang an.")
    user = User.objects.create_user(
        free_username(invitation), invitation.email, password, role=Role.CUSTOMER
    )
    _grant(user, invitation, now)
    if email and not invitation.email:
        ask_to_confirm(user, email, now=now)
    return user


@transaction.atomic
def redeem(user: User, digest: str, *, now: datetime) -> Invitation:
    """Adds the code's customer to an existing login."""
    invitation = find_invitation(digest, now)
    _spend(invitation, now)
    _grant(user, invitation, now)
    return invitation


def _spend(invitation: Invitation, now: datetime) -> None:
    """Of two who try at once, one changes the row."""
    if not Invitation.objects.usable(now).filter(pk=invitation.pk).update(used_at=now):
        raise UnusableCode


def _grant(user: User, invitation: Invitation, now: datetime) -> None:
    """A property manager's one code also redeems the supplier's others to the same mailbox."""
    others = Invitation.objects.usable(now).filter(
        email=invitation.email, supplier=invitation.supplier
    )
    redeemed = [invitation]
    if invitation.email:
        redeemed += others.select_for_update(of=["self"]).select_related("customer")
        others.filter(pk__in=[one.pk for one in redeemed]).update(used_at=now)
    Access.objects.bulk_create(
        (
            Access(user=user, customer=one.customer, supplier_id=one.supplier_id, granted_at=now)
            for one in redeemed
        ),
        ignore_conflicts=True,
    )
    text = f"Kundenportal: Zugang {user.username} freigeschaltet"
    audit.record_many(user, [(one.customer, text) for one in redeemed])


def send_reset_links(typed: str, *, now: datetime) -> None:
    for user in named(typed).exclude(email=""):
        supplier = supplier_of_login(user)
        token = default_token_generator.make_token(user)
        uid = urlsafe_base64_encode(str(user.pk).encode())
        queue_mail(
            to=user.email,
            subject="Neues Passwort für das Kundenportal",
            body=mail.text_of(
                f"für den Benutzernamen {user.username} wählen Sie hier ein neues Passwort:\n"
                f"{mail.link('portal:reset-confirm', uid, token, supplier=supplier)}",
                "Der Link gilt einmal und nur kurze Zeit. Haben Sie ihn nicht angefordert, "
                "brauchen Sie nichts zu tun.",
                supplier=supplier,
            ),
            key=f"portal-reset:{user.pk}:{_stamp(user)}:{_slot(now)}",
            supplier=supplier,
            confidential=True,
        )


def ask_to_confirm(user: User, email: str, *, now: datetime) -> None:
    """An address can reset the password, so a mistyped one must not count."""
    supplier, email = supplier_of_login(user), email.lower()
    token = signing.dumps([user.pk, email, _stamp(user)], salt=_EMAIL_SALT)
    queue_mail(
        to=email,
        subject="Bitte bestätigen Sie Ihre E-Mail-Adresse",
        body=mail.text_of(
            "mit diesem Link bestätigen Sie Ihre E-Mail-Adresse für das Kundenportal:\n"
            f"{mail.link('portal:email-confirm', token, supplier=supplier)}",
            f"Er gilt {_EMAIL_LINK_LIFE.days} Tage. Haben Sie die Adresse nicht angegeben, "
            "brauchen Sie nichts zu tun.",
            supplier=supplier,
        ),
        key=f"portal-email:{user.pk}:{_stamp(user, email)}:{_slot(now)}",
        supplier=supplier,
        confidential=True,
    )


@transaction.atomic
def confirm_email(user: User, token: str) -> None:
    """Takes the signed-in user, so that a stranger who got the mail can do nothing with it."""
    try:
        pk, email, stamp = signing.loads(token, salt=_EMAIL_SALT, max_age=_EMAIL_LINK_LIFE)
    except signing.BadSignature:
        raise UnusableLink from None
    if (pk, stamp) != (user.pk, _stamp(user)):
        raise UnusableLink
    user.email = email
    user.save(update_fields=["email"])
    audit.record(user, user, "E-Mail-Adresse bestätigt")


def _stamp(user: User, more: str = "") -> str:
    """Changes with the password and the address."""
    return salted_hmac(_EMAIL_SALT, f"{user.password}{user.email}{more}").hexdigest()[:16]


def _slot(now: datetime) -> int:
    return int(now.timestamp()) // _SECONDS_BETWEEN_MAILS
