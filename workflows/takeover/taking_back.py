"""Takes an import back whole, as long as nothing that has left the house rests on it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import nullcontext
from datetime import date
from functools import cached_property
from typing import Any

from django.db import IntegrityError, models, transaction
from django.db.models import Model, Q, QuerySet
from django.db.models.deletion import get_candidate_relations_to_delete

from billing.account import ledger
from billing.account.models import Entry, OpenItem
from billing.instalments.models import Plan, Skip
from billing.invoices.models import Invoice, InvoiceQuerySet
from billing.one_offs.models import OneOffLine
from billing.runs.models import BillingRun
from contracts.models import AgreedPrice, Conditions, Contract, Takeover
from contracts.operations import guards
from contracts.operations.deadlines import refresh_at
from contracts.operations.supply_dates import changing_supply_dates
from core import audit, german
from core.errors import Refused
from core.imports.importer import registered
from core.imports.journal import Change, Written
from core.imports.operations import NotAllowed, take_turns
from core.models import Actor, Audited, Document, Import, Message, Note
from customers.models import Customer, Mandate
from meters.installations.intake import relink
from meters.models import AssessedUse, Installation, Meter, Reading
from networks.models import SupplyPoint
from payments.bookkeeping.models import DatevExport
from tariffs.models import Price, Series, SeriesLink, SeriesValue, TariffVersion
from workflows.privacy.queries import documents_on, notes_on
from workflows.privacy.removal import remove

# What was entered later and makes no sense without the record that it points at.
_GOES_ALONG = {
    (Reading, "installation"),
    (Installation, "supply_point"),
    (AssessedUse, "supply_point"),
    (Mandate, "customer"),
    (OpenItem, "entry"),
    *((model, "contract") for model in (Plan, Skip, OneOffLine, BillingRun, Entry, OpenItem)),
}
_NAMED = (Contract, Customer, SupplyPoint, Meter, Reading, Mandate, OneOffLine, SeriesValue)
_UNPAID = (Entry.Kind.OPENING, Entry.Kind.INSTALMENT)
_MOST_NAMED = 5


class CannotTakeBack(Refused):
    pass


class Undoing:
    """What taking an import back would remove and restore, and what stands in its way."""

    def __init__(self, record: Import) -> None:
        self._record = record
        self.written = Written.of(record.journal)

    def _rows(self, model: type[Model]) -> QuerySet[Any]:
        return model._base_manager.filter(pk__in=self.written.keys(model))

    @cached_property
    def supply_point_ids(self) -> set[int]:
        fitted = Installation.objects.filter(
            Q(pk__in=self.written.keys(Installation))
            | Q(pk__in=self._rows(Reading).values("installation"))
            | Q(meter__in=self.written.keys(Meter))
        )
        pairs = fitted.values_list("supply_point", "deducted_from")
        return {pk for pair in pairs for pk in pair if pk} | self.written.keys(SupplyPoint)

    @cached_property
    def contract_ids(self) -> set[int]:
        """Those whose bills can have used anything of it, one-off lines apart."""
        found = set(self.written.keys(Contract))
        for model in (Conditions, Takeover, AgreedPrice, Entry, Plan):
            found.update(self._rows(model).values_list("contract_id", flat=True))
        served = Q(supply_point__in=self.supply_point_ids) | Q(
            customer__in=self.written.keys(Customer)
        )
        return found | set(Contract.objects.filter(served).values_list("pk", flat=True))

    @cached_property
    def _invoices(self) -> InvoiceQuerySet:
        with_lines = self._rows(OneOffLine).exclude(invoice=None).values_list("invoice", flat=True)
        return Invoice.objects.filter(
            Q(contract__in=self.contract_ids) | Q(pk__in=list(with_lines))
        )

    @cached_property
    def doomed(self) -> dict[type[Model], set[int]]:
        """With all that hangs on it."""
        found: dict[type[Model], set[int]] = defaultdict(set)
        waiting = [(model, _existing(model, pks)) for model, pks in self.written.created.items()]
        waiting += [(Invoice, _keys(self._invoices.drafts())), (Entry, self._instalments())]
        waiting = [(model, self._unused(pks) if model is Series else pks) for model, pks in waiting]
        while waiting:
            model, pks = waiting.pop()
            if new := pks - found[model]:
                found[model] |= new
                waiting += [
                    (relation.related_model, _keys(rows))
                    for relation, rows in _references(model, new)
                    if relation.on_delete is models.CASCADE
                    or (relation.related_model, relation.field.name) in _GOES_ALONG
                ]
        found[Message] |= _keys(Message.objects.filter(customer_id__in=found[Customer]))
        return found

    def _instalments(self) -> set[int]:
        """Those that its plans have called for since."""
        starts = dict(self._rows(Plan).order_by("-start").values_list("contract_id", "start"))
        booked = Entry.objects.filter(contract__in=list(starts), kind=Entry.Kind.INSTALMENT)
        rows = booked.values_list("pk", "contract_id", "service_day")
        return {pk for pk, contract, day in rows if day and day >= starts[contract]}

    def _unused(self, series_ids: set[int]) -> set[int]:
        """A series stays if it has got other values or a link since."""
        others = SeriesValue.objects.exclude(pk__in=self.written.keys(SeriesValue))
        used = {*others.values_list("series", flat=True).distinct()}
        return series_ids - used - set(SeriesLink.objects.values_list("series", flat=True))

    def obstacles(self) -> list[str]:
        """Invoices, payments and letters. Other records are named only without those."""
        gone_out = [*self._issued(), *self._payments(), *self._letters(), *self._prices()]
        return gone_out or list(dict.fromkeys(self._other_records()))

    def _issued(self) -> Iterator[str]:
        since = self._invoices.live().filter(issued_at__gte=self._record.imported_at)
        own = Invoice.objects.issued().filter(contract__in=self.doomed[Contract])
        for invoices in (own, since):
            if numbers := list(
                invoices.order_by("pk").values_list("number", flat=True)[: _MOST_NAMED + 1]
            ):
                names = [*numbers[:_MOST_NAMED], *(["weitere"] if numbers[_MOST_NAMED:] else [])]
                listed = german.listed(map(str, names))
                yield f"Auf dem Import beruhen ausgestellte Rechnungen: {listed}."
                return

    def _payments(self) -> Iterator[str]:
        entries = Entry.objects.filter(pk__in=self.doomed[Entry]).select_related("contract")
        if entry := entries.exclude(kind__in=_UNPAID).filter(invoice=None).first():
            yield f"Zum {entry.contract} ist schon „{entry.get_kind_display()}“ gebucht."
        reversals = entries.exclude(reverses=None).exclude(reverses__in=self.doomed[Entry])
        if entry := reversals.first():
            yield f"Zum {entry.contract} wurde eine frühere Buchung storniert."
        for export in DatevExport.objects.order_by("-pk"):
            days = (export.first_day, export.last_day)
            held = entries.filter(
                supplier=export.supplier_id, date__range=days, pk__lte=export.last_entry
            )
            if held.filter(kind=Entry.Kind.OPENING).exists():
                yield "Die Salden des Imports sind schon an die Buchhaltung übergeben."
                return

    def _letters(self) -> Iterator[str]:
        own = Q(pk__in=self.doomed[Message]) | Q(document__in=documents_on(self.doomed))
        gone = Message.objects.filter(own, state__in=(Message.State.SENT, Message.State.PRINTED))
        if message := gone.first():
            yield f"Das Schreiben „{message.subject}“ an {message.recipient} ist schon ausgegangen."

    def _prices(self) -> Iterator[str]:
        if codes := set(self._rows(SeriesValue).values_list("series__code", flat=True)):
            released = Price.objects.filter(released_at__gte=self._record.imported_at)
            released = released.exclude(state=Price.State.WITHDRAWN)
            for version in TariffVersion.objects.filter(pk__in=released.values("version")):
                if any(codes & part.series_codes for part in version.terms.components):
                    yield f"Im Tarif „{version.tariff.name}“ wurden seither Preise freigegeben."

    def _other_records(self) -> Iterator[str]:
        for model, pks in list(self.doomed.items()):
            for relation, rows in _references(model, pks):
                other = relation.related_model
                if relation.on_delete in (models.PROTECT, models.RESTRICT) and (
                    found := rows.exclude(pk__in=self.doomed.get(other, ())).first()
                ):
                    yield f"Unter „{other._meta.verbose_name_plural}“ beruht darauf: {found}."

    def consequences(self) -> Iterator[str]:
        later = []
        for model in _NAMED:
            own = len(self.doomed[model] & self.written.created.get(model, set()))
            later += [_counted(model, more)] if (more := len(self.doomed[model]) - own) else []
            if own:
                yield f"Gelöscht: {_counted(model, own)}"
        attached = ((Document, documents_on(self.doomed)), (Note, notes_on(self.doomed)))
        later += [_counted(model, count) for model, rows in attached if (count := rows.count())]
        if later:
            yield f"Mit gelöscht wird, was seither dazu erfasst wurde: {german.listed(later)}"
        if drafts := len(self.doomed[Invoice]):
            yield f"Verworfen: {german.counted(drafts, 'Rechnungsentwurf', 'Rechnungsentwürfe')}"
        if changed := len(self.written.changes) + len(self.written.removed):
            records = german.counted(changed, "geänderter Datensatz", "geänderte Datensätze")
            yield f"Wieder wie vor dem Import, soweit seither nicht erneut geändert: {records}"


def _keys(rows: QuerySet[Any]) -> set[int]:
    return set(rows.order_by().values_list("pk", flat=True))


def _existing(model: type[Model], pks: set[int]) -> set[int]:
    return _keys(model._base_manager.filter(pk__in=pks))


def _counted(model: type[Model], count: int) -> str:
    return german.counted(
        count, str(model._meta.verbose_name), str(model._meta.verbose_name_plural)
    )


def _references(model: type[Model], pks: set[int]) -> Iterator[tuple[Any, QuerySet[Any]]]:
    relations: Any = get_candidate_relations_to_delete(model._meta) if pks else ()
    for relation in relations:
        rows = relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": pks})
        yield relation, rows


def why_not(record: Import) -> str:
    """Why there is nothing to take back, or ""."""
    if record.state == Import.State.UNDONE:
        return "Dieser Import ist schon zurückgenommen."
    if record.is_running:
        return "Dieser Import läuft noch."
    if not record.journal:
        return "Von diesem Import ist nichts verzeichnet, was sich zurücknehmen ließe."
    return ""


def take_back(record: Import, *, today: date, actor: Actor) -> list[str]:
    """Returns what it has done, in words."""
    importer = registered().get(record.importer)
    if actor and not (importer and actor.may(importer.right)):
        raise NotAllowed(f"Ihnen fehlt das Recht für den Import „{record.title}“.")
    try:
        with transaction.atomic():
            take_turns(record.importer)
            return _take_back(Import.objects.select_for_update().get(pk=record.pk), today, actor)
    except IntegrityError as error:
        raise CannotTakeBack(
            "Der frühere Stand passt nicht mehr zu dem, was seither erfasst wurde."
        ) from error


def _take_back(record: Import, today: date, actor: Actor) -> list[str]:
    if reason := why_not(record):
        raise CannotTakeBack(reason)
    undoing = Undoing(record)
    guards.lock_supply_points(undoing.supply_point_ids)
    lines = OneOffLine.objects.filter(pk__in=undoing.written.keys(OneOffLine))
    ledger.lock(
        _existing(Contract, undoing.contract_ids | set(lines.values_list("contract", flat=True)))
    )
    if obstacles := undoing.obstacles():
        raise CannotTakeBack(
            f"Der Import lässt sich nicht mehr zurücknehmen. {' '.join(obstacles)}"
        )
    done = list(undoing.consequences())
    remove(undoing.doomed)
    for model, pks in undoing.doomed.items():
        if issubclass(model, Audited):
            model.history.filter(id__in=pks).delete()
    for change in undoing.written.changes:
        _restore(change, today, actor)
    for gone in undoing.written.removed:
        if not isinstance(gone, Reading) or _existing(Installation, {gone.installation_id}):
            type(gone)._base_manager.bulk_create([gone], ignore_conflicts=True)
    contracts = Contract.objects.filter(pk__in=undoing.contract_ids)
    points = _existing(SupplyPoint, undoing.supply_point_ids)
    points |= set(contracts.values_list("supply_point", flat=True))
    relink(sorted(points), actor)
    refresh_at(sorted(points), today)
    record.state, record.summary = Import.State.UNDONE, "Zurückgenommen."
    record.journal = record.outcome = record.imported_at = record.billing_run_id = None
    record.save()
    audit.record(
        actor, record, ". ".join([f"Import aus „{record.filename}“ zurückgenommen", *done])
    )
    return done


def _restore(change: Change, today: date, actor: Actor) -> None:
    """Leaves a record as it is if somebody has changed the same values again."""
    row = change.model._base_manager.filter(pk=change.pk).first()
    if row is None or any(getattr(row, name) != value for name, value in change.new.items()):
        return
    with changing_supply_dates(row, today, actor) if isinstance(row, Contract) else nullcontext():
        for name, value in change.old.items():
            setattr(row, name, value)
        row._history_user = actor  # type: ignore[attr-defined]
        row.save(update_fields=list(change.old))
