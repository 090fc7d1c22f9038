from collections.abc import Iterable
from datetime import date

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

from core import german, registry
from core.access import visible
from core.models import User
from core.pages import Link, Panel, facts_of, facts_panel
from core.periods import DAY
from core.registry import Section, WorkItem
from networks.models import Supplier
from payments.bookkeeping import exports
from payments.bookkeeping.models import DatevExport, DatevSettings

registry.nav(Section.PAYMENTS, "Auswertungen", "payments:reports", 80)
registry.nav(Section.PAYMENTS, "DATEV", "payments:datev-exports", 90)


@registry.worklist
def _exports_without_file(user: User, today: date) -> Iterable[WorkItem]:
    for export in visible(DatevExport.objects.filter(document__isnull=True), user):
        yield WorkItem(f"{export}: Die Datei fehlt noch", export.get_absolute_url())


@registry.worklist
def _bills_left_behind(user: User, today: date) -> Iterable[WorkItem]:
    for settings in visible(DatevSettings.objects.select_related("supplier"), user):
        if day := exports.first_day_left_behind(settings.supplier):
            year = settings.fiscal_year_start(day)
            last = min(year.replace(year=year.year + 1) - DAY, today)
            days = {"first": german.day(day.replace(day=1)), "last": german.day(last)}
            query = urlencode({"supplier": str(settings.supplier_id), **days})
            yield WorkItem(
                f"DATEV: Abrechnungen zum {german.day(day)} sind noch nicht exportiert",
                f"{reverse('payments:datev-new')}?{query}",
                detail="Sie gehören zum letzten Liefertag, und der Export dafür liegt schon vor.",
            )


@registry.panel(Supplier, 64)
def _settings(request: HttpRequest, supplier: Supplier) -> Panel:
    settings = DatevSettings.objects.filter(supplier=supplier).first()
    return facts_panel(
        "DATEV",
        [
            ("Beraternummer", str(settings.consultant)),
            ("Mandantennummer", str(settings.client)),
            *facts_of(settings, "chart_name"),
        ]
        if settings
        else [("Export", "Noch nicht eingerichtet")],
        [Link("DATEV einrichten", reverse("payments:datev-settings", args=[supplier.pk]))],
    )
