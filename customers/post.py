"""The gate before the outbox: nothing goes to a dead person, or to a house that was left.

A document is written once, with its address. If that no longer holds, the document goes out behind
a cover letter.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils import timezone

from core import documents, pdf, registry
from core.errors import Refused
from core.letters import render_letter
from core.models import Message
from core.outbox import operations as outbox
from core.streets import place_key
from customers import queries
from customers.models import Customer, Estate

TIME_TO_ANSWER = timedelta(days=21)
"""For papers that waited: a week in the post, and two to pay (AVBFernwärmeV § 27 (1))."""

mailboxes: registry.Hooks[Callable[[Collection[str]], Iterable[tuple[str, int]]]] = registry.Hooks()
"""Gives, for e-mail addresses in lower case, the ids of further customers who use each."""

_DEAD = "Der Kunde ist verstorben. Die Nachricht wartet, bis Erben erfasst sind."
_LEFT = "Der Kunde ist ausgezogen. Der Brief wartet auf seine neue Anschrift."
_PERSONAL = "Die Nachricht galt dem Kunden selbst und wird nicht weitergeleitet."
# Reminders, and what a halted mandate has made untrue, go to no heir and no administrator.
_PERSONAL_KEYS = ("dunning:", "debit_notice:", "debit_return:")


def gate(messages: Sequence[Message]) -> None:
    """Holds, releases, withdraws or readdresses each message. The outbox saves them."""
    _find_the_dead([message for message in messages if message.customer_id is None])
    if ids := {message.customer_id for message in messages} - {None}:
        customers = Customer.objects.select_related("estate").in_bulk(ids)
        for message in messages:
            if customer := customers.get(message.customer_id):
                _route(message, customer)


@transaction.atomic
def review_post(customer: Customer, *, today: date) -> None:
    """Passes what waits for the customer through the gate again, after a change of addressee."""
    post = customer.recipient()
    if customer.left_place and customer.left_place != place_key(post.street, post.postcode):
        customer.left_place = ""
        Customer.objects.filter(pk=customer.pk).update(left_place="")
    own = Message.objects.filter(customer_id=customer.pk)
    papers_wait = own.filter(state=Message.State.HELD).exclude(document=None).exists()
    if papers_wait and not queries.unreachable().filter(pk=customer.pk).exists():
        give_time(customer, until=today + TIME_TO_ANSWER)
    if customer.estate_id:
        own |= Message.objects.filter(customer_id=None, channel=Message.Channel.EMAIL)
    outbox.pass_gates_again(own)


def review_all_post() -> None:
    """Catches a message that was queued while its customer's record was being changed."""
    affected = Customer.objects.filter(Q(estate__isnull=False) | Q(left_place__gt=""))
    messages = Message.objects.filter(
        Q(customer_id__in=affected.values("pk")) | Q(state=Message.State.HELD)
    )
    outbox.pass_gates_again(messages)


def give_time(customer: Customer, *, until: date) -> None:
    """Keeps the customer out of dunning until that day at least."""
    customer.no_dunning_until = max(until, customer.no_dunning_until or until)
    Customer.objects.filter(pk=customer.pk).update(no_dunning_until=customer.no_dunning_until)


def _find_the_dead(messages: Sequence[Message]) -> None:
    """Ties a mail that names no customer to a dead one, if only the dead use its address."""
    addresses = {message.email.lower() for message in messages} - {""}
    deaths = Estate.objects.filter(kind=Estate.Kind.DEATH)
    if not addresses or not deaths.exists():
        return
    customers = Customer.objects.annotate(mailbox=Lower("email")).filter(mailbox__in=addresses)
    users = defaultdict(set)
    for found in (customers.values_list("mailbox", "pk"), *(f(addresses) for f in mailboxes)):
        for address, customer_id in found:
            users[address].add(customer_id)
    deaths = deaths.filter(customer__in=set().union(*users.values()))
    dead = set(deaths.values_list("customer", flat=True))
    for message in messages:
        if (own := users.get(message.email.lower())) and own <= dead:
            message.customer_id = min(own)


def _route(message: Message, customer: Customer) -> None:
    estate, post = customer.estate, customer.recipient()
    if estate and not estate.name:
        return message.hold(_DEAD)
    to_other_mailbox = message.email.lower() != post.email.lower()
    if message.document_id is None:
        if estate and to_other_mailbox and customer.estates.filter(kind=Estate.Kind.DEATH).exists():
            return message.drop(_PERSONAL)
        return message.release()
    # A message from an earlier version does not say how its document is addressed.
    outdated = message.address != post.window if message.address else bool(estate)
    if estate and outdated and _is_personal(message):
        return message.drop(_PERSONAL)
    if message.channel == Message.Channel.EMAIL:
        if not (to_other_mailbox and (estate or outdated) and message.is_printable):
            return message.release()
        message.channel, message.email, message.body = Message.Channel.PRINT, "", ""
        message.state, message.error, message.next_attempt_at = Message.State.WAITING, "", None
    if customer.left_place:
        return message.hold(_LEFT)
    message.release()
    if outdated:
        try:
            _add_cover(message, customer)
        except Refused as refusal:  # a damaged file must not stop the change of address
            message.hold(refusal.message)
    return None


def _is_personal(message: Message) -> bool:
    assert message.document
    return message.key.startswith(_PERSONAL_KEYS) or message.document.kind == "portal_invitation"


def _add_cover(message: Message, customer: Customer) -> None:
    enclosure, post, today = (
        message.enclosure or message.document,
        customer.recipient(),
        timezone.localdate(),
    )
    assert enclosure and enclosure.owner and message.supplier
    until = customer.no_dunning_until
    cover = render_letter(
        "customers/letters/cover.html",
        {
            "customer": customer,
            "estate": customer.estate,
            "enclosure": message.subject,
            "pay_by": until if until and until > today else None,
        },
        letterhead=message.supplier.letterhead(),
        recipient=post,
        subject="Weitergeleitetes Schreiben",
        day=today,
        info=[("Kundennummer", customer.number)],
    )
    message.document = documents.store(
        enclosure.owner,
        content=pdf.merge([cover, documents.read(enclosure)]),
        filename=enclosure.filename,
        title=f"Mit Begleitschreiben: {enclosure.title}",
        kind="forwarded",
    )
    message.enclosure, message.address, message.recipient = enclosure, post.window, post.name[:200]
