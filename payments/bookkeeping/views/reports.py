from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.db.models import QuerySet, Sum
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.text import slugify

from billing.account.models import Entry
from billing.account.operations import check_not_future
from core import documents, german, spreadsheet
from core.access import visible
from core.forms import Form, limit_choices
from core.jobs import enqueue
from core.models import Job
from core.money import ZERO
from core.pages import Column, FormPage, Link, ListPage, Page, Table
from core.rights import Right
from networks.models import Supplier
from payments.bookkeeping import forms, reports, tasks
from payments.bookkeeping.models import UnbilledReport

_EXPORTS = {"csv": spreadsheet.as_csv, "xlsx": spreadsheet.as_xlsx}

_Row = Sequence[str | int | Decimal]


@dataclass(slots=True)
class _Sheet:
    """A report's table. A Decimal is euros, an int a quantity."""

    header: Sequence[str]
    rows: list[tuple[_Row, bool]] = field(default_factory=list)
    """Each with whether it is a sum."""
    facts: list[tuple[str, Decimal]] = field(default_factory=list)

    def add(self, *cells: str | int | Decimal, is_sum: bool = False) -> None:
        self.rows.append((cells, is_sum))

    def add_total(self) -> None:
        if self.rows:
            _, *columns = zip(*(cells for cells, _ in self.rows), strict=True)
            self.add("Summe", *(sum(column) for column in columns), is_sum=True)

    def shown(self) -> list[tuple[list[str], bool]]:
        return [([_shown(cell) for cell in cells], is_sum) for cells, is_sum in self.rows]


def _shown(cell: str | int | Decimal) -> str:
    if isinstance(cell, str):
        return cell
    return german.euro(cell) if isinstance(cell, Decimal) else german.number(cell)


def _crumb() -> Link:
    return Link("Auswertungen", reverse("payments:reports"))


class _SheetPage(Page):
    right: ClassVar[Right | None] = Right.VIEW
    template_name = "payments/bookkeeping/report.html"

    def crumbs(self) -> Iterable[Link]:
        yield _crumb()

    def respond(self, sheet: _Sheet | None, form: Form | None = None) -> HttpResponseBase:
        if sheet and (kind := self.request.GET.get("export", "")) in _EXPORTS:
            rows = [sheet.header, *(cells for cells, _ in sheet.rows), *sheet.facts]
            name = f"{slugify(self.get_title(), allow_unicode=True)}.{kind}"
            return documents.file_response(_EXPORTS[kind](rows), name)
        return self.render_to_response(self.get_context_data(sheet=sheet, form=form))


class _Report(_SheetPage):
    form_class: ClassVar[type[Form]] = forms.SupplierPeriodForm

    def sheet(self, form: Any) -> _Sheet:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        supplier = visible(Supplier.objects.all(), self.user).first()
        today = german.day(self.today)
        defaults = {
            "supplier": supplier and supplier.pk,
            "first": german.day(date(self.today.year, 1, 1)),
            "last": today,
            "day": today,
        }
        form = self.form_class(data={**defaults, **request.GET.dict()})
        limit_choices(form, self.user)
        return self.respond(self.sheet(form) if form.is_valid() else None, form)


class Ageing(_Report):
    title = "Offene Posten nach Alter"
    intro = "Was am Stichtag offen war, nach Tagen seit der Fälligkeit."
    form_class = forms.DayForm

    def sheet(self, form: Any) -> _Sheet:
        ageing = reports.open_items_by_age(form.cleaned_data["supplier"], form.cleaned_data["day"])
        sheet = _Sheet(["Art", *reports.AGES, "Guthaben", "Zusammen"])
        for kind, amounts in ageing.rows.items():
            sheet.add(Entry.Kind(kind).label, *amounts, sum(amounts, ZERO))
        sheet.add_total()
        sheet.facts = [
            ("Saldo aller Kundenkonten", ageing.total),
            ("Davon offene, nicht abgerechnete Abschläge", ageing.unbilled_instalments),
            ("Später für die Zeit bis dahin abgerechnet", ageing.billed_later),
            ("Saldo des Sammeldebitors in DATEV", ageing.receivable),
        ]
        return sheet


class Revenue(_Report):
    title = "Erlöse und Umsatzsteuer"
    intro = "Abrechnungen nach ihrem letzten Liefertag, Abschläge nach ihrem Eingang."

    def sheet(self, form: Any) -> _Sheet:
        by_rate = reports.revenue_and_vat(form.cleaned_data["supplier"], form.period)
        sheet = _Sheet(["Posten", "Netto", "Umsatzsteuer", "Brutto"])
        for rate, totals in by_rate.items():
            parts = {
                "Rechnungen": totals.invoiced,
                "Erhaltene Abschläge": totals.received,
                "In Rechnungen abgezogene Abschläge": totals.deducted,
                "Ausgebuchte Forderungen": totals.written_off,
                "Zu versteuern": totals.taxable,
            }
            for label, part in parts.items():
                if (is_sum := label == "Zu versteuern") or part.gross:
                    name = f"{label}, {german.number(rate)} %"
                    sheet.add(name, part.net, part.vat, part.gross, is_sum=is_sum)
        sheet.facts = [
            ("Erlöse, netto", sum((one.invoiced.net for one in by_rate.values()), ZERO)),
            (
                "Umsatzsteuer des Zeitraums",
                sum((one.taxable.vat for one in by_rate.values()), ZERO),
            ),
        ]
        return sheet


