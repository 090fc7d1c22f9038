"""Credit that moves from one contract's account to another's. No money passes the bank."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account.ledger import Ledger
from billing.account.models import Entry
from billing.account.payments import check_amount
from contracts.models import Contract
from core import audit, german
from core.errors import Refused
from core.models import Actor

_KEY = "transfer:"
"""With the id of the entry that gives the credit up, the key of the one that receives it."""


@transaction.atomic
def transfer_credit(
    source: Contract, target: Contract, *, amount: Decimal, reason: str, today: date, actor: Actor
) -> Entry:
    """Books the amount out of `source`'s credit and into `target`. Returns the target's entry."""
    check_amount(amount)
    if target.pk == source.pk:
        raise Refused("Bitte wählen Sie einen anderen Vertrag.", field="target")
    if not target.is_concluded or target.supplier != source.supplier:
        raise Refused(
            f"Der {target} ist noch nicht unterschrieben oder gehört zu einem anderen Versorger.",
            field="target",
        )
    ledger = Ledger([source.pk, target.pk], actor).at(today)
    credits = sorted(ledger.credits(source.pk), key=lambda credit: not credit.to_refund)
    [given] = ledger.post([_entry(source, amount, f"Umbuchung auf den {target} ({reason})", today)])
    for credit in credits:
        ledger.pay(credit, [given])
    if given.amount:
        held = german.euro(amount - given.amount)
        raise Refused(f"Das Guthaben beträgt nur {held}.", field="amount")
    received = _entry(target, -amount, f"Umbuchung vom {source} ({reason})", today)
    received.key = f"{_KEY}{given.id}"
    ledger.post([received])
    ledger.settle()
    text = f"{german.euro(amount)} vom {source} auf den {target} umgebucht: {reason}"
    audit.record_many(actor, [(source, text), (target, text)])
    return received


def _entry(contract: Contract, amount: Decimal, text: str, day: date) -> Entry:
    return Entry(contract=contract, kind=Entry.Kind.TRANSFER, amount=amount, date=day, text=text)


def other_side(entry: Entry) -> Entry | None:
    """The standing entry on the other account, for one side of a transfer."""
    if entry.kind != Entry.Kind.TRANSFER:
        return None
    standing = Entry.objects.standing()
    if entry.key:
        return standing.filter(pk=int(entry.key.removeprefix(_KEY))).first()
    return standing.filter(key=f"{_KEY}{entry.pk}").first()
