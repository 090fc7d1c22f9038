"""What hangs on a customer's records, how long it stays, and what stands in an erasure's way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.db.models import Max, Model, Q, QuerySet
from django.utils import timezone

from billing.account.deposits import deposit_of
from billing.account.models import OpenItem
from billing.invoices.models import Invoice
from billing.invoices.queries import due_final_bills
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from core import german
from core.access import visible
from core.models import Actor, AuditEntry, Document, Message, Note
from payments.bookkeeping.retention import Record, keep_until
from payments.debits.models import DebitItem
from payments.refunds.models import RefundItem
from workflows.privacy.catalogue import holdings
from workflows.privacy.connections import UNFINISHED
from workflows.privacy.holdings import Holding, Person
from workflows.privacy.models import Erasure
from workflows.requests.models import OPEN, CustomerRequest

Keys = Mapping[type[Model], set[int]]

_GROUPS = {
    Record.LETTER: ("Verträge, Mandate und Geschäftsbriefe", "§ 147 Abs. 1 Nr. 2 und 3 AO"),
    Record.INVOICE: ("Rechnungen und Zahlungsbelege", "§ 14b UStG, § 147 Abs. 1 Nr. 4 AO"),
    Record.BOOKS: ("Buchungen des Kundenkontos", "§ 147 Abs. 1 Nr. 1 AO"),
}


@dataclass(frozen=True)
class Retained:
    title: str
    law: str
    years: int
    until: date


def keys_of(person: Person, chosen: Iterable[Holding]) -> dict[type[Model], set[int]]:
    """With the keys of deleted records, which the audit trail still names."""
    keys: dict[type[Model], set[int]] = defaultdict(set)
    for holding in chosen:
        keys[holding.model].update(holding.rows(person).values_list("pk", flat=True))
        if (copies := holding.copies(person)) is not None:
            deleted = copies.filter(history_type="-").values_list("id", flat=True)
            keys[holding.model].update(deleted)
    return keys


def _pointing_at(keys: Keys, name: str) -> Q:
    found = Q(pk__in=[])
    for model, pks in keys.items():
        if pks:
            kind = ContentType.objects.get_for_model(model)
            found |= Q((f"{name}_type", kind), (f"{name}_id__in", pks))
    return found


def documents_on(keys: Keys) -> QuerySet[Document]:
    return Document.objects.filter(_pointing_at(keys, "owner"))


def notes_on(keys: Keys) -> QuerySet[Note]:
    return Note.objects.filter(_pointing_at(keys, "owner"))


def audit_on(keys: Keys) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(_pointing_at(keys, "subject"))


def messages_with(documents: QuerySet[Document], addresses: Iterable[str]) -> QuerySet[Message]:
    """Those that carry one of the documents, and plain mails to one of the addresses."""
    to_them = Q(pk__in=[])
    for address in addresses:
        to_them |= Q(email__iexact=address)
    return Message.objects.filter(Q(document__in=documents) | to_them & Q(document=None))


def retention(person: Person) -> list[Retained]:
    """Each kind of record that exists, with the end of its youngest record's period."""
    documents = documents_on(keys_of(person, (one for one in holdings() if one.keep)))
    days = [(Record.LETTER, documents.aggregate(last=Max("created_at"))["last"])]
    for holding in holdings():
        if holding.keep and holding.dates:
            latest = holding.rows(person).aggregate(*map(Max, holding.dates))
            days += [(holding.keep, day) for day in latest.values()]
    return [
        Retained(title, law, record.value, keep_until(record, max(found)))
        for record, (title, law) in _GROUPS.items()
        if (found := [_day(day) for kind, day in days if day and kind is record])
    ]


def _day(moment: date) -> date:
    return timezone.localdate(moment) if isinstance(moment, datetime) else moment


def obstacles(person: Person, *, today: date, actor: Actor) -> Iterator[str]:
    """Unfinished business, for which the data is still needed (GDPR Art. 17 (1) a, (3) e)."""
    suppliers = person.customer.suppliers.all()
    if visible(suppliers, actor).count() < suppliers.count():
        yield (
            "Der Kunde gehört auch zu einem Versorger, für den Sie nicht arbeiten. Löschen kann "
            "ihn nur, wer Zugriff auf alle seine Versorger hat."
        )
        return
    for contract in person.contracts:
        if not contract.is_concluded:
            yield f"{contract} ist ein Entwurf. Bitte verwerfen Sie ihn."
        elif contract.state not in (Contract.State.ENDED, *Contract.UNDONE):
            yield f"{contract} ist noch nicht beendet."
        if held := deposit_of(contract).held:
            yield f"Zum {contract} ist eine Sicherheit von {german.euro(held)} freizugeben."
    own = Q(contract__in=person.contract_ids)
    for contract in due_final_bills(today).filter(customer=person.customer):
        yield f"Zum {contract} fehlt die Schlussrechnung."
    letters = messages_with(documents_on(keys_of(person, holdings())), ())
    unsent = letters.filter(state__in=Message.UNSENT)
    requests = CustomerRequest.objects.filter(customer=person.customer, state__in=OPEN)
    unfinished: list[tuple[QuerySet[Any], str]] = [
        (OpenItem.objects.filter(own), "Auf dem Konto ist eine Forderung oder ein Guthaben offen."),
        (Invoice.objects.drafts().filter(own), "Eine Rechnung ist noch ein Entwurf."),
        (OneOffLine.objects.filter(own, invoice=None), "Ein Einmalposten ist nicht abgerechnet."),
        (DebitItem.objects.filter(own, state="open"), "Eine Lastschrift ist noch nicht gebucht."),
        (RefundItem.objects.filter(own, state="open"), "Eine Erstattung ist noch nicht bestätigt."),
        (requests, "Ein Anliegen des Kunden ist noch nicht beantwortet."),
        (person.customer.connection_cases.filter(UNFINISHED), "Ein Anschlussvorgang läuft noch."),
        (unsent, "Im Postausgang wartet ein Schreiben an den Kunden."),
    ]
    yield from (text for rows, text in unfinished if rows.exists())


def due_erasures(today: date) -> QuerySet[Erasure]:
    return Erasure.objects.filter(completed_on=None, keep_until__lt=today)