class Instalments(_Report):
    title = "Erhaltene Abschläge"
    intro = "Eingänge abzüglich Rücklastschriften, mit der Umsatzsteuer, die sie trugen."

    def sheet(self, form: Any) -> _Sheet:
        report = reports.instalments_received(form.cleaned_data["supplier"], form.period)
        sheet = _Sheet(["Monat und Steuersatz", "Netto", "Umsatzsteuer", "Brutto"])
        for (month, rate), part in report.months.items():
            label = f"{german.month(month)}, {german.number(rate)} %"
            sheet.add(label, part.net, part.vat, part.gross)
        sheet.add_total()
        sheet.facts = [
            ("Bestand zu Beginn", report.held - report.received.gross + report.deducted),
            ("Erhalten", report.received.gross),
            ("In Rechnungen abgezogen", report.deducted),
            ("Bestand am Ende", report.held),
        ]
        return sheet


class HeatSold(_Report):
    title = "Wärmeabsatz je Netz"
    intro = "Aus den Abrechnungen, deren letzter Liefertag im Zeitraum liegt, ohne stornierte."

    def sheet(self, form: Any) -> _Sheet:
        sheet = _Sheet(
            [
                "Netz",
                "Abrechnungen",
                "kWh",
                "Wärme, netto",
                "Einzelrechnungen, netto",
                "Erlöse, netto",
            ]
        )
        for row in reports.heat_sold(form.cleaned_data["supplier"], form.period):
            sheet.add(row.network, row.bills, row.kwh, row.heat, row.other, row.heat + row.other)
        sheet.add_total()
        return sheet


class _UnbilledTable(Table):
    day = Column(linkify=True)
    supplier = Column()
    created_at = Column()


class UnbilledList(ListPage):
    title = "Nicht abgerechneter Verbrauch"
    intro = "Was bis zu einem Stichtag geliefert und noch nicht berechnet war, für den Abschluss."
    table_class = _UnbilledTable
    empty_text = "Noch keine Abgrenzung. Berechnen Sie eine zu Ihrem Stichtag."

    def crumbs(self) -> Iterable[Link]:
        yield _crumb()

    def rows(self) -> QuerySet[UnbilledReport]:
        return UnbilledReport.objects.select_related("supplier").order_by("-pk")

    def actions(self) -> Iterable[Link]:
        yield Link("Berechnen", reverse("payments:unbilled-new"), primary=True)


class NewUnbilled(FormPage):
    right = Right.BILLING
    title = "Nicht abgerechneten Verbrauch berechnen"
    form_class = forms.DayForm
    submit_label = "Berechnen"

    def crumbs(self) -> Iterable[Link]:
        yield _crumb()

    def get_initial(self) -> dict[str, Any]:
        return {"day": date(self.today.year - 1, 12, 31)}

    def perform(self, form: Any) -> Job:
        supplier, day = form.cleaned_data["supplier"], form.cleaned_data["day"]
        check_not_future(day, self.today)
        return enqueue(
            tasks.report_unbilled, actor=self.user, supplier_id=supplier.pk, day=day.isoformat()
        )


class UnbilledPage(_SheetPage):
    model = UnbilledReport

    def get_title(self) -> str:
        return str(self.object)

    def get_intro(self) -> str:
        text = (
            f"{self.object.supplier}. Ohne Ablesung ist der Verbrauch jahreszeitlich hochgerechnet."
            " Abrechnungen, die bis zum Stichtag reichen, führt der DATEV-Export in dessen Jahr, "
            "auch wenn sie später ausgestellt werden. Grenzen Sie diese nicht zusätzlich ab."
        )
        if self.object.lines.aggregate(count=Sum("incomplete"))["count"]:
            text += " Die Summen sind unvollständig: Der Einzelnachweis nennt, was fehlt."
        return text

    def actions(self) -> Iterable[Link]:
        for document in documents.documents_of(self.object):
            yield Link(document.title, document.get_absolute_url())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        names = ["network", "contracts", "incomplete", "kwh", "estimated_kwh", "net", "advances"]
        lines = self.object.lines.order_by("network__name")
        sheet = _Sheet([lines.model._meta.get_field(name).verbose_name for name in names])
        for row in lines.values_list("network__name", *names[1:]):
            sheet.add(*row)
        sheet.add_total()
        return self.respond(sheet)


class Overview(Page):
    right = Right.VIEW
    title = "Auswertungen"
    template_name = "payments/bookkeeping/overview.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        pages: dict[str, type[Page]] = {
            "report-ageing": Ageing,
            "report-revenue": Revenue,
            "report-instalments": Instalments,
            "report-heat": HeatSold,
            "unbilled-reports": UnbilledList,
        }
        rows = [
            (page.title, page.intro, reverse(f"payments:{name}")) for name, page in pages.items()
        ]
        return super().get_context_data(reports=rows, **kwargs)

    def actions(self) -> Iterable[Link]:
        yield Link("DATEV-Export", reverse("payments:datev-exports"))
