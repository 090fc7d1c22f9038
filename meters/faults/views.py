from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Max, Model, QuerySet
from django.urls import reverse
from django_filters import ChoiceFilter, FilterSet

from core import german
from core.access import visible
from core.forms import Form
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    Table,
    facts_of,
)
from core.rights import Right
from core.search import matching
from meters import providers
from meters.faults import operations, queries
from meters.models import MeterFault

_SEARCH_FIELDS = ["installation__meter__number", "report"]


class FaultTable(Table):
    finding = Column("Störung", linkify=True, order_by="report")
    meter = Column("Zähler", accessor="installation__meter__number")
    place = Column("Abnahmestelle", accessor="installation__supply_point", orderable=False)
    first_day = Column()
    last_day = Column()
    holds = Column()
    closed_at = Column(default="offen")


class _Filter(FilterSet):
    state = ChoiceFilter(
        label="Status", choices=[("closed", "Erledigt")], empty_label="Offen", method="by_state"
    )

    class Meta:
        model = MeterFault
        fields: list[str] = []

    def by_state(self, rows: QuerySet[MeterFault], *_: str) -> QuerySet[MeterFault]:
        return rows.exclude(closed_at=None)


class FaultList(ListPage):
    title = "Zählerstörungen"
    intro = (
        "Diese Zähler melden einen Fehler oder stehen ungewöhnlich lange still. Rechnungen über "
        "diese Tage werden angehalten, bis die Störung erledigt ist."
    )
    table_class = FaultTable
    filterset_class = _Filter
    search_fields = _SEARCH_FIELDS
    empty_text = "Keine offene Störung."

    def rows(self) -> QuerySet[MeterFault]:
        rows = MeterFault.objects.all() if self.request.GET.get("state") else queries.open_faults()
        return rows.select_related("installation__meter", "installation__supply_point")

    def actions(self) -> Iterable[Link]:
        if self.request.GET.get("state"):
            return
        if words := self.request.GET.get("q"):
            yield Link("Gefundene erledigen", reverse("meters:faults-close", query={"q": words}))
        yield Link("Erledigte", reverse("meters:faults", query={"state": "closed"}))


class FaultPage(DetailPage):
    model = MeterFault
    list_url_name = "meters:faults"

    def get_intro(self) -> str:
        if self.object.closed_at:
            return ""
        if not self.object.holds:
            return "Diese Meldung betrifft nicht die Messung und hält keine Rechnung an."
        return (
            "Hat der Zähler in dieser Zeit nicht richtig gemessen, tragen Sie einen Ersatzwert ein "
            "(§ 21 AVBFernwärmeV) und wechseln ihn. Erledigen Sie danach die Störung."
        )

    def actions(self) -> Iterable[Link]:
        fault, installation = self.object, self.object.installation
        if fault.closed_at:
            yield Link("Wieder öffnen", reverse("meters:fault-reopen", args=[fault.pk]))
            return
        back = {"next": fault.get_absolute_url()}
        days = {"tag": str(fault.first_day), "bis": str(fault.last_day), **back}
        yield Link("Erledigen", reverse("meters:fault-close", args=[fault.pk]), primary=True)
        if not installation.meter.is_water:
            place = [installation.supply_point_id]
            yield Link("Ersatzwert eintragen", reverse("meters:assess", args=place, query=days))
        if not installation.removed_on:
            url = reverse("meters:exchange", args=[installation.pk], query=back)
            yield Link("Zähler wechseln", url)

    def facts(self) -> Iterable[Fact]:
        fault, place = self.object, self.object.installation.supply_point
        yield "Störung", fault.finding
        yield "Zeitraum", str(fault.days)
        yield "Zähler", fault.installation.meter
        yield "Abnahmestelle", place
        assessed = place.assessments.filter(
            first_day__lte=fault.last_day, last_day__gte=fault.first_day
        )
        yield "Ersatzwerte", "\n".join(map(str, assessed))
        billed = providers.invoices(place.pk, fault.days)
        yield "Schon abgerechnet mit", ", ".join(invoice.number for invoice in billed)
        if fault.closed_at:
            yield from facts_of(fault, "closed_at", "reason")
            yield "Erledigt von", fault.closed_by and str(fault.closed_by)
            yield "Künftig", "Dieselbe Meldung wird übergangen." if fault.ignored else ""


class _CloseForm(Form):
    reason = forms.CharField(
        label="Ergebnis",
        max_length=300,
        help_text="Etwa: Ersatzwert eingetragen, Haus stand leer, Zähler misst richtig.",
    )
    ignore = forms.BooleanField(
        label="Dieselbe Meldung dieses Zählers künftig übergehen", required=False
    )
    seen = forms.IntegerField(required=False, widget=forms.HiddenInput)
    """The last fault that the page has counted, so that no later one is closed unseen."""


class CloseFault(FormPage):
    right = Right.METERS
    model = MeterFault
    form_class = _CloseForm
    title = "Störung erledigen"
    intro = "Rechnungen über diese Tage werden danach nicht mehr angehalten."
    submit_label = "Erledigen"
    success_message = "Erledigt."

    def faults(self) -> QuerySet[MeterFault]:
        return MeterFault.objects.filter(pk=self.object.pk)

    def get_form(self) -> Any:
        form = super().get_form()
        if self.object and not self.object.report:
            del form.fields["ignore"]
        return form

    def perform(self, form: _CloseForm) -> Model | str:
        data, faults = form.cleaned_data, self.faults()
        operations.close_faults(
            faults.filter(pk__lte=data["seen"]) if data["seen"] else faults,
            reason=data["reason"],
            ignore=data.get("ignore", False),
            actor=self.user,
        )
        return "meters:faults"


class CloseFaults(CloseFault):
    """For a report that a whole make of meters sends without harm."""

    title = "Störungen erledigen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Zählerstörungen", reverse("meters:faults"))

    def faults(self) -> QuerySet[MeterFault]:
        rows = visible(queries.open_faults(), self.user)
        return matching(rows, _SEARCH_FIELDS, self.request.GET.get("q", ""))

    def get_initial(self) -> dict[str, Any]:
        return {"seen": self.faults().aggregate(last=Max("pk"))["last"]}

    def get_intro(self) -> str:
        count = german.counted(self.faults().count(), "Störung", "Störungen")
        return f"Es geht um {count}. {self.intro}"


class ReopenFault(ActionPage):
    right = Right.METERS
    model = MeterFault
    title = submit_label = "Wieder öffnen"
    intro = "Die Störung steht dann wieder auf der Arbeitsliste."

    def perform(self, form: Form) -> MeterFault:
        fault: MeterFault = self.object
        operations.reopen_fault(fault, actor=self.user)
        return fault
