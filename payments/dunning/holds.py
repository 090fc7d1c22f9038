"""Disputes (AVBFernwärmeV § 30), payment plans, and the claims from before an insolvency."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from billing.account.deferrals import Inheritance
from billing.account.dues import dues_of
from billing.account.ledger import Ledger, lock
from billing.account.letters import write_to
from billing.account.models import Entry, OpenItem
from billing.account.payments import check_amount
from contracts.models import Contract
from core import audit, german
from core.errors import Refused
from core.fields import total
from core.models import Actor
from core.money import ZERO
from core.outbox.models import Message
from core.outbox.operations import supersede
from payments.dunning import rules
from payments.dunning.corrections import withdraw_demands
from payments.dunning.models import Hold
from payments.dunning.queries import RATE_GRACE, unheld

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
    amount: Decimal | None = None,
) -> Hold:
    """`amount` is the disputed part, if the customer does not dispute all of the claims."""
    if until and until < today:
        raise Refused("Das Ende liegt in der Vergangenheit.", field="until")
    hold = Hold(contract=contract, kind=Hold.Kind.DISPUTE, reason=reason, start=today, until=until)
    items = _free_items(contract, claims, today)
    hold.total = sum(items.values(), ZERO)
    if amount is not None:
        check_amount(amount)
        if amount > hold.total:
            raise Refused(f"Offen sind nur {german.euro(hold.total)}.", field="amount")
        hold.total = amount
    return _place(hold, items, actor)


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
    hold.total = sum(items.values(), ZERO)
    if hold.total > rate * _MOST_RATES:
        raise Refused(
            f"So sind {german.euro(hold.total)} nicht in {_MOST_RATES} Monaten bezahlt.",
            field="rate",
        )
    hold.until = hold.rates[-1][0] + RATE_GRACE
    _place(hold, items, actor)
    rows = [(item.entry.text, amount) for item, amount in items.items()]
    _confirm_plan(hold, rows, key=f"payment-plan:{hold.pk}", day=today)
    return hold


def _confirm_plan(hold: Hold, rows: Sequence[tuple[str, Decimal]], *, key: str, day: date) -> None:
    """Lists the rates that are still to pay on these claims."""
    owed = sum((amount for _, amount in rows), ZERO)
    context = {"hold": hold, "rows": rows, "total": owed, "rates": rules.rest(hold.rates, owed)}
    context["is_changed"] = key != f"payment-plan:{hold.pk}"
    _withdraw_letters(hold, "Der Ratenplan hat sich geändert.")
    write_to(
        hold.contract,
        "payments/dunning/payment_plan.html",
        context,
        key=key,
        subject="Ihr Ratenplan",
        day=day,
        kind="payment_plan",
    )


def _withdraw_letters(hold: Hold, reason: str) -> None:
    key = f"payment-plan:{hold.pk}"
    supersede(Message.objects.filter(Q(key=key) | Q(key__startswith=f"{key}:")), reason)


@transaction.atomic
def hold_for_insolvency(
    contract: Contract, *, opened_on: date, reference: str, today: date, actor: Actor
) -> Hold:
    """Holds every claim for the days before the opening (InsO §§ 38, 87).

    Paid ones are among them, since a payment can come back. Later invoices for those days join.
    """
    lock([contract.pk])
    asked = set(contract.open_items.values_list("pk", flat=True))
    withdraw_demands(asked, "Das Insolvenzverfahren ist eröffnet.", today, actor)
    hold = Hold(contract=contract, kind=Hold.Kind.INSOLVENCY, reason=reference, start=opened_on)
    claims = Entry.objects.standing().filter(contract=contract, amount__gt=0)
    older = [
        claim
        for claim in claims.exclude(kind=Entry.Kind.DEPOSIT).select_related("invoice__shared")
        if _arose_on(claim) < opened_on
    ]
    hold.total = total(OpenItem.objects.filter(entry__in=older), "amount")
    hold.save()
    hold.claims.add(*older)
    audit.record(actor, hold, f"Angelegt am {german.day(today)}")
    return hold


def _arose_on(claim: Entry) -> date:
    return (
        claim.invoice.content.last_service_day if claim.invoice else claim.service_day or claim.date
    )


def pass_on(inheritance: Inheritance, bill: Entry, to_pay: Decimal) -> None:
    """Extends a hold to the invoice that has replaced or closed its claims."""
    assert inheritance.deferral.hold_id
    hold = Hold.objects.get(pk=inheritance.deferral.hold_id)
    held = inheritance.of(to_pay)
    carried = bill.children.filter(kind=Entry.Kind.CARRY_OVER).values_list("pk", flat=True)
    hold.claims.add(bill.pk, *carried, *inheritance.elsewhere)
    change = held - inheritance.before
    if hold.kind == Hold.Kind.INSOLVENCY:
        hold.total = total(OpenItem.objects.claims().filter(entry__holds=hold), "amount")
    else:
        hold.total = max(hold.total + change, ZERO)
    if inheritance.is_closing:
        hold.part = held + sum(inheritance.elsewhere.values(), ZERO)
    if hold.rates:
        hold.until = hold.rates[-1][0] + RATE_GRACE
    hold.save()
    audit.record(None, hold, f"Gilt auch für {bill.text}")
    if hold.rates and change:
        dues = dues_of(hold.contract_id, bill.date)
        plans = [plan for plan in dues.holds if plan.hold_id == hold.pk]
        parts = plans[0].parts(dues.claims) if plans else {}
        if rows := [(one.text, parts[one.id]) for one in dues.claims if one.id in parts]:
            _confirm_plan(hold, rows, key=f"payment-plan:{hold.pk}:{bill.pk}", day=bill.date)


@transaction.atomic
def lift(hold: Hold, *, today: date, actor: Actor) -> None:
    """Credit that has waited beside the held claims pays them now."""
    ledger = Ledger([hold.contract_id], actor).at(today)
    if Hold.objects.filter(pk=hold.pk, lifted_on__isnull=True).update(lifted_on=today):
        ledger.settle()
        _withdraw_letters(hold, "Der Ratenplan ist aufgehoben.")
        audit.record(actor, hold, "Aufgehoben")


def _free_items(
    contract: Contract, claims: Sequence[Entry], today: date
) -> dict[OpenItem, Decimal]:
    """The claims, each with the amount that no other hold covers."""
    lock([contract.pk])
    free = unheld(contract.pk, today)
    chosen = OpenItem.objects.filter(pk__in=free.keys() & {claim.pk for claim in claims})
    items = list(chosen.select_related("entry").order_by("due_date", "pk"))
    if not items or len(items) < len(claims):
        raise Refused("Bitte wählen Sie offene Forderungen ohne Mahnsperre.", field="claims")
    return {item: free[item.pk] for item in items}


def _place(hold: Hold, items: Collection[OpenItem], actor: Actor) -> Hold:
    if hold.total < sum((item.amount for item in items), ZERO):
        hold.part = hold.total
    hold.save()
    hold.claims.add(*(item.entry for item in items))
    audit.record(actor, hold, "Angelegt")
    return hold
