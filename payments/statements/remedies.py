"""What to do instead of reversing an entry whose money the bank has moved, or is about to."""

from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse

from billing.account.models import Entry
from billing.account.providers import Remedies, Remedy
from core.registry import Link
from payments.debits.models import DebitItem
from payments.refunds.models import RefundItem
from payments.statements.models import Assignment, BankLine

_Kind = Entry.Kind


def assignment_of(entry: Entry) -> Assignment | None:
    """What ties a payment, a refund or an earlier system's returned debit to a booked line."""
    if entry.kind not in (_Kind.PAYMENT, _Kind.REFUND, _Kind.RETURN):
        return None
    resting = Q(entry=entry) | Q(debit__payment=entry) | Q(refund__entry=entry)
    assignments = Assignment.objects.filter(resting, contract_id=entry.contract_id)
    return assignments.filter(line__state=BankLine.State.BOOKED).first()


def remedies_for(entry: Entry) -> Remedies | None:
    """None for an entry that no bank has seen, which may simply be reversed."""
    assignment = assignment_of(entry)
    line = assignment.line if assignment else None
    own = {"contract": entry.contract_id}
    if debit := DebitItem.objects.filter(payment=entry, **own).first():
        return Remedies(
            "Diese Lastschrift ist eingezogen. Nach einem Storno würde sie noch einmal abgebucht.",
            tuple(_for_debit(debit, line)),
        )
    if refund := RefundItem.objects.filter(entry=entry, **own).first():
        return Remedies(
            f"Diese Erstattung steht im {refund.batch}. Nach einem Storno hätte der Kunde das "
            "Geld und das Guthaben.",
            tuple(_for_refund(refund, line)),
        )
    if line:
        return Remedies(
            f"Diese Buchung stammt aus dem Kontoauszug: {line}. Das Geld ist geflossen und muss "
            "auf einem Konto stehen.",
            tuple(_for_line(entry, line)),
        )
    return None


def _remedy(case: str, label: str, route: str, pk: int) -> Remedy:
    return Remedy(case, Link(label, reverse(route, args=[pk])))


def _undo(case: str, line: BankLine) -> Remedy:
    return _remedy(case, "Zuordnung aufheben", "payments:bank-line-undo", line.pk)


def _for_payment(payment: Entry) -> Iterator[Remedy]:
    yield _remedy(
        "Das Geld war für eine andere Forderung dieses Vertrags bestimmt.",
        "Neu zuordnen",
        "billing:entry-reassign",
        payment.pk,
    )
    yield _remedy(
        "Der Kunde soll das Geld zurückbekommen. Stornieren Sie die Forderung, die es bezahlt "
        "hat, und merken Sie das Guthaben zur Erstattung vor.",
        "Konto öffnen",
        "billing:account",
        payment.contract_id,
    )


def _for_debit(item: DebitItem, line: BankLine | None) -> Iterator[Remedy]:
    assert item.payment
    came_back = "Die Lastschrift kam zurück."
    yield _remedy(came_back, "Rücklastschrift erfassen", "payments:debit-return", item.pk)
    if line:
        yield _undo(f"Der Bankumsatz ({line}) ist nicht die Gutschrift dieses Einzugs.", line)
    else:
        yield _remedy(
            "Der Lauf wurde von Hand gebucht, aber die Bank hat ihn nicht gutgeschrieben.",
            "Buchung zurücknehmen",
            "payments:debit-batch-reopen",
            item.batch_id,
        )
    yield from _for_payment(item.payment)


def _for_refund(item: RefundItem, line: BankLine | None) -> Iterator[Remedy]:
    if item.state == RefundItem.State.OPEN:
        not_run = "Die Bank führt die Datei nicht aus."
        yield _remedy(not_run, "Lauf verwerfen", "payments:refund-batch-cancel", item.batch_id)
    elif line:
        yield _undo(f"Der Bankumsatz ({line}) ist nicht diese Überweisung.", line)
    else:
        yield _remedy(
            "Die Ausführung wurde bestätigt, aber die Bank hat nicht überwiesen.",
            "Buchung zurücknehmen",
            "payments:refund-batch-reopen",
            item.batch_id,
        )
    yield _remedy(
        "Das Geld kam zurück, oder die Bank hat diese eine Überweisung abgewiesen.",
        "Rücküberweisung erfassen",
        "payments:refund-return",
        item.pk,
    )
    yield _remedy(
        "Das Guthaben stand dem Kunden nicht zu. Stornieren Sie die Rechnung oder Zahlung, aus "
        "der es stammt; der erstattete Betrag wird dann wieder gefordert.",
        "Konto öffnen",
        "billing:account",
        item.contract_id,
    )


def _for_line(entry: Entry, line: BankLine) -> Iterator[Remedy]:
    yield _undo("Der Umsatz gehört zu einem anderen Vertrag oder zu keinem.", line)
    if entry.kind == _Kind.PAYMENT:
        yield from _for_payment(entry)
    elif entry.kind == _Kind.RETURN:
        waived = "Der Kunde soll den Betrag nicht zahlen müssen."
        yield _remedy(waived, "Ausbuchen", "billing:entry-write-off", entry.pk)
