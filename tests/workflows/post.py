"""What leaves the house, as the tests of deaths, moves and insolvencies look at it."""

from datetime import date

from billing.account.letters import write_to
from core import documents, pdf, registry
from core.models import Message


def write(contract, key, *, day=date(2025, 3, 10), **options):
    """Some letter about the contract. Returns its message."""
    template, context = "workflows/interruptions/letter.html", {"text": "ein Hinweis."}
    write_to(contract, template, context, key=key, subject=key, day=day, kind="note", **options)
    return Message.objects.get(key=key)


def going_out():
    """Where each waiting message goes: a mailbox, or the lines of the address window."""
    waiting = Message.objects.filter(state="waiting")
    return {message.key: message.email or message.address.splitlines() for message in waiting}


def text_of(key):
    return pdf.text(documents.read(Message.objects.get(key=key).document))


def tasks(user, today):
    return {item.text: item.url for find in registry.worklist for item in find(user, today)}
