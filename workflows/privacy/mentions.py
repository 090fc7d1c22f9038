"""A person's name and contact data in free text, wherever somebody or the program wrote them."""

import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.contrib.admin.models import LogEntry
from django.db.models import Q, QuerySet

from contracts.models import Event, Key
from core.imports import storage
from core.models import AuditEntry, Import, Job, Message, Note, User
from core.rights import Role
from customers.mandates.models import Mandate
from customers.models import Customer
from meters.models import AssessedUse, MeterTest, Reading
from workflows.privacy.catalogue import holdings
from workflows.privacy.holdings import Person
from workflows.requests.models import CustomerRequest

ERASED = "[gelöscht]"
_SHORTEST = 6
_MOST_SEARCHED = 200 * 2**20


class Marks:
    """What the person is known by, now or formerly."""

    def __init__(self, person: Person, also: Collection[str] = ()) -> None:
        customer = person.customer
        versions = [customer, *Customer.history.filter(id=customer.pk)]
        names = {one.name for one in versions} | {holder for holder, _ in person.accounts}
        names.update(also)
        for one in versions:
            names.update(line.split(",")[0].strip() for line in one.joint_owners.splitlines())
        addresses = {one.email for one in versions}
        for holding in holdings():
            for name in holding.addresses:
                addresses.update(holding.rows(person).values_list(name, flat=True))
        numbers = {one.phone for one in versions} | {iban for _, iban in person.accounts}
        self.all = {mark for mark in names | addresses | numbers if mark}
        # A single word may be anybody's name, or no name at all.
        telling = {name for name in names if " " in name} | addresses | numbers
        self.unshared = {
            mark for mark in telling if len(mark) >= _SHORTEST and not _is_shared(mark, person)
        }
        self.addresses = addresses & self.unshared


def _is_shared(mark: str, person: Person) -> bool:
    """A namesake, or a property manager who acts for others too."""
    customer = person.customer
    for holding in holdings():
        rows = holding.model._base_manager.exclude(pk__in=holding.rows(person))
        if any(rows.filter(Q((f"{name}__iexact", mark))).exists() for name in holding.addresses):
            return True
    others = Customer.objects.exclude(pk=customer.pk)
    mandates = Mandate.objects.exclude(customer=customer)
    first, _, last = mark.rpartition(" ")
    staff = User.objects.exclude(role=Role.CUSTOMER)
    return (
        others.filter(Q(name__contains=mark) | Q(email__iexact=mark) | Q(phone=mark)).exists()
        or mandates.filter(Q(holder=mark) | Q(iban=mark)).exists()
        or staff.filter(Q(email__iexact=mark) | Q(first_name=first, last_name=last)).exists()
    )


def _without(value: Any, marks: Collection[str]) -> Any:
    if isinstance(value, list):
        return [_without(item, marks) for item in value]
    if isinstance(value, dict):
        return {key: _without(item, marks) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    longest_first = "|".join(map(re.escape, sorted(marks, key=len, reverse=True)))
    return re.sub(rf"(?<!\w)(?:{longest_first})(?!\w)", ERASED, value, flags=re.IGNORECASE)


def strike(rows: QuerySet[Any], fields: Sequence[str], marks: Collection[str]) -> None:
    if not marks:
        return
    for name in fields:
        field = rows.model._meta.get_field(name)
        naming = Q()
        if field.get_internal_type() != "JSONField":  # where umlauts may be stored as escapes
            for mark in marks:
                naming |= Q((f"{name}__icontains", mark))
        changed = [
            (pk, struck[: field.max_length] if field.max_length else struck)
            for pk, value in rows.filter(naming).values_list("pk", name).iterator(100)
            if (struck := _without(value, marks)) != value
        ]
        for pk, struck in changed:
            rows.model._base_manager.filter(pk=pk).update(**{name: struck})


def strike_in_other_records(person: Person, marks: Marks) -> None:
    """Readings and keys belong to the building and stay, but without the person."""
    points = {contract.supply_point_id for contract in person.contracts}
    here, fitted_here = Q(supply_point__in=points), Q(installation__supply_point__in=points)
    neighbours = Event.objects.filter(contract__supply_point__in=points)
    places: list[tuple[QuerySet[Any], Sequence[str]]] = [
        (AuditEntry.objects.all(), ["text"]),
        (Note.objects.all(), ["text"]),
        (Job.objects.all(), ["title", "message"]),
        (Import.objects.all(), ["filename", "outcome", "choices", "journal"]),
        (LogEntry.objects.all(), ["object_repr", "change_message"]),
        (Message.objects.filter(document=None), ["subject", "body", "error"]),
        (neighbours.exclude(contract__in=person.contract_ids), ["note", "explanation"]),
        (
            CustomerRequest.objects.exclude(customer=person.customer),
            ["successor_name", "successor_email", "text", "answer", "report"],
        ),
        (Reading.objects.filter(fitted_here), ["note"]),
    ]
    for model, where, fields in (
        (Key, here, ["label", "kept_at"]),
        (AssessedUse, here, ["reason"]),
        (MeterTest, fitted_here, ["note"]),
    ):
        places += [(rows.filter(where), fields) for rows in (model.objects, model.history)]
    for rows, names in places:
        strike(rows, names, marks.unshared)


def uploads_naming(person: Person, marks: Marks) -> list[Import]:
    """Uploaded files that wait for their import. A doubtful one counts: it can be sent again."""
    numbers = {person.customer.number, *(contract.number for contract in person.contracts)}
    words = marks.all | {number for number in numbers if len(number) >= _SHORTEST}
    words |= set(person.customer.name.split()[-1:])  # tables often have a column for surnames
    spellings = {
        word.encode(encoding, "ignore")
        for word in words
        for encoding in ("utf-8", "cp1252", "utf-16-le")
    } | {word.encode("ascii", "xmlcharrefreplace") for word in words}
    return [
        record
        for record in Import.objects.defer("outcome")
        if storage.exists(record)
        and any(
            word in part for part in _parts(storage.path_of(record)) for word in spellings if word
        )
    ]


def _parts(path: Path) -> Iterator[bytes]:
    yield path.read_bytes()
    with suppress(zipfile.BadZipFile, RuntimeError), zipfile.ZipFile(path) as workbook:
        for member in workbook.infolist():
            with workbook.open(member) as stream:
                yield stream.read(_MOST_SEARCHED)
