"""Telling customers of an interruption or that it is off: one message for all their houses."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db.models import Q
from django.template.loader import render_to_string

from core.letters import salutation
from core.models import Message
from core.outbox.operations import Outgoing, queue
from customers.delivery import send_letter
from customers.models import Customer
from workflows.interruptions import queries
from workflows.interruptions.models import Interruption

State = Interruption.State

HAS_MAILBOX = Q(customer__estate=None, customer__email__gt="") | Q(customer__estate__email__gt="")
"""Contracts whose customer an e-mail can reach, whichever way their invoices go."""


def untold(interruption: Interruption) -> list[int]:
    """The ids of the customers who have yet to hear of its present state."""
    if interruption.is_called_off:
        announcements = queries.messages_of(interruption, State.ANNOUNCED)
        keys = announcements.exclude(state=Message.State.WITHDRAWN).values_list("key", flat=True)
        due = set(map(_customer_id, keys))
    else:
        contracts = queries.contracts_affected(interruption)
        if interruption.is_too_short_for_letters:
            contracts = contracts.filter(HAS_MAILBOX)
        due = set(contracts.values_list("customer", flat=True))
    told = queries.messages_of(interruption, interruption.state).values_list("key", flat=True)
    return sorted(due - set(map(_customer_id, told)))


def _customer_id(key: str) -> int:
    return int(key.rpartition(":")[2])


def tell(interruption: Interruption, customer_ids: Sequence[int], today: date) -> None:
    """By e-mail where the customer chose that or the matter cannot wait, else by letter."""
    supplier = interruption.network.supplier
    subject = f"{'Entfällt: ' * interruption.is_called_off}{interruption} (Fernwärme)"
    affected = defaultdict(list)
    contracts = queries.contracts_affected(interruption).filter(customer__in=customer_ids)
    for contract in contracts.select_related("supply_point"):
        affected[contract.customer_id].append(contract)
    mails = []
    for customer in Customer.objects.filter(pk__in=customer_ids):
        key = f"{interruption.key_prefix(interruption.state)}{customer.pk}"
        own = affected[customer.pk]
        context = {"interruption": interruption, "places": [c.supply_point.address for c in own]}
        text = render_to_string("workflows/interruptions/notice.txt", context).strip()
        post = customer.recipient()
        if customer.gets_email or (interruption.unplanned and post.email):
            closing = f"Mit freundlichen Grüßen\n{supplier.name}\n"
            mails.append(
                Outgoing(
                    key=key,
                    subject=subject,
                    body="\n\n".join([salutation(post), text, closing]),
                    email=post.email,
                    recipient=post.name,
                    customer_id=customer.pk,
                    supplier_id=supplier.pk,
                )
            )
        elif _stands(interruption):
            send_letter(
                own[0] if own else customer,
                "workflows/interruptions/letter.html",
                {"text": text},
                customer=customer,
                supplier=supplier,
                key=key,
                subject=subject,
                day=today,
                kind="interruption",
                info=[("Kundennummer", customer.number)],
            )
    if _stands(interruption):
        queue(mails)


def _stands(interruption: Interruption) -> bool:
    """Letters take a while, and staff may have called it off meanwhile."""
    return Interruption.objects.filter(pk=interruption.pk, state=interruption.state).exists()
