"""Suspending and resuming supply (AVBFernwärmeV § 33)."""

from datetime import date

from django.db import transaction

from billing.account.ledger import lock
from billing.account.letters import write_to
from billing.account.models import Entry
from billing.account.operations import charge, check_not_future, reverse
from billing.invoices.corrections import cancel
from billing.invoices.services import issue_service_invoice
from contracts.models import Contract
from core import audit, german
from core.errors import Refused
from core.models import Actor, Message
from core.outbox.operations import supersede
from customers.models import Customer
from payments.dunning import queries
from payments.dunning.cases import in_supply
from payments.dunning.models import DunningNotice, DunningRules, Suspension


@transaction.atomic
def order(
    contract: Contract, *, ground: str, assessment: str, today: date, actor: Actor
) -> Suspension:
    """Records the check that must come first: for arrears, that of proportionality."""
    lock([contract.pk])
    if not assessment.strip():
        raise Refused("Bitte halten Sie fest, was Sie geprüft haben.", field="assessment")
    if not in_supply(contract, today):
        raise Refused("Dieser Vertrag wird nicht beliefert.")
    if contract.suspensions.filter(ended_on__isnull=True).exists():
        raise Refused("Für diesen Vertrag läuft schon eine Sperre.")
    warning = None
    if ground == Suspension.Ground.ARREARS:
        warning = queries.latest_warning(contract)
        if warning is None:
            raise Refused("Eine Sperre wegen Rückstands muss zuerst angedroht werden.")
        _check_arrears(warning, today)
    suspension = Suspension.objects.create(
        contract=contract,
        ground=ground,
        warning=warning,
        assessment=assessment,
        ordered_on=today,
        ordered_by=actor,
    )
    audit.record(actor, contract, f"Sperre angeordnet: {suspension.get_ground_display()}")
    return suspension


def _check_arrears(warning: DunningNotice, today: date) -> None:
    customer = Customer.objects.select_related("estate").get(contracts=warning.contract_id)
    if (estate := customer.estate) and (estate.named_on or date.max) >= (warning.sent_on or today):
        raise Refused(
            f"Die Androhung galt dem Kunden selbst; seither ist erfasst: {estate}. Die Sperre muss "
            "dem neuen Empfänger erst angedroht werden."
        )
    arrears = queries.warned_arrears(warning, today)
    minimum = queries.rules_of(warning.run.supplier_id).suspension_minimum
    if not arrears or arrears < minimum:
        raise Refused(
            f"Von den angedrohten Forderungen sind ohne Einwände und Ratenpläne nur "
            f"{german.euro(arrears)} offen. Gesperrt wird ab {german.euro(minimum)}."
        )


def _running(suspension: Suspension) -> int:
    """Reloads it under the contract's lock, and returns the supplier's id."""
    supplier_id = lock([suspension.contract_id])[suspension.contract_id]
    suspension.refresh_from_db()
    if suspension.ended_on:
        raise Refused("Diese Sperre ist schon beendet.")
    return supplier_id


@transaction.atomic
def carry_out(suspension: Suspension, *, day: date, today: date, actor: Actor) -> None:
    """Charges the costs of both steps at once, since supply resumes only when they are paid."""
    settings = queries.rules_of(_running(suspension))
    check_not_future(day, today)
    if suspension.suspended_on:
        raise Refused("Die Versorgung ist schon gesperrt.")
    if warning := suspension.warning:
        earliest = max(warning.suspension_from or date.max, suspension.ordered_on)
        if day < earliest:
            raise Refused(
                f"Gesperrt werden darf frühestens am {german.day(earliest)}: zwei Wochen nach "
                "Zugang der Androhung und nach der Prüfung.",
                field="day",
            )
        _check_arrears(warning, today)
    suspension.suspended_on = day
    suspension.save(update_fields=["suspended_on"])
    contract = suspension.contract
    costs = _charge_costs(contract, settings, day=day, today=today, actor=actor)
    suspension.costs.add(*costs)
    write_to(
        contract,
        "payments/dunning/suspension_letter.html",
        {
            "suspension": suspension,
            "costs": costs,
            "invoice": next((cost.invoice for cost in costs if cost.invoice_id), None),
            "owed": queries.asked_for_reconnection(suspension, today),
        },
        key=f"suspension:{suspension.pk}",
        subject="Ihre Wärmeversorgung ist unterbrochen",
        day=today,
        kind="dunning",
        by_post=True,
    )
    audit.record(actor, contract, f"Versorgung am {german.day(day)} gesperrt")


def _charge_costs(
    contract: Contract, settings: DunningRules, *, day: date, today: date, actor: Actor
) -> list[Entry]:
    """Suspending is damages, without VAT. Reconnecting is a service, and is invoiced."""
    costs = []
    if amount := settings.suspension_cost:
        text = "Kosten der Versorgungssperre"
        fee = Entry(contract=contract, kind=Entry.Kind.FEE, amount=amount, date=today, text=text)
        costs += charge([fee], actor=actor)
    if settings.reconnection_cost:
        invoice = issue_service_invoice(
            contract,
            label="Wiederaufnahme der Versorgung",
            gross=settings.reconnection_cost,
            vat_rate=settings.reconnection_vat_rate,
            service_date=day,
            remark=f"Nach der Sperre vom {german.day(day)}. Wird ausgeführt, sobald ihr Grund "
            "beseitigt ist und die Kosten bezahlt sind (§ 33 Abs. 3 AVBFernwärmeV)",
            today=today,
            actor=actor,
        )
        costs.append(invoice.entries.get(kind=Entry.Kind.INVOICE))
    return costs


def _cancel_costs(suspension: Suspension, reason: str, today: date, actor: Actor) -> None:
    for cost in Entry.objects.standing().filter(suspensions=suspension):
        if cost.invoice:
            cancel(cost.invoice, reason=reason, today=today, actor=actor)
        else:
            reverse(cost, reason=reason, day=today, actor=actor)
    supersede(Message.objects.filter(key=f"suspension:{suspension.pk}"), reason)


@transaction.atomic
def end(
    suspension: Suspension,
    *,
    day: date,
    note: str,
    today: date,
    actor: Actor,
    cancel_costs: bool = False,
) -> None:
    """Resumes supply, or takes back an order. While something is owed, it takes a reason.

    `cancel_costs` is for a suspension that was unjustified, or was recorded by mistake.
    """
    _running(suspension)
    check_not_future(day, today)
    if day < (suspension.suspended_on or suspension.ordered_on):
        raise Refused("Der Tag liegt vor der Sperre.", field="day")
    if cancel_costs:
        if not note.strip():
            raise Refused("Bitte vermerken Sie, warum die Kosten entfallen.", field="note")
        _cancel_costs(suspension, note[:200], today, actor)
    if suspension.suspended_on and not note:
        if owed := queries.still_owed(suspension, today):
            raise Refused(
                f"Es sind noch {german.euro(owed)} offen. Bitte begründen Sie, warum die "
                "Versorgung trotzdem wieder aufgenommen wird.",
                field="note",
            )
        if suspension.warning is None:
            raise Refused("Bitte vermerken Sie, wie der Grund beseitigt wurde.", field="note")
    suspension.ended_on, suspension.end_note = day, note
    suspension.save(update_fields=["ended_on", "end_note"])
    audit.record(actor, suspension.contract, f"{suspension}: {suspension.state}")
