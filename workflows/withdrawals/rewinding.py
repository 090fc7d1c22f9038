"""Brings back what a withdrawal has undone, once that turns out to be a mistake."""

from collections.abc import Iterator
from datetime import date

from django.contrib.contenttypes.models import ContentType
from django.db.models import QuerySet

from billing.account.models import Entry, EntryQuerySet
from billing.account.operations import charge, reverse
from billing.invoices.corrections import cancel
from billing.invoices.models import Invoice, InvoiceQuerySet
from billing.one_offs.models import OneOffLine
from commissioning.models import Case
from commissioning.operations import progress
from contracts.models import Event
from contracts.queries import terms_of
from core import audit, german
from core.models import Actor, AuditEntry
from workflows.mistakes.bills import keep_in_house
from workflows.withdrawals.operations import WORK, copy_line, draft_again, mark_credit

_REASON = "Der Widerruf ist zurückgenommen"


def rewind(withdrawal: Event, today: date, actor: Actor) -> None:
    """Drafts the cancelled invoices anew, and restores lines, costs, deposit and case."""
    if withdrawal.kind != Event.Kind.WITHDRAWAL:
        return
    contract = withdrawal.contract
    for invoice in _for_work(withdrawal):
        keep_in_house(cancel(invoice, reason=_REASON, today=today, actor=actor))
    for release in _entries(withdrawal, "released").standing():
        reverse(release, reason=_REASON, day=today, actor=actor)
    due = terms_of(contract, today).earliest_due(today)
    charge([_again(one, today, due) for one in _entries(withdrawal, "reversed")], actor=actor)
    mark_credit(contract, to_refund=False, actor=actor)
    for invoice in _cancelled(withdrawal):
        draft_again(invoice, contract, today=today, actor=actor)
    for line in _lines(withdrawal):
        copy_line(line, contract, actor=actor)
    if case := _abandoned_case(withdrawal):
        progress.lock(case)
        case.state = Case.State.OPEN
        progress.advance(case)
        audit.record(actor, case, f"Wieder aufgenommen: {_REASON}")


def about_rewinding(withdrawal: Event) -> Iterator[str]:
    for invoice in _for_work(withdrawal):
        yield f"Die {invoice} über den Wertersatz wird storniert."
    for invoice in _cancelled(withdrawal):
        yield f"Die stornierte {invoice} über {german.euro(invoice.gross)} wird zum neuen Entwurf."
    for subject in _noted(withdrawal, "discarded"):
        yield f"Den verworfenen Rechnungsentwurf „{subject}“ müssen Sie neu anlegen."
    for line in _lines(withdrawal):
        yield f"Der Einmalposten „{line}“ wird wieder vorgemerkt."
    for entry in _entries(withdrawal, "reversed"):
        yield f"„{entry}“ wird wieder gefordert."
    if _noted(withdrawal, "released"):
        yield "Die Sicherheit gilt wieder als hinterlegt; ist sie erstattet, wird sie gefordert."
    if withdrawal.contract.open_items.filter(to_refund=True).exists():
        yield "Das Guthaben wird nicht erstattet, sondern wieder verrechnet."
    if case := _abandoned_case(withdrawal):
        yield f"Der {case} läuft weiter. Termine und Zugangslinks müssen Sie neu vergeben."


def _noted(withdrawal: Event, name: str) -> list[str]:
    """An earlier version has noted less, or nothing; it has undone less, too."""
    return str(withdrawal.previous.get(name, "")).splitlines()


def _one_offs(withdrawal: Event) -> InvoiceQuerySet:
    return Invoice.objects.filter(contract=withdrawal.contract, kind=Invoice.Kind.ONE_OFF)


def _for_work(withdrawal: Event) -> list[Invoice]:
    live = _one_offs(withdrawal).live()
    return [invoice for invoice in live if invoice.content.subject == WORK]


def _cancelled(withdrawal: Event) -> QuerySet[Invoice]:
    return _one_offs(withdrawal).filter(number__in=_noted(withdrawal, "cancelled")).order_by("pk")


def _entries(withdrawal: Event, name: str) -> EntryQuerySet:
    return Entry.objects.filter(pk__in=_noted(withdrawal, name)).order_by("pk")


def _lines(withdrawal: Event) -> list[OneOffLine]:
    deleted = OneOffLine.history.filter(id__in=_noted(withdrawal, "lines"), history_type="-")
    return [copy.instance for copy in deleted.filter(contract=withdrawal.contract).order_by("id")]


def _again(entry: Entry, today: date, due: date) -> Entry:
    """The bank has charged its fee only once, so it returns as plain costs."""
    return Entry(
        contract_id=entry.contract_id,
        kind=Entry.Kind.FEE if entry.kind == Entry.Kind.BANK_FEE else entry.kind,
        amount=entry.amount,
        date=today,
        due_date=max(due, entry.due_date),
        text=entry.text,
        reference=entry.reference,
        vat_rate=entry.vat_rate,
        service_day=entry.service_day,
    )


def _abandoned_case(withdrawal: Event) -> Case | None:
    """The one that the withdrawal has ended, unless the place has another open one by now."""
    contract = withdrawal.contract
    if Case.objects.filter(supply_point=contract.supply_point_id, state=Case.State.OPEN).exists():
        return None
    closed = contract.connection_cases.filter(state=Case.State.CLOSED)
    because = AuditEntry.objects.filter(
        subject_type=ContentType.objects.get_for_model(Case),
        subject_id__in=closed.values("pk"),
        text=f"Abgebrochen: Der {contract} wurde widerrufen.",
    )
    return closed.filter(pk__in=because.values("subject_id")).order_by("pk").last()
