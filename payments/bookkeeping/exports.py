"""DATEV exports. Every row leaves in exactly one, however their periods overlap."""

import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from io import BytesIO

from django.db import transaction
from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone

from billing.account.models import Entry, Receipt
from contracts.models import Contract
from core import audit, documents, german
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from core.periods import Period
from networks.models import Supplier
from payments.bookkeeping import extf, postings
from payments.bookkeeping.models import DatevExport, DatevSettings


def settings_of(supplier: Supplier) -> DatevSettings:
    if stored := DatevSettings.objects.filter(supplier=supplier).first():
        return stored
    raise Refused(
        f"Für {supplier} fehlen Berater- und Mandantennummer. Bitte tragen Sie sie beim Versorger "
        "unter „DATEV“ ein."
    )


def not_exported(
    supplier: Supplier,
    period: Period,
    earlier: Iterable[DatevExport],
    *,
    by_supply_day: bool = True,
) -> tuple[QuerySet[Entry], QuerySet[Receipt]]:
    days = (period.first, period.last)
    entries = Entry.objects.filter(supplier=supplier, date__gte=period.first)
    entries = entries.alias(posted_on=postings.posting_day())
    entries = entries.filter(_dated(period, by_supply_day=by_supply_day))
    receipts = Receipt.objects.filter(instalment__supplier=supplier, date__range=days)
    for export in earlier:
        if export.period.overlap(period) or export.by_supply_day != by_supply_day:
            held = _dated(export.period, by_supply_day=export.by_supply_day)
            entries = entries.exclude(held, pk__lte=export.last_entry)
            days = (export.first_day, export.last_day)
            receipts = receipts.exclude(date__range=days, pk__lte=export.last_receipt)
    return entries.exclude(kind__in=postings.NOT_POSTED), receipts


def _dated(period: Period, *, by_supply_day: bool) -> Q:
    days = (period.first, period.last)
    return Q(posted_on__range=days) if by_supply_day else Q(date__range=days)


def has_latecomers(export: DatevExport) -> bool:
    """Whether rows have been dated into its period since, and wait for an export."""
    others = DatevExport.objects.filter(supplier=export.supplier)
    entries, receipts = not_exported(export.supplier, export.period, others)
    return entries.exists() or receipts.exists()


def first_day_left_behind(supplier: Supplier) -> date | None:
    """The earliest day of a bill that no export holds, though later days have been exported."""
    exports = DatevExport.objects.filter(supplier=supplier)
    span = exports.aggregate(first=Min("first_day"), last=Max("last_day"))
    if span["first"] is None:
        return None
    entries, _ = not_exported(supplier, Period(date.min, span["last"]), exports)
    bills = entries.filter(kind=Entry.Kind.INVOICE, date__gte=span["first"])
    day: date | None = bills.aggregate(day=Min(postings.posting_day()))["day"]
    return day


@transaction.atomic
def start(supplier: Supplier, period: Period, *, today: date, actor: Actor) -> DatevExport:
    """Settles which rows the export holds; `write` makes its file."""
    settings = settings_of(supplier)
    if settings.fiscal_year_start(period.first) != settings.fiscal_year_start(period.last):
        raise Refused(
            "Ein Buchungsstapel darf nur ein Wirtschaftsjahr umfassen. Am "
            f"{german.day(settings.fiscal_year_start(period.last))} beginnt ein neues.",
            field="last",
        )
    if period.first > today:
        raise Refused("Der Zeitraum liegt in der Zukunft.", field="first")
    # Waits for every booking under way, so that no lower id can turn up after the marks are read.
    contracts = Contract.objects.filter(supply_point__network__supplier=supplier).order_by("pk")
    list(contracts.select_for_update(of=("self",), no_key=True).values_list("pk"))
    earlier = DatevExport.objects.filter(supplier=supplier)
    if not any(rows.exists() for rows in not_exported(supplier, period, earlier)):
        raise Refused("In diesem Zeitraum gibt es keine Buchung, die noch nicht exportiert wäre.")
    export = DatevExport.objects.create(
        supplier=supplier,
        first_day=period.first,
        last_day=period.last,
        last_entry=Entry.objects.aggregate(last=Max("pk"))["last"] or 0,
        last_receipt=Receipt.objects.aggregate(last=Max("pk"))["last"] or 0,
        by_supply_day=True,
        created_by=actor,
    )
    audit.record(actor, export, "Angelegt")
    return export


def bookings_of(export: DatevExport) -> Iterator[extf.Booking]:
    earlier = DatevExport.objects.filter(supplier=export.supplier, pk__lt=export.pk)
    entries, receipts = not_exported(
        export.supplier, export.period, earlier, by_supply_day=export.by_supply_day
    )
    return postings.bookings(
        entries.filter(pk__lte=export.last_entry),
        receipts.filter(pk__lte=export.last_receipt),
        settings_of(export.supplier).chart,
        export.supplier,
        by_supply_day=export.by_supply_day,
    )


def write(export: DatevExport, *, actor: Actor) -> None:
    """With the accounts as they are set now. More than one file's worth becomes a ZIP."""
    settings = settings_of(export.supplier)
    header = extf.Header(
        consultant=settings.consultant,
        client=settings.client,
        fiscal_year_start=settings.fiscal_year_start(export.first_day),
        account_length=settings.account_length,
        chart=settings.chart_name,
        period=export.period,
        created=timezone.localtime(export.created_at),
    )
    stem = f"EXTF_Buchungsstapel_{export.first_day:%Y%m%d}_{export.last_day:%Y%m%d}_{export.pk}"
    export.count, export.turnover = 0, ZERO
    bookings, archive = bookings_of(export), BytesIO()
    content, filename = extf.write(header, []), f"{stem}.csv"
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for part in chunks(bookings, extf.MOST_BOOKINGS):
            export.count += len(part)
            export.turnover += sum(abs(booking.amount) for booking in part)
            content = extf.write(header, part)
            files.writestr(f"{stem}_{len(files.namelist()) + 1}.csv", content)
    if export.count > extf.MOST_BOOKINGS:
        content, filename = archive.getvalue(), f"{stem}.zip"
    with transaction.atomic():
        export.document = documents.store(
            export, content=content, filename=filename, title=str(export), kind="datev", actor=actor
        )
        export.save(update_fields=["count", "turnover", "document"])
