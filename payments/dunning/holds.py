"""Disputes (AVBFernwärmeV § 30) and payment plans."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account.ledger import lock
from billing.account.letters import write_to
from billing.account.models import Entry, OpenItem
from billing.account.payments import check_amount
from contracts.models import Contract
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from payments.dunning.models import Hold
from payments.dunning.queries import RATE_GRACE, without_holds

_MOST_RATES = 60


@transaction.atomic
def record_dispute(
    contract: Contract,
    claims: Sequence[Entry],
    *,
    reason: str,
    until: date | None,
    today: date,
    actor: Actor,
) -> Hold:
    if until and until < today:
        raise Refused("Das Ende liegt in der Vergangenheit.", field="until")
    hold = Hold(contract=contract, kind=Hold.Kind.DISPUTE, reason=reason, start=today, until=until)
    return _place(hold, _free_items(contract, claims, today), actor)


@transaction.atomic
def agree_payment_plan(
    contract: Contract,
    claims: Sequence[Entry],
    *,
    rate: Decimal,
    first_due: date,
    today: date,
    actor: Actor,
) -> Hold:
    """The hold ends by itself a week after the last rate."""
    check_amount(rate)
    if first_due < today:
        raise Refused("Die erste Rate liegt in der Vergangenheit.", field="first_due")
    items = _free_items(contract, claims, today)
    hold = Hold(
        contract=contract, kind=Hold.Kind.PAYMENT_PLAN, start=today, rate=rate, first_due=first_due
    )
    hold.total = _sum(items)
    if hold.total > rate * _MOST_RATES:
        raise Refused(
            f"So sind {german.euro(hold.total)} nicht in {_MOST_RATES} Monaten bezahlt.",
            field="rate",
        )
    hold.until = hold.rates[-1][0] + RATE_GRACE
    _place(hold, items, actor)
    write_to(
        contract,
        "payments/dunning/payment_plan.html",
        {"hold": hold, "items": items},
        key=f"payment-plan:{hold.pk}",
        subject="Ihr Ratenplan",
        day=today,
        kind="payment_plan",
    )
    return hold


@transaction.atomic
def lift(hold: Hold, *, today: date, actor: Actor) -> None:
    if Hold.objects.filter(pk=hold.pk, lifted_on__isnull=True).update(lifted_on=today):
        audit.record(actor, hold, "Aufgehoben")


def _free_items(contract: Contract, claims: Sequence[Entry], today: date) -> list[OpenItem]:
    lock([contract.pk])
    chosen = OpenItem.objects.claims().filter(contract=contract, entry__in=claims)
    items = list(without_holds(chosen, today).select_related("entry").order_by("due_date", "pk"))
    if not items or len(items) < len(claims):
        raise Refused("Bitte wählen Sie offene Forderungen ohne Mahnsperre.", field="claims")
    return items


def _sum(items: Sequence[OpenItem]) -> Decimal:
    return sum((item.amount for item in items), ZERO)


def _place(hold: Hold, items: Sequence[OpenItem], actor: Actor) -> Hold:
    hold.total = _sum(items)
    hold.save()
    hold.claims.add(*(item.entry for item in items))
    audit.record(actor, hold, "Angelegt")
    return hold
