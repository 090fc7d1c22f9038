"""A customer's direct debit mandate."""

import uuid
from datetime import date

from django.db import transaction

from contracts.models import Contract
from core import audit
from core.errors import Refused
from core.models import User
from customers.delivery import send_letter
from customers.mandates import operations
from customers.mandates.queries import Payer, mandates_for
from customers.models import Mandate


def mandate_of(contract: Contract) -> Mandate | None:
    payer = Payer(contract.number, contract.customer_id, contract.supplier.pk)
    return mandates_for([payer]).get(contract.number)


@transaction.atomic
def give_mandate(
    contract: Contract,
    *,
    holder: str,
    iban: str,
    bic: str = "",
    for_all: bool,
    today: date,
    actor: User,
) -> Mandate:
    """The same holder's new account keeps the mandate, so that announced debits stay valid.

    The confirmation goes out the customer's usual way: refunds follow this account, and a change
    made with a stolen password should not go unnoticed.
    """
    old = mandate_of(contract)
    if old and old.holder == holder and not old.obstacle(today) and _covers(old, for_all):
        mandate = operations.change_account(old, iban=iban, bic=bic, holder=holder, actor=actor)
    else:
        new = operations.NewMandate(
            customer_id=contract.customer_id,
            supplier_id=contract.supplier.pk,
            holder=holder,
            iban=iban,
            bic=bic,
            signed_on=today,
            contract_numbers=() if for_all else (contract.number,),
        )
        mandate = operations.grant(new, today=today, actor=actor)
    audit.record(actor, mandate, f"Im Kundenportal erteilt für das Konto {mandate.masked_iban}")
    send_letter(
        contract,
        "portal/letters/mandate.html",
        {"mandate": mandate, "contract": contract, "day": today},
        customer=contract.customer,
        supplier=contract.supplier,
        key=f"portal-mandate:{uuid.uuid4().hex}",
        subject="Ihr SEPA-Lastschriftmandat",
        day=today,
        kind="mandate_confirmation",
        info=[("Kundennummer", contract.customer.number), ("Vertrag", contract.number)],
    )
    return mandate


def _covers(mandate: Mandate, for_all: bool) -> bool:
    """Whether the mandate is for just the contracts that the customer means."""
    if for_all:
        others = Mandate.objects.filter(customer=mandate.customer_id, supplier=mandate.supplier_id)
        others = others.exclude(pk=mandate.pk).exclude(state=Mandate.State.REVOKED)
        return mandate.covers_all and not others.exists()
    return not mandate.covers_all and mandate.coverage.count() == 1


def revoke_mandate(contract: Contract, *, today: date, actor: User) -> None:
    if (mandate := mandate_of(contract)) is None:
        raise Refused("Für diesen Vertrag gibt es kein Lastschriftmandat.")
    on = max(today, mandate.signed_on)
    operations.revoke(mandate, on=on, reason="Im Kundenportal widerrufen", actor=actor)
