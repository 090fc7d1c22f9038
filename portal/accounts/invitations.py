"""What staff do: invite, and take an invitation or an access back."""

from collections.abc import Collection
from datetime import date, datetime, timedelta

from django.db import models, transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from billing.instalments.queries import running
from contracts.models import Contract
from core import audit, documents, german, pdf
from core.errors import Refused
from core.letters import render_letter
from core.models import Actor, Message
from core.outbox.operations import queue_mail, supersede
from customers.delivery import deliver
from customers.models import Customer
from networks.models import Supplier
from portal.accounts import codes, mail, traces
from portal.accounts.models import Access, Invitation

EMAIL_LIFE = timedelta(days=14)
LETTER_LIFE = timedelta(days=60)

_SUBJECT = "Ihr Zugang zum Kundenportal"


class Way(models.TextChoices):
    BEST = "best", "Per E-Mail, wo eine Adresse bekannt ist, sonst per Brief"
    EMAIL = "email", "Nur Kunden mit E-Mail-Adresse"
    LETTER = "letter", "Alle per Brief"


@transaction.atomic
def invite(
    customer: Customer, supplier: Supplier, *, email: str = "", now: datetime, actor: Actor
) -> Invitation:
    """Without `email`, by letter. It replaces an open invitation that went the same way."""
    if not customer.suppliers.filter(pk=supplier.pk).exists():
        raise Refused(f"{customer} ist nicht Kunde von {supplier}.", field="supplier")
    email, code = email.lower(), codes.new_code()
    for earlier in customer.invitations.filter(supplier=supplier, email=email):
        _void(earlier, now)
    invitation = Invitation.objects.create(
        customer=customer,
        supplier=supplier,
        email=email,
        digest=codes.digest_of(code),
        created_at=now,
        expires_at=now + (EMAIL_LIFE if email else LETTER_LIFE),
    )
    (_send_mail if email else _send_letter)(invitation, code)
    audit.record(actor, customer, f"Kundenportal: {invitation}")
    return invitation


def uninvited(
    supplier: Supplier, *, way: str, now: datetime, network_id: int | None = None
) -> QuerySet[Customer]:
    """Customers with a running contract, and neither an access nor an open invitation."""
    contracts = Contract.objects.filter(
        running(timezone.localdate(now)), supply_point__network__supplier=supplier
    )
    if network_id:
        contracts = contracts.filter(supply_point__network=network_id)
    theirs = {"customer": OuterRef("pk"), "supplier": supplier}
    customers = Customer.objects.filter(
        ~Exists(Access.objects.filter(**theirs)),
        ~Exists(Invitation.objects.usable(now).filter(**theirs)),
        pk__in=contracts.values("customer"),
        estate=None,
    )
    return customers.exclude(email="") if way == Way.EMAIL else customers


@transaction.atomic
def revoke_invitation(invitation: Invitation, *, now: datetime, actor: Actor) -> None:
    if not _void(invitation, now):
        raise Refused("Diese Einladung ist schon eingelöst, abgelaufen oder zurückgezogen.")
    audit.record(actor, invitation.customer, f"Kundenportal: {invitation} zurückgezogen")


@transaction.atomic
def revoke_access(access: Access, *, actor: Actor, keep: Collection[str] = ()) -> None:
    """Takes effect with the login's next page. Its other customers stay.

    The addresses that it set go with it, but for the traces named in `keep`.
    """
    traces.take_back(access, keep=keep, actor=actor)
    audit.record(actor, access.customer, f"Kundenportal: {access} entzogen")
    access.delete()


def _void(invitation: Invitation, now: datetime) -> bool:
    supersede(Message.objects.filter(key=invitation.message_key), "Die Einladung gilt nicht mehr.")
    return bool(Invitation.objects.usable(now).filter(pk=invitation.pk).update(revoked_at=now))


def _last_day(invitation: Invitation) -> date:
    """The last day on which the code works from morning to night."""
    return timezone.localdate(invitation.expires_at) - timedelta(days=1)


def _send_mail(invitation: Invitation, code: str) -> None:
    customer, supplier = invitation.customer, invitation.supplier
    queue_mail(
        to=invitation.email,
        subject=_SUBJECT,
        body=mail.text_of(
            f"wir laden Sie in das Kundenportal für {customer.name} (Kundennummer "
            f"{customer.number}) ein. Dort sehen Sie Verträge, Verbrauch und Rechnungen, melden "
            "Zählerstände und ändern den Abschlag.",
            f"Hier schalten Sie den Zugang frei:\n"
            f"{mail.link('portal:activate', supplier=supplier, code=code)}",
            f"Ihr Freischaltcode: {code}\nEr gilt einmal, bis zum "
            f"{german.day(_last_day(invitation))}. Haben Sie mehrere Einladungen von uns an diese "
            "Adresse erhalten, schaltet jede davon alle frei.",
            supplier=supplier,
        ),
        key=invitation.message_key,
        supplier=supplier,
        confidential=True,
    )


def _send_letter(invitation: Invitation, code: str) -> None:
    customer, supplier = invitation.customer, invitation.supplier
    content = render_letter(
        "portal/letters/invitation.html",
        {
            "code": code,
            "address": mail.link("portal:activate", supplier=None),
            "qr_code": pdf.qr_code(mail.link("portal:activate", supplier=supplier, code=code)),
            "last_day": _last_day(invitation),
        },
        letterhead=supplier.letterhead(),
        recipient=customer.recipient(),
        subject=_SUBJECT,
        day=timezone.localdate(invitation.created_at),
        info=[("Kundennummer", customer.number)],
    )
    # Filed with the invitation and not for the customer, or one login could read another's code.
    letter = documents.store(
        invitation,
        content=content,
        filename=f"Kundenportal {customer.number}.pdf",
        title=_SUBJECT,
        kind="portal_invitation",
    )
    key = invitation.message_key
    deliver(customer, letter, supplier=supplier, key=key, subject=_SUBJECT, by_post=True)
