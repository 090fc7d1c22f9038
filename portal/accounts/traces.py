"""What a login has left in a customer's addresses, and taking it back with the access."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.db.models import Field

from core import audit, german
from core.display import shown
from core.models import Actor, Message
from core.outbox import operations as outbox
from customers.models import Customer
from customers.operations import lock_customer, save_customer
from portal.accounts.models import Access

_ADDRESS = ("street", "postcode", "city", "country")
_GROUPS = {
    "address": ("Anschrift", _ADDRESS),
    "invoice_address": ("Rechnungsanschrift", [f"invoice_{n}" for n in ("name", *_ADDRESS)]),
    "email": ("E-Mail-Adresse", ["email"]),
    "delivery": ("Zustellung", ["delivery", "email_consent_on"]),
    "phone": ("Telefon", ["phone"]),
}
_UNSAID = ("country", "invoice_country", "email_consent_on")


@dataclass(frozen=True)
class Trace:
    """Fields that belong together, and that nobody has changed since this login did."""

    key: str
    label: str
    now: Mapping[str, Any]
    before: Mapping[str, Any]

    def __str__(self) -> str:
        return f"{self.label}: {_in_words(self.now)} (vorher: {_in_words(self.before)})"


def traces_of(access: Access) -> list[Trace]:
    customer = access.customer
    if customer.erased_on:
        return []
    copies, found = list(customer.history.order_by("-history_id")), []
    for key, (label, names) in _GROUPS.items():
        now = before = {name: getattr(customer, name) for name in names}
        for copy, earlier in pairwise(copies):
            if any(getattr(copy, name) != getattr(earlier, name) for name in names):
                if copy.history_user_id != access.user_id:
                    break
                before = {name: getattr(earlier, name) for name in names}
        if before != now:
            found.append(Trace(key, label, now, before))
    return found


def take_back(access: Access, *, keep: Collection[str], actor: Actor) -> None:
    """Restores what stood before each trace whose key is not in `keep`. Mail that waits follows."""
    customer = access.customer
    lock_customer(customer)
    traces = [trace for trace in traces_of(access) if trace.key not in keep]
    if not traces:
        return
    mailbox = customer.email
    for trace in traces:
        for name, value in trace.before.items():
            setattr(customer, name, value)
    if not customer.email:
        customer.delivery = Customer.Delivery.POST
    customer._history_user = actor  # type: ignore[attr-defined]
    save_customer(customer)
    labels = german.listed(trace.label for trace in traces)
    audit.record(actor, customer, f"Mit dem {access} zurückgesetzt: {labels}")
    if mailbox != customer.email:
        _recall_mail(customer, mailbox, actor)


def _recall_mail(customer: Customer, mailbox: str, actor: Actor) -> None:
    mail = Message.objects.filter(
        customer_id=customer.pk, channel=Message.Channel.EMAIL, email=mailbox
    )
    for message in outbox.unsent(mail):
        if message.is_printable:
            outbox.send_by_post(message, actor=actor)
        else:
            outbox.withdraw(message, actor=actor)


def _in_words(values: Mapping[str, Any]) -> str:
    words = []
    for name, value in values.items():
        field = Customer._meta.get_field(name)
        assert isinstance(field, Field)
        words += [shown(value, field)] if value and name not in _UNSAID else []
    return ", ".join(words) or "keine"
