"""Erasure in two steps: what no law keeps goes at once, the rest when its retention is over."""

from collections.abc import Iterable
from datetime import date
from functools import partial

from django.db import connection, transaction
from django.db.models import Exists, Model, OuterRef

from billing.account.models import Entry
from billing.invoices.models import Invoice
from core import audit, german
from core.errors import Refused
from core.imports import storage
from core.models import Actor, AuditEntry, Document, Message, Note
from customers.mandates.models import Mandate
from customers.mandates.operations import revoke
from customers.models import Customer
from payments.bookkeeping.models import DatevExport
from payments.bookkeeping.retention import Record
from payments.debits.models import DebitBatch
from payments.refunds.models import RefundBatch
from workflows.privacy import mentions, queries, removal
from workflows.privacy.catalogue import CUSTOMER, holdings
from workflows.privacy.holdings import Holding, Person
from workflows.privacy.mentions import ERASED, Marks
from workflows.privacy.models import Erasure

_NOWHERE = "geloescht@example.invalid"


class CannotErase(Refused):
    pass


@transaction.atomic
def erase(customer: Customer, *, today: date, actor: Actor) -> Erasure:
    """Everything, if nothing has to be retained."""
    person = _ready(customer, today, actor)
    customer = person.customer
    if customer.erased_on:
        raise CannotErase(f"Der Kunde wurde schon am {german.day(customer.erased_on)} gelöscht.")
    erasure = Erasure.objects.create(
        customer=customer,
        number=customer.number,
        name=customer.name,
        address=customer.address,
        erased_on=today,
        keep_until=_kept_until(person),
    )
    erasure.suppliers.set(customer.suppliers.all())
    for mandate in customer.mandates.exclude(state=Mandate.State.REVOKED):
        revoke(mandate, on=max(today, mandate.signed_on), reason="Kunde gelöscht", actor=actor)
    _erase_what_no_law_keeps(person)
    _empty_the_file(customer, today)
    audit.record(actor, erasure, "Gelöscht, was nicht aufzubewahren ist")
    if erasure.keep_until is None or erasure.keep_until < today:
        return complete(erasure, today=today, actor=actor)
    return erasure


@transaction.atomic
def complete(erasure: Erasure, *, today: date, actor: Actor) -> Erasure:
    erasure = Erasure.objects.select_for_update().get(pk=erasure.pk)
    if erasure.customer is None:
        raise CannotErase("Dieser Kunde ist schon vollständig gelöscht.")
    person = _ready(erasure.customer, today, actor)
    if (until := _kept_until(person)) and until >= today:
        raise CannotErase(f"Die Unterlagen sind noch bis zum {german.day(until)} aufzubewahren.")
    mentions.strike_in_other_records(person, Marks(person, also=[erasure.name]))
    invoices = Invoice.objects.issued().filter(contract__in=person.contract_ids)
    erasure.invoice_numbers = sorted(map(str, invoices.values_list("number", flat=True)))
    erasure.customer, erasure.name, erasure.address, erasure.completed_on = None, "", "", today
    erasure.save()

    keys = _with_history(person, [holding for holding in holdings() if holding.leave is None])
    keys[Document] = _collective_files(person, keys, today)
    for holding in holdings():
        if holding.leave is not None:
            attached = queries.keys_of(person, [holding])
            keys[Note].update(queries.notes_on(attached).values_list("pk", flat=True))
            keys[AuditEntry].update(queries.audit_on(attached).values_list("pk", flat=True))
            keys[Document].update(queries.documents_on(attached).values_list("pk", flat=True))
            holding.rows(person).update(**holding.leave)
    removal.remove(keys)
    audit.record(actor, erasure, "Vollständig gelöscht")
    return erasure


def postpone_where_needed(today: date) -> None:
    """A booking or letter after the first step, such as a late correction, starts a new period."""
    for erasure in queries.due_erasures(today).select_related("customer"):
        assert erasure.customer
        erasure.keep_until = _kept_until(Person(erasure.customer)) or erasure.keep_until
        erasure.save(update_fields=["keep_until"])


