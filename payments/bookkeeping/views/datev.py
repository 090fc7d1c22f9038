from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.http import urlencode

from billing.account.views.bases import SupplierRulesPage
from core import german
from core.access import visible
from core.jobs import enqueue
from core.models import Job
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EuroColumn,
    Fact,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    Table,
    facts_of,
)
from core.periods import DAY
from core.rights import Right
from networks.models import Supplier
from payments.bookkeeping import exports, forms, tasks
from payments.bookkeeping.models import DatevExport, DatevSettings
from payments.bookkeeping.retention import Record, keep_until


class _ExportTable(Table):
    period = Column("Zeitraum", linkify=True, order_by="first_day")
    supplier = Column()
    created_at = Column()
    count = NumberColumn()
    turnover = EuroColumn()


class ExportList(ListPage):
    title = "DATEV-Exporte"
    intro = (
        "Jede Buchung steht in genau einem Export. Eine Abrechnung gehört zu ihrem letzten "
        "Liefertag. Was nachträglich gebucht wird, folgt im nächsten über denselben Zeitraum."
    )
    table_class = _ExportTable
    empty_text = (
        "Noch kein Export. Vor dem ersten trägt Ihre Administration Berater- und Mandantennummer "
        "ein; beide nennt Ihnen Ihre Steuerkanzlei."
    )

    def rows(self) -> QuerySet[DatevExport]:
        return DatevExport.objects.select_related("supplier").order_by("-pk")

    def actions(self) -> Iterable[Link]:
        export = reverse("payments:datev-new")
        if len(suppliers := visible(Supplier.objects.all(), self.user)[:2]) == 1:
            settings = reverse("payments:datev-settings", args=[suppliers[0].pk])
            if not DatevSettings.objects.filter(supplier=suppliers[0]).exists():
                yield Link("DATEV einrichten", f"{settings}?{urlencode({'next': export})}", True)
                return
            yield Link("Einstellungen", settings)
        yield Link("Exportieren", export, primary=True)


class ExportPage(DetailPage):
    model = DatevExport
    list_url_name = "payments:datev-exports"

    def actions(self) -> Iterable[Link]:
        export = self.object
        if exports.has_latecomers(export):
            days = {"first": german.day(export.first_day), "last": german.day(export.last_day)}
            query = urlencode({"supplier": export.supplier_id, **days})
            yield Link("Nachgebuchtes exportieren", f"{reverse('payments:datev-new')}?{query}")
        yield Link("Datei neu erstellen", reverse("payments:datev-rewrite", args=[export.pk]))
        if export.document:
            yield Link("Herunterladen", export.document.get_absolute_url(), primary=True)

    def facts(self) -> Iterable[Fact]:
        export = self.object
        yield from facts_of(export, "supplier", "created_at", "created_by")
        if export.document:
            yield from facts_of(export, "count", "turnover")
        else:
            yield "Datei", "Noch nicht erstellt"
        yield "Aufzubewahren bis", keep_until(Record.BOOKS, export.created_at.date())


class NewExport(FormPage):
    right = Right.PAYMENTS
    title = "Buchungsstapel für DATEV exportieren"
    form_class = forms.SupplierPeriodForm
    submit_label = "Exportieren"

    def crumbs(self) -> Iterable[Link]:
        yield Link("DATEV-Exporte", reverse("payments:datev-exports"))

    def get_initial(self) -> dict[str, Any]:
        last = self.today.replace(day=1) - DAY
        return {"first": last.replace(day=1), "last": last, **super().get_initial()}

    def perform(self, form: Any) -> Job:
        supplier = form.cleaned_data["supplier"]
        export = exports.start(supplier, form.period, today=self.today, actor=self.user)
        return enqueue(tasks.write_datev, actor=self.user, export_id=export.pk)


class Rewrite(ActionPage):
    right = Right.PAYMENTS
    model = DatevExport
    title = "DATEV-Datei neu erstellen"
    intro = (
        "Dieselben Buchungen, mit den jetzt eingestellten Konten. Lesen Sie nur eine der beiden "
        "Dateien in DATEV ein."
    )
    submit_label = "Neu erstellen"

    def perform(self, form: Any) -> Job:
        return enqueue(tasks.write_datev, actor=self.user, export_id=self.object.pk)


class EditSettings(SupplierRulesPage):
    title = "DATEV-Einstellungen"
    intro = "Leere Konten gelten wie im Kontenrahmen üblich."
    form_class = forms.SettingsForm
