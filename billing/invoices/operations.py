"""What staff do with a draft: issue it, calculate it anew, or discard it."""

from datetime import date

from django.db import transaction

from billing.invoices import locks, storage
from billing.invoices.models import Invoice
from billing.invoices.review import Review, review
from billing.runs import outcomes
from core import audit
from core.errors import Refused
from core.models import Actor


class NotADraft(Refused):
    pass


class StaleDraft(Refused):
    def __init__(self, checked: Review) -> None:
        reasons = " ".join(reason.text for reason in checked.objections)
        super().__init__(f"Der Entwurf ist veraltet und wurde nicht ausgestellt. {reasons}")


@transaction.atomic
def issue(draft: Invoice, *, today: date, actor: Actor) -> Invoice:
    """Issuing a held draft by itself is the look that it was held for."""
    [checked] = review([_locked(draft)], today)
    if checked.objections or checked.fresh is None:
        raise StaleDraft(checked)
    run_id = checked.draft.run_id
    [invoice] = storage.save_issued([checked.fresh], run_id=run_id, today=today, actor=actor)
    outcomes.note_issued(run_id, [invoice.contract_id])
    looked_at = " nach Prüfung" if invoice.hold_reason else ""
    audit.record(actor, invoice, f"Ausgestellt{looked_at} als {invoice.number}")
    return invoice


@transaction.atomic
def recalculate(draft: Invoice, *, today: date, actor: Actor) -> Invoice:
    [checked] = review([_locked(draft)], today)
    if checked.fresh is None:
        raise Refused(" ".join(reason.text for reason in checked.objections))
    [fresh] = storage.save_drafts([checked.fresh], run_id=checked.draft.run_id)
    audit.record(actor, fresh, "Neu berechnet")
    return fresh


@transaction.atomic
def discard(draft: Invoice, *, actor: Actor) -> None:
    draft = _locked(draft)
    about = f"für {draft.period}" if draft.period else f"„{draft.content.subject}“"
    audit.record(actor, draft.contract, f"Rechnungsentwurf {about} verworfen")
    draft.delete()


def _locked(draft: Invoice) -> Invoice:
    locks.lock_with_neighbours([draft.contract_id])
    current = Invoice.objects.select_related("shared").filter(pk=draft.pk).first()
    if current is None:
        raise NotADraft("Dieser Entwurf wurde inzwischen verworfen.")
    if not current.is_draft:
        raise NotADraft(f"Die Rechnung ist schon ausgestellt, als {current.number}.")
    return current
