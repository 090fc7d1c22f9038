"""The daily digest and the calendar's token."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction

from contracts.models import Deadline, LeadTime, Subscription
from contracts.queries.deadlines import pressing
from core import audit, german
from core.access import visible
from core.errors import Refused
from core.models import User
from core.outbox.operations import queue_mail
from core.rights import Right
from core.tokens import digest_of, new_token

_LISTED = 50


@transaction.atomic
def issue_token(user: User) -> str:
    """The previous token stops working."""
    token = new_token()
    Subscription.objects.update_or_create(user=user, defaults={"token_hash": digest_of(token)})
    audit.record(user, user, "Kalenderlink erzeugt")
    return token


@transaction.atomic
def revoke_token(user: User) -> None:
    Subscription.objects.filter(user=user).update(token_hash="")
    audit.record(user, user, "Kalenderlink widerrufen")


def holder_of(token: str) -> User | None:
    user = User.objects.filter(deadline_subscription__token_hash=digest_of(token)).first()
    return user if user and user.is_active and user.may(Right.VIEW) else None


def set_digest(user: User, *, wanted: bool) -> None:
    if wanted and not user.email:
        raise Refused("Für Ihr Benutzerkonto ist keine E-Mail-Adresse hinterlegt.")
    Subscription.objects.update_or_create(user=user, defaults={"digest": wanted})


@transaction.atomic
def set_lead_times(days: Mapping[str, int], *, actor: User) -> None:
    for kind, count in days.items():
        LeadTime.objects.update_or_create(kind=kind, defaults={"days": count})
    audit.record(actor, None, "Vorlaufzeiten der Fristen geändert")


def send_digests(today: date) -> int:
    """One mail a day for each subscriber who has something pressing."""
    subscribers = User.objects.filter(deadline_subscription__digest=True, is_active=True)
    sent = 0
    for user in subscribers.exclude(email=""):
        deadlines = visible(pressing(today), user)
        if user.may(Right.VIEW) and (count := deadlines.count()):
            shown = deadlines.select_related("contract__customer")[:_LISTED]
            paragraphs = [_paragraph(deadline, today) for deadline in shown]
            if count > _LISTED:
                paragraphs.append(
                    f"Die übrigen {german.number(count - _LISTED)} stehen in der Fristenliste."
                )
            queue_mail(
                to=user.email,
                subject=f"{german.counted(count, 'Frist', 'Fristen')} am {german.day(today)}",
                body="\n\n".join(["Guten Tag,", "diese Vertragsfristen stehen an:", *paragraphs]),
                key=f"deadline-digest:{user.pk}:{today}",
                confidential=True,  # it spans suppliers, so not everyone at the outbox may read it
            )
            sent += 1
    return sent


def _paragraph(deadline: Deadline, today: date) -> str:
    late = " (überfällig)" if deadline.due_on < today else ""
    contract = deadline.contract
    return f"{deadline}{late}\n{contract}, {contract.customer}\n{deadline.explanation}"
