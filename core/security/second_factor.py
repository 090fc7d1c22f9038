"""An authenticator app's codes (RFC 6238), and recovery codes for a lost phone."""

import hashlib
import secrets
from datetime import datetime

from django.db import transaction
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import audit
from core.errors import Refused
from core.models import Actor, User
from core.rights import Role
from core.security.throttling import Limit, counting_failures

_RECOVERY_CODES = 10
_UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


class WrongCode(Refused):
    def __init__(self) -> None:
        super().__init__(
            "Der Code stimmt nicht oder wurde schon benutzt. Warten Sie auf den nächsten Code, "
            "und prüfen Sie die Uhrzeit Ihres Telefons.",
            field="code",
        )


def _plain(code: str) -> str:
    return "".join(code.split()).replace("-", "").lower()


def _digest(code: str) -> str:
    """What is stored of a recovery code, cut to the length of django-otp's column."""
    return hashlib.sha256(_plain(code).encode()).hexdigest()[:16]


def verify(user: User, code: str, *, now: datetime) -> None:
    """Takes the app's code or a recovery code, each once. Call it outside a transaction."""
    with counting_failures(Limit(f"code of {user.pk}", 5), now=now), transaction.atomic():
        app = TOTPDevice.objects.select_for_update().filter(user=user).first()
        if app and app.verify_token(_plain(code)):
            return
        sheet = StaticDevice.objects.select_for_update().filter(user=user).first()
        if not (sheet and sheet.verify_token(_digest(code))):
            raise WrongCode
        audit.record(user, user, "Wiederherstellungscode benutzt")


@transaction.atomic
def set_up(user: User, *, key: str, code: str, now: datetime) -> list[str]:
    """`code` proves that the app has the key. Returns the recovery codes."""
    if User.objects.select_for_update().get(pk=user.pk).second_factor_since:
        raise Refused("Der zweite Faktor ist schon eingerichtet.")
    if not TOTPDevice.objects.create(user=user, name="App", key=key).verify_token(_plain(code)):
        raise WrongCode
    user.second_factor_since = now
    user.save(update_fields=["second_factor_since"])
    audit.record(user, user, "Zweiten Faktor eingerichtet")
    return renew_recovery_codes(user)


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    codes = [
        "-".join("".join(secrets.choice(_UNMISTAKABLE) for _ in range(4)) for _ in range(3))
        for _ in range(_RECOVERY_CODES)
    ]
    StaticDevice.objects.filter(user=user).delete()
    sheet = StaticDevice.objects.create(user=user, name="Wiederherstellungscodes")
    StaticToken.objects.bulk_create(StaticToken(device=sheet, token=_digest(c)) for c in codes)
    audit.record(user, user, "Neue Wiederherstellungscodes erzeugt")
    return codes


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


@transaction.atomic
def reset(user: User, *, actor: Actor) -> None:
    """Also ends every session that the old factor opened."""
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()
    user.second_factor_since = None
    user.save(update_fields=["second_factor_since"])
    audit.record(actor, user, "Zweiten Faktor zurückgesetzt")


@transaction.atomic
def require_of_all_staff(*, actor: Actor) -> None:
    User.objects.exclude(role=Role.CUSTOMER).update(second_factor_required=True)
    audit.record(actor, None, "Zweiten Faktor von allen Mitarbeitenden verlangt")
