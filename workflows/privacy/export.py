"""A copy of everything on a customer: tables to read, the same as CSV, and the documents."""

import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from io import BytesIO
from typing import Any

from django.db.models import Field, Model, Q, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from core import audit, documents, spreadsheet
from core.access import visible, without_foreign_authors
from core.display import shown
from core.models import Actor, AuditEntry, Document, Note, User
from customers.models import Customer
from meters.models import AssessedUse, Installation, Reading
from networks.models import SupplyPoint
from workflows.privacy import queries
from workflows.privacy.catalogue import holdings
from workflows.privacy.holdings import Holding, Person
from workflows.privacy.mentions import Marks
from workflows.privacy.models import Erasure


@dataclass(frozen=True)
class _Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]

    def texts(self) -> list[list[str]]:
        return [[shown(value) for value in row] for row in self.rows]


def export_archive(customer: Customer, *, today: date, actor: Actor) -> bytes:
    """A ZIP of what the actor's suppliers hold. It is handed over, and stored nowhere."""
    person = Person(customer)
    held = [(holding, visible(holding.rows(person), actor)) for holding in holdings()]
    keys: dict[type[Model], set[int]] = {}
    for holding, rows in held:
        if holding.exported and holding.model is not Customer:
            keys.setdefault(holding.model, set()).update(rows.values_list("pk", flat=True))
    file = {Customer: {customer.pk}}

    def attached(find: Any, author: str) -> Any:
        return find(keys) | without_foreign_authors(find(file), customer, actor, author)

    files = attached(queries.documents_on, "created_by")
    tables = [
        *_own_tables(person, held),
        _table(Erasure.objects.filter(customer=customer), ["invoice_numbers"]),
        *_metering(person, actor),
        _table(
            visible(queries.messages_with(files, Marks(person).addresses), actor).filter(
                confidential=False
            ),
            ["key", "confidential", "batch", "next_attempt_at", "attempts", "customer_id"],
        ),
        _remarks(attached(queries.notes_on, "created_by"), "owner", "created_at"),
        _remarks(attached(queries.audit_on, "actor"), "subject", "at"),
    ]
    tables = [table for table in tables if table.rows]
    out = BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for place, table in enumerate(tables, 1):
            name = documents.safe_filename(f"{place:02} {table.title}.csv")
            archive.writestr(f"Tabellen/{name}", spreadsheet.as_csv([table.headings, *table.rows]))
        context = {
            "customer": customer,
            "suppliers": visible(customer.suppliers.all(), actor),
            "today": today,
            "tables": tables,
            "files": [_packed(archive, document) for document in files.order_by("pk")],
        }
        archive.writestr("Auskunft.html", render_to_string("workflows/privacy/copy.html", context))
    audit.record(actor, customer, "Auskunft nach Art. 15 DSGVO erstellt")
    return out.getvalue()


def _packed(archive: zipfile.ZipFile, document: Document) -> tuple[Document, str]:
    path = f"Dokumente/{document.pk} {documents.safe_filename(document.filename)}"
    archive.writestr(path, documents.read(document))
    return document, path


def _own_tables(person: Person, held: Sequence[tuple[Holding, QuerySet[Any]]]) -> Iterator[_Table]:
    for holding, rows in held:
        if not holding.exported:
            continue
        yield _table(rows, holding.private, holding.worded)
        if (copies := holding.copies(person)) is not None:
            versions = copies.filter(id__in=rows.values("pk"))
            edited = versions.filter(id__in=versions.filter(history_type="~").values("id"))
            fields = _fields(holding.model, holding.private)
            yield _Table(
                f"{holding.model._meta.verbose_name_plural} im Verlauf",
                ["Stand vom", *(str(field.verbose_name) for field in fields)],
                [
                    [timezone.localtime(copy.history_date), *(_cell(copy, f) for f in fields)]
                    for copy in edited.order_by("id", "history_date")
                ],
            )


def _metering(person: Person, actor: Actor) -> Iterator[_Table]:
    """Of the building's data, only the days of the customer's own supply."""
    contracts = visible(person.customer.contracts.all(), actor)
    read = fitted = assessed = Q(pk__in=[])
    for contract in contracts:
        if contract.supply_start:
            first, last = contract.supply_start, contract.supply_end or date.max
            here = Q(supply_point=contract.supply_point_id)
            fitted |= here & Q(first_day__lte=last) & ~Q(removed_on__lt=first)
            assessed |= here & Q(first_day__lte=last, last_day__gte=first)
            read |= Q(
                installation__supply_point=contract.supply_point_id,
                day__range=(first - timedelta(days=1), last),
            )
    yield _table(SupplyPoint.objects.filter(pk__in=contracts.values("supply_point")))
    yield _table(Installation.objects.filter(fitted))
    yield _table(Reading.objects.filter(read))
    yield _table(AssessedUse.objects.filter(assessed))


def _remarks(rows: QuerySet[Note] | QuerySet[AuditEntry], about: str, when: str) -> _Table:
    return _Table(
        str(rows.model._meta.verbose_name_plural),
        ["Zeitpunkt", "Betrifft", "Text"],
        [
            [timezone.localtime(getattr(row, when)), str(getattr(row, about) or ""), row.text]
            for row in rows.order_by("pk").prefetch_related(about)
        ],
    )


def _fields(model: type[Model], private: Sequence[str]) -> list[Field[Any, Any]]:
    """Which employee did something is that employee's data (GDPR Art. 15 (4))."""
    return [
        field
        for field in model._meta.concrete_fields
        if not field.auto_created and field.name not in private and field.related_model is not User
    ]


def _table(
    rows: QuerySet[Any],
    private: Sequence[str] = (),
    worded: Mapping[str, Callable[[Any], str]] | None = None,
) -> _Table:
    fields = _fields(rows.model, private)
    related = [field.name for field in fields if field.is_relation]
    cells = [
        [worded[f.name](row) if worded and f.name in worded else _cell(row, f) for f in fields]
        for row in rows.order_by("pk").prefetch_related(*related)
    ]
    used = [at for at in range(len(fields)) if any(row[at] not in (None, "") for row in cells)]
    return _Table(
        str(rows.model._meta.verbose_name_plural),
        [str(fields[at].verbose_name) for at in used],
        [[row[at] for at in used] for row in cells],
    )


def _cell(row: Model, field: Field[Any, Any]) -> object:
    value = getattr(row, field.name, None)
    if isinstance(value, datetime):
        return timezone.localtime(value)
    if isinstance(value, dict | list):
        return _outline(value)
    if value not in (None, "") and (field.choices or isinstance(value, bool | Model)):
        return shown(value, field)
    return value


def _outline(value: object) -> str:
    if isinstance(value, dict):
        return "\n".join(f"{key}: {_outline(item)}" for key, item in value.items())
    return ", ".join(map(_outline, value)) if isinstance(value, list) else shown(value)