def _ready(customer: Customer, today: date, actor: Actor) -> Person:
    person = Person(Customer.objects.select_for_update().get(pk=customer.pk))
    if found := list(queries.obstacles(person, today=today, actor=actor)):
        raise CannotErase(" ".join(found))
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute(
                "PRAGMA secure_delete = ON"
            )  # or the text stays in the file's free pages
    return person


def _kept_until(person: Person) -> date | None:
    return max((retained.until for retained in queries.retention(person)), default=None)


def _with_history(person: Person, chosen: Iterable[Holding]) -> dict[type[Model], set[int]]:
    chosen = list(chosen)
    keys = queries.keys_of(person, chosen)
    for holding in chosen:
        if (copies := holding.copies(person)) is not None:
            keys[copies.model].update(copies.values_list("pk", flat=True))
    return keys


def _erase_what_no_law_keeps(person: Person) -> None:
    marks = Marks(person)
    everything = queries.keys_of(person, holdings())
    messages = queries.messages_with(queries.documents_on(everything), marks.addresses)
    for upload in mentions.uploads_naming(person, marks):
        transaction.on_commit(partial(storage.remove, upload), robust=True)

    keys = _with_history(person, [holding for holding in holdings() if holding.keep is None])
    keys[Note].update(queries.notes_on(everything).values_list("pk", flat=True))
    keys[Message].update(messages.filter(document=None).values_list("pk", flat=True))
    own_trail = {Customer: {person.customer.pk}, Message: {message.pk for message in messages}}
    keys[AuditEntry].update(queries.audit_on(own_trail).values_list("pk", flat=True))
    removal.forget_admin_log({**everything, **own_trail})

    # A sent letter keeps its row, whose key stops it from being sent again.
    letters = messages.exclude(document=None)
    letters.update(recipient=ERASED, address="", body="", error="")
    letters.exclude(email="").update(email=_NOWHERE)
    mentions.strike(letters, ["subject"], marks.all)
    for holding in holdings():
        if holding.keep and holding.addresses:  # or the blanked address would be their last tie
            holding.rows(person).filter(customer=None).update(customer=person.customer)
        if holding.blank:
            holding.rows(person).update(**holding.blank)
    removal.remove(keys)
    mentions.strike(queries.audit_on(everything), ["text"], marks.all)
    mentions.strike_in_other_records(person, marks)


def _empty_the_file(customer: Customer, today: date) -> None:
    """The row stays under its number, as the retained records point to it."""
    fields = Customer._meta.concrete_fields
    empty = {field.name: field.get_default() for field in fields if field.blank and field.editable}
    empty.pop("id")
    empty.update(street="", postcode="", city="", delivery=Customer.Delivery.POST)
    empty.update(estate=None, left_place="", no_dunning_until=None)
    name = f"Gelöschter Kunde {customer.number}"
    Customer.objects.filter(pk=customer.pk).update(**empty, name=name, erased_on=today)
    copies = CUSTOMER.copies(Person(customer))
    assert copies is not None
    copies.delete()


def _collective_files(person: Person, keys: queries.Keys, today: date) -> set[int]:
    """Bank, print and DATEV files that name the person. They are as old as their part in them."""
    letters = Message.objects.filter(document__in=queries.documents_on(keys))
    exported = Entry.objects.filter(
        contract__in=person.contract_ids,
        supplier=OuterRef("supplier"),
        date__range=(OuterRef("first_day"), OuterRef("last_day")),
    )
    expired = DatevExport.objects.filter(last_day__year__lt=today.year - Record.BOOKS.value)
    files = [
        expired.filter(Exists(exported)).values_list("document", flat=True),
        letters.values_list("batch__document", flat=True),
        *(
            batches.objects.filter(items__contract__in=person.contract_ids).values_list(
                "file", flat=True
            )
            for batches in (DebitBatch, RefundBatch)
        ),
    ]
    return {pk for pks in files for pk in pks if pk}
