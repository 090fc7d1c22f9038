from collections.abc import Iterable
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.urls import reverse

from core import german
from core.access import visible
from core.pages import (
    Column,
    DetailPage,
    EditPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    facts_of,
    table_panel,
)
from core.rights import Right
from networks import operations
from networks.forms import DegreeDaysForm, NetworkForm, YearForm
from networks.models import Network, NetworkYear, Share, Supplier
from networks.views.fuel import PlantForm


class NetworkTable(Table):
    name = Column(linkify=True)
    code = Column()
    supplier = Column(linkify=True)
    federal_state = Column()


class _YearTable(Table):
    year = Column(linkify=True)
    heat_fed_in_mwh = NumberColumn()
    degree_days = NumberColumn()
    primary_energy_factor = NumberColumn()
    renewable_percent = NumberColumn()


class _DegreeDayTable(Table):
    month = Column()
    actual = NumberColumn()
    normal = NumberColumn()

    def render_month(self, value: Any) -> str:
        return german.month(value)


class NetworkList(ListPage):
    title = "Netze"
    table_class = NetworkTable
    search_fields = ["name", "code", "supplier__name"]
    empty_text = "Legen Sie ein Netz an. Tarife und Abnahmestellen gehören zu einem Netz."

    def get_queryset(self) -> QuerySet[Network]:
        return Network.objects.select_related("supplier")

    def actions(self) -> Iterable[Link]:
        yield Link("Netz anlegen", reverse("networks:network-new"), primary=True)


class NetworkPage(DetailPage):
    model = Network
    list_url_name = "networks:networks"

    def actions(self) -> Iterable[Link]:
        yield Link("Bearbeiten", reverse("networks:network-edit", args=[self.object.pk]))
        yield Link(
            "Abnahmestellen", f"{reverse('networks:supply-points')}?network={self.object.pk}"
        )

    def facts(self) -> Iterable[Fact]:
        names = [*NetworkForm.Meta.fields, *PlantForm.Meta.fields]
        return facts_of(self.object, *(name for name in names if name != "name"))

    def panels(self) -> Iterable[Panel]:
        pk = self.object.pk
        yield table_panel(
            "Jahreswerte",
            _YearTable(self.object.years.all()),
            empty="Die Rechnungen nennen Richtwerte für Ihren Brennstoff, bis Sie eigene Werte "
            "oder den Verbrauch eines Jahres eintragen."
            if self.object.fuel
            else "Sagen Sie, womit Sie heizen, oder tragen Sie Energiemix und Emissionen ein. "
            "Sonst steht auf der Rechnung, dass sie nicht vorliegen.",
            links=[
                Link("Womit heizen Sie?", reverse("networks:plant", args=[pk])),
                Link("Brennstoffverbrauch eintragen", reverse("networks:fuel-use", args=[pk])),
                Link("Jahr eintragen", reverse("networks:year-new", args=[pk])),
            ],
        )


class EditNetwork(EditPage):
    right = Right.SETTINGS
    model = Network
    form_class = NetworkForm

    def get_initial(self) -> dict[str, Any]:
        suppliers = visible(Supplier.objects.all(), self.user)[:2]
        if self.object or len(suppliers) != 1:
            return super().get_initial()
        return {"federal_state": suppliers[0].federal_state, **super().get_initial()}


class YearPage(DetailPage):
    model = NetworkYear

    def get_title(self) -> str:
        return f"Jahreswerte {self.object.year}"

    def get_intro(self) -> str:
        return "Diese Werte sind für die Vorführung erfunden." if self.object.invented else ""

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.network), self.object.network.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        yield Link("Bearbeiten", reverse("networks:year-edit", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        shares = list(self.object.shares.all())
        for kind in Share.Kind:
            yield str(kind.label), "\n".join(str(s) for s in shares if s.kind == kind) or "fehlt"
        names = [name for _, names in YearForm.sections for name in names]
        for label, value in facts_of(self.object, *(n for n in names[1:] if n not in Share.Kind)):
            yield label, value or "–"

    def panels(self) -> Iterable[Panel]:
        months = self.object.network.degree_days.filter(month__year=self.object.year)
        yield table_panel(
            "Gradtage je Monat",
            _DegreeDayTable(months),
            empty="Monatswerte bereinigen auch Zeiträume, die kein Kalenderjahr sind.",
            links=[Link("Eintragen", reverse("networks:degree-days", args=[self.object.pk]))],
        )


class EditYear(EditPage):
    right = Right.PRICES
    model: ClassVar[type[Any]] = NetworkYear
    form_class = YearForm
    intro = (
        "Für das, was Sie leer lassen, nennt die Rechnung einen Richtwert, wenn der Brennstoff des "
        "Netzes bekannt ist. Sonst weist sie es als nicht vorliegend aus."
    )

    def perform(self, form: YearForm) -> NetworkYear:
        form.instance.invented = False
        shares = {kind: form.cleaned_data[kind.value] for kind in Share.Kind}
        return operations.save_year(form.instance, shares)


class NewYear(EditYear):
    title = "Jahreswerte eintragen"
    model = Network

    def get_form_kwargs(self) -> dict[str, Any]:
        year = self.request.GET.get("year", self.today.year - 1)
        return {"instance": NetworkYear(network=self.object), "initial": {"year": year}}


class EditDegreeDays(FormPage):
    right = Right.PRICES
    title = "Gradtage je Monat"
    intro = "Nehmen Sie für Gradtage und Mittel dieselbe Wetterstation und dasselbe Verfahren."
    model = NetworkYear
    form_class = DegreeDaysForm
    edits = True
    success_message = "Gespeichert."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"figures": self.object}

    def perform(self, form: DegreeDaysForm) -> Any:
        operations.set_degree_days(self.object.network, form.values())
        return self.object
