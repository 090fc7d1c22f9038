"""Letters about a contract's account."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.account import deposits, operations
from billing.account.dues import dues_of
from billing.account.models import Entry
from contracts.models import Contract
from core import audit, german
from core.models import Actor, Document
from core.money import ZERO, vat_within
from customers.delivery import send_letter


@dataclass(frozen=True, slots=True)
class Demand:
    """What a letter about new claims asks for."""

    whole: Decimal
    to_pay: Decimal
    deferred: Decimal
    due: date

    @property
    def set_off(self) -> Decimal:
        return self.whole - self.to_pay - self.deferred


def demand_for(entries: Sequence[Entry]) -> Demand:
    """For entries of one contract that were just booked."""
    ids = {entry.pk for entry in entries}
    dues = dues_of(entries[0].contract_id, entries[0].date)
    claims = [claim for claim in dues.claims if claim.id in ids]
    return Demand(
        whole=sum((entry.amount for entry in entries), ZERO),
        to_pay=sum((claim.payable for claim in claims), ZERO),
        deferred=sum((claim.deferred for claim in claims), ZERO),
        due=entries[0].due_date,
    )


def write_to(
    contract: Contract,
    template: str,
    context: Mapping[str, Any],
    *,
    key: str,
    subject: str,
    day: date,
    kind: str,
    by_post: bool = False,
    text: str = "",
    transfer: str = "",
) -> Document:
    """Stores the letter with the contract and delivers it, once per key."""
    supplier = contract.supply_point.network.supplier
    return send_letter(
        contract,
        template,
        {"contract": contract, "supplier": supplier, **context},
        customer=contract.customer,
        supplier=supplier,
        key=key,
        subject=subject,
        day=day,
        kind=kind,
        info=[("Kundennummer", contract.customer.number), ("Vertrag", contract.number)],
        by_post=by_post,
        text=text,
        transfer=transfer,
    )


@transaction.atomic
def demand_prepayment(
    contract: Contract, *, amount: Decimal, due: date, reason: str, today: date, actor: Actor
) -> Entry:
    entry = operations.book_prepayment(contract, amount=amount, due=due, today=today, actor=actor)
    vat = vat_within(amount, entry.vat_rate or ZERO)
    _demand(entry, "prepayment", {"reason": reason, "vat": vat, "net": amount - vat}, actor)
    return entry


@transaction.atomic
def demand_deposit(
    contract: Contract, *, amount: Decimal, due: date, reason: str, today: date, actor: Actor
) -> Entry:
    entry = deposits.book_demand(contract, amount=amount, due=due, today=today, actor=actor)
    _demand(entry, "deposit", {"reason": reason}, actor)
    return entry


def _demand(entry: Entry, kind: str, context: Mapping[str, Any], actor: Actor) -> None:
    write_to(
        entry.contract,
        f"billing/account/{kind}_letter.html",
        {"entry": entry, "demand": demand_for([entry]), **context},
        key=f"{kind}:{entry.pk}",
        subject=f"Anforderung einer {entry.text}",
        day=entry.date,
        kind=kind,
    )
    text = f"{entry.text} von {german.euro(entry.amount)} verlangt: {context['reason']}"
    audit.record(actor, entry.contract, text)
