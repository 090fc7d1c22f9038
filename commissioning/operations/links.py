"""Links that let applicants and installers into one case."""

from datetime import date, timedelta

from django.db import transaction

from commissioning.models import AccessLink, Case
from commissioning.operations import mail
from commissioning.operations.progress import lock
from commissioning.queries.links import address_of
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.tokens import digest_of, new_token
from networks.models import Network

DRAFT_LIFE = timedelta(days=30)
INSTALLER_LIFE = timedelta(days=90)
LONGEST_LIFE = timedelta(days=365)


@transaction.atomic
def issue_link(
    case: Case, *, role: str, name: str, email: str, valid_until: date, today: date, actor: Actor
) -> str:
    """Returns the token. Apart from the e-mail, this is the only time that it is known."""
    lock(case)
    if not today <= valid_until <= today + LONGEST_LIFE:
        raise Refused("Ein Link gilt ab heute und höchstens ein Jahr.", field="valid_until")
    token = new_token()
    link = case.links.create(
        role=role, name=name, email=email, valid_until=valid_until, token_hash=digest_of(token)
    )
    audit.record(actor, case, f"Zugangslink für {link} bis {german.day(valid_until)} vergeben")
    if email:
        text = (
            "über diesen Link sehen Sie den Stand des Anschlusses und reichen die Formulare ein:"
            f"\n\n{address_of(token)}\n\n"
            f"Er gilt bis zum {german.day(valid_until)}. Bitte geben Sie ihn nicht weiter."
        )
        mail.send_link(case, email, "Ihr Zugang zum Wärmeanschluss", text)
    return token


@transaction.atomic
def revoke_link(link: AccessLink, *, today: date, actor: Actor) -> None:
    if AccessLink.objects.filter(pk=link.pk, revoked_on=None).update(revoked_on=today):
        audit.record(actor, link.case, f"Zugangslink für {link} gesperrt")


@transaction.atomic
def start_request(network: Network, token: str, *, today: date) -> AccessLink:
    """The same token again, as after a double click, continues the same draft."""
    Network.objects.select_for_update(no_key=True).get(pk=network.pk)
    if link := AccessLink.objects.filter(token_hash=digest_of(token)).first():
        return link
    return Case.objects.create(network=network).links.create(
        role=AccessLink.Role.APPLICANT, valid_until=today + DRAFT_LIFE, token_hash=digest_of(token)
    )


@transaction.atomic
def mail_own_link(link: AccessLink, token: str, email: str) -> None:
    """Once per draft, and once more if the request is handed in under another address."""
    link.refresh_from_db()
    if not email or email == link.email or (link.email and not link.case.number):
        return
    link.email = email
    link.save()
    text = (
        "über diesen Link kommen Sie zu Ihrem Antrag auf einen Wärmeanschluss zurück:"
        f"\n\n{address_of(token)}\n\n"
        "Bitte bewahren Sie ihn auf. Wenn Sie keinen Antrag begonnen haben, brauchen Sie nichts "
        "zu tun."
    )
    mail.send_link(link.case, email, "Ihr Link zum Antrag", text)
