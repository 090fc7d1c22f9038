"""What a change of a contract's days will do, in words for the clerk. It changes nothing."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q

from billing.account.deposits import deposit_of
from billing.account.models import Entry
from billing.instalments import schedule
from billing.instalments.queries import current_plan, plan_history, unbilled_advances
from billing.invoices.models import Invoice
from contracts.documents import letters
from contracts.models import Contract, Event
from contracts.operations.handovers import RecordedHandover
from contracts.providers import SupplyDates
from core import german
from core.fields import total
from core.money import ZERO
from core.periods import DAY, Period
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer, mandates_for
from meters.models import Reading
from payments.debits.models import DebitItem
from payments.refunds.models import RefundItem


def whose(contract: Contract) -> str:
    return f"{contract} ({contract.customer}, {contract.supply_point.address})"


def reading_in_words(reading: Reading) -> str:
    return f"{reading.shown} am {german.day(reading.day)}, Zähler {reading.installation.meter}"


def runs_on(contract: Contract, end: date | None) -> str:
    return f"Der {whose(contract)} läuft {f'bis zum {german.day(end)} ' if end else ''}weiter."


def about_invoices(invoices: Iterable[Invoice]) -> Iterator[str]:
    for invoice in invoices:
        named = f"über {german.euro(invoice.gross)} zum {invoice.contract}"
        if invoice.is_draft:
            yield f"Der Entwurf der {invoice.get_kind_display()} {named} wird verworfen."
        else:
            yield (
                f"Die {invoice} {named} wird storniert. Was darauf gezahlt oder daraus erstattet "
                "ist, bleibt auf dem Konto."
            )


def about_instalments(contract: Contract, dates: SupplyDates, today: date) -> Iterator[str]:
    """Those that lapse with these days, and those that are owed again."""
    first, last = dates.fixed_prices_from or date.max, dates.supply_end or date.max
    booked = unbilled_advances().filter(contract=contract, kind=Entry.Kind.INSTALMENT)
    lapsing = booked.filter(Q(service_day__lt=first) | Q(service_day__gt=last))
    if dates.fixed_prices_from:
        lapsing = lapsing.filter(open_item__isnull=False)  # the bill deducts the paid ones
    if count := lapsing.count():
        yield (
            f"{german.counted(count, 'Abschlag', 'Abschläge')} von {contract.customer} über "
            f"{german.euro(total(lapsing, 'amount'))} {'entfällt' if count == 1 else 'entfallen'}."
        )
    plan, old_end = current_plan(contract), contract.supply_end or date.max
    since = first if contract.fixed_prices_from is None else min(old_end, date.max - DAY) + DAY
    if not (plan and plan.amount and since < date.max and since <= last):
        return
    if last > today:
        yield f"Der Abschlag von {contract.customer} läuft mit {german.euro(plan.amount)} weiter."
    if since <= min(last, today):
        plans = plan_history([contract.pk])[contract.pk]
        known = set(Entry.objects.standing().filter(contract=contract).values_list("service_day"))
        due = schedule.instalments(plans, Period(since, min(last, today)))
        if missed := [one.plan.amount for one in due if (one.service_day,) not in known]:
            yield (
                f"{german.counted(len(missed), 'Abschlag', 'Abschläge')} über "
                f"{german.euro(sum(missed, ZERO))} aus der Zwischenzeit: {contract.customer} "
                "erhält ein Schreiben mit einem neuen Termin."
            )


def about_letter(event: Event) -> Iterator[str]:
    customer = event.contract.customer
    if letters.sent_about(event):
        yield f"{customer} hat schon ein Schreiben erhalten und bekommt eine Berichtigung."
    elif event.document_id:
        yield f"Das Schreiben an {customer} ist noch nicht hinaus und wird zurückgezogen."


def mandate_of(contract: Contract) -> Mandate | None:
    payer = Payer(contract.number, contract.customer_id, contract.supplier.pk)
    return mandates_for([payer]).get(contract.number)


def about_resumed_payment(contract: Contract, since: date) -> Iterator[str]:
    """What staff have done since the contract seemed to end, and have to look at."""
    ended = contract.customer.mandates.filter(supplier=contract.supplier, revoked_on__gte=since)
    if mandate := mandate_of(contract):
        yield f"Das {mandate} von {contract.customer} gilt weiter."
    elif mandate := ended.first():
        yield f"Das {mandate} wurde inzwischen beendet. Dort können Sie das „Ende zurücknehmen“."
    ordered = RefundItem.objects.filter(contract=contract, state=RefundItem.State.OPEN)
    for refund in ordered.filter(batch__submitted_on=None):
        yield (
            f"Eine Erstattung von {german.euro(refund.amount)} steht im {refund.batch}. Verwerfen "
            "Sie ihn, wenn er noch nicht bei der Bank ist."
        )


def about_address(handover: RecordedHandover) -> Iterator[str]:
    customer, move = handover.predecessor.customer, handover.move
    if move and move.address and move.street != handover.left.previous.get("street"):
        yield f"Die neue Anschrift von {customer} ({move.address}) entfällt."
    elif customer.left_place:
        yield f"Angehaltene Briefe an {customer} gehen wieder hinaus."


def about_annulment(
    handover: RecordedHandover, *, has_heir: bool, money_moves: bool
) -> Iterator[str]:
    """What becomes of a mistaken successor's contract. An heir is the one that takes its place."""
    contract, customer = handover.successor, handover.successor.customer
    yield (
        f"Der {whose(contract)} entfällt. Er bleibt als „{Contract.State.VOID.label}“ in der Akte "
        "und verschwindet aus dem Kundenportal."
    )
    for event in contract.events.filter(revoked_on=None).exclude(pk=handover.entered.pk):
        yield f"Mit ihm entfällt „{event}“. Erfassen Sie es neu, wenn es gelten soll."
    one_offs = contract.invoices.filter(kind=Invoice.Kind.ONE_OFF, cancellation=None).exists()
    if one_offs or contract.one_off_lines.filter(invoice=None).exists():
        fate = "gehen auf den neuen Vertrag über" if has_heir else "entfallen"
        yield f"Seine Einzelrechnungen und Einmalposten {fate}."
    if contract.plans.exists():
        yield "Seine Abschläge und Kosten werden storniert."
    entries = Entry.objects.standing().filter(contract=contract)
    moved = (Entry.Kind.PAYMENT, Entry.Kind.REFUND, Entry.Kind.TRANSFER)
    if (paid := -total(entries.filter(kind__in=moved), "amount")) > 0:
        fate = "auf den neuen Vertrag umgebucht" if money_moves else "zur Erstattung vorgemerkt"
        deposit = ", die Sicherheit eingeschlossen" if deposit_of(contract).held else ""
        yield f"Die gezahlten {german.euro(paid)} werden {fate}{deposit}."
    at_bank = DebitItem.objects.filter(contract=contract, state=DebitItem.State.OPEN)
    if amount := total(at_bank, "amount"):
        yield (
            f"Lastschriften über {german.euro(amount)} werden aus ihrem Lauf genommen. Sind sie "
            "schon bei der Bank, steht das Geld nach der Gutschrift auf der Arbeitsliste."
        )
    if letters.hears_of_annulment(handover.entered):
        yield f"{customer} bekommt eine Berichtigung; was noch im Postausgang liegt, entfällt."
    else:
        yield f"Die Schreiben an {customer} sind noch nicht hinaus und werden zurückgezogen."
