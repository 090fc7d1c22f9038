from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.db.models import Count, Max, QuerySet
from django.urls import reverse

from core import charts, german
from core.access import visible
from core.errors import Refused
from core.pages import (
    ActionPage,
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
)
from core.posts.doubts import Doubt, about_day
from core.rights import Right
from tariffs import queries
from tariffs.doubts import about_index_value
from tariffs.engine.series import base_name, period_name
from tariffs.forms.series import LinkForm, SeriesForm, ValueForm
from tariffs.models import Series, SeriesLink, TariffVersion
from tariffs.operations import series as operations


def _import_link() -> Link:
    return Link("Werte importieren", reverse("core:import-upload", args=["indexwerte"]))


class _SeriesTable(Table):
    code = Column(linkify=True)
    name = Column()
    frequency = Column()
    base_year = Column()
    latest = Column(verbose_name="Jüngster Wert")
    periods = NumberColumn(verbose_name="Zeiträume")

    def render_latest(self, value: Any, record: Series) -> str:
        return period_name(record.frequency, value)


class SeriesList(ListPage):
    title = "Indexreihen"
    table_class = _SeriesTable
    search_fields = ["code", "name"]
    empty_text = "Importieren Sie eine Tabelle aus GENESIS, oder legen Sie eine Reihe von Hand an."

    def get_queryset(self) -> QuerySet[Series]:
        return Series.objects.annotate(
            latest=Max("values__start"), periods=Count("values__start", distinct=True)
        ).order_by("code")

    def actions(self) -> Iterable[Link]:
        yield Link("Reihe anlegen", reverse("tariffs:series-new"), primary=True)
        yield _import_link()
        yield Link("Abruf aus GENESIS", reverse("tariffs:fetch"))


class SeriesPage(DetailPage):
    model = Series
    list_url_name = "tariffs:series-list"

    def actions(self) -> Iterable[Link]:
        pk = [self.object.pk]
        yield Link("Wert eintragen", reverse("tariffs:value-new", args=pk), primary=True)
        yield _import_link()
        yield Link("Umbasieren oder ersetzen", reverse("tariffs:link-new", args=pk))
        yield Link("Bearbeiten", reverse("tariffs:series-edit", args=pk))

    def facts(self) -> Iterable[Fact]:
        yield from facts_of(self.object, *SeriesForm.Meta.fields[2:])
        versions = visible(TariffVersion.objects.select_related("tariff"), self.user)
        users = {version.tariff for version, _ in queries.inputs_of(self.object, versions)}
        yield from (("Verwendet in", tariff) for tariff in sorted(users, key=str))

    def panels(self) -> Iterator[Panel]:
        series = self.object
        if links := list(series.links.select_related("series", "successor")):
            yield Panel("Verkettungen", "tariffs/panels/links.html", {"links": links})
        values = queries.load_library([series.code])[series.code].values
        lines = [charts.Line(base_name(year), sorted(own.items())) for year, own in values.items()]
        if any(len(line.points) > 1 for line in lines):
            unit = series.unit or (lines[0].name if series.base_year and not lines[1:] else "")
            svg = charts.line_chart(
                lines, title=series.name, unit=unit, width=1000, steps=series.frequency == "dated"
            )
            yield Panel("Verlauf", "tariffs/panels/charts.html", {"charts": [("", svg)]})
        stored = series.values.order_by("-start", "-base_year", "-revision")
        rows = [
            (period_name(series.frequency, start), latest, earlier)
            for (start, _), (latest, *earlier) in groupby(stored, lambda v: (v.start, v.base_year))
        ]
        yield Panel("Werte", "tariffs/panels/values.html", {"rows": rows, "series": series})


class EditSeries(EditPage):
    right = Right.SHARED_PRICES
    model = Series
    form_class = SeriesForm


class NewValue(FormPage):
    right = Right.SHARED_PRICES
    model = Series
    title = "Wert eintragen"
    intro = "Ein früherer Wert bleibt erhalten. Freigegebene Preise ändern sich nicht."
    form_class = ValueForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "series": self.object}

    def doubts(self, form: ValueForm) -> Iterable[Doubt]:
        start, value, base_year = map(form.cleaned_data.get, ("period", "value", "base_year"))
        if start and value is not None:
            odd = about_index_value(self.object, start, value, base_year)
            if odd := odd or about_day("period", "", start, self.today):
                yield Doubt("value", odd)

    def perform(self, form: ValueForm) -> Any:
        data = form.cleaned_data
        value = operations.NewValue(self.object, data["period"], data["value"], data["base_year"])
        source = data["source"] or f"Eingetragen von {self.user}"
        recorded = operations.record_values([value], source=source, actor=self.user)
        if recorded.unchanged and data["value"] is None:
            raise Refused("Bitte tragen Sie den Wert ein.", field="value")
        messages.success(self.request, "Der Wert ist gespeichert.")
        return self.object


class NewLink(FormPage):
    right = Right.SHARED_PRICES
    model = Series
    title = "Reihe umbasieren oder ersetzen"
    intro = (
        "Die Klauseln behalten ihre Basiswerte; die neuen Werte werden mit einem festen Faktor "
        "auf die alte Basis umgerechnet. Das gilt für alle Tarife, die diese Reihe auf dieser "
        "Basis nutzen. Importieren Sie die neuen Werte vorher."
    )
    form_class = LinkForm
    submit_label = "Verketten"

    @cached_property
    def base_years(self) -> list[int]:
        """Those of the values, and those that clauses ask for."""
        inputs = queries.inputs_of(self.object, TariffVersion.objects.all())
        years = {self.object.base_year, *(one.base_year for _, one in inputs)}
        years.update(self.object.values.values_list("base_year", flat=True).distinct())
        return sorted({year or 0 for year in years})

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"series": self.object, "base_years": self.base_years}

    def perform(self, form: LinkForm) -> Any:
        data = form.cleaned_data
        successor = data["successor"]
        old = self.object, data["base_year"] or None
        new = successor, data["successor_base_year"] or successor.base_year
        factor, note = data["factor"], data["note"]
        if data["overlap"]:
            factor, note = operations.overlap_factor(old, new, *data["overlap"])
        operations.link_series(
            old, new, factor=factor, since=data["since"], note=note, actor=self.user
        )
        messages.success(self.request, f"Verkettet mit dem Faktor {german.number(factor)}.")
        return self.object


class RemoveLink(ActionPage):
    right = Right.SHARED_PRICES
    model = SeriesLink
    title = "Verkettung aufheben"
    submit_label = "Aufheben"
    dangerous = True

    def get_intro(self) -> str:
        return f"{self.object}. Freigegebene Preise ändern sich dadurch nicht."

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.series), self.object.series.get_absolute_url())

    def perform(self, form: Any) -> Any:
        operations.remove_link(self.object, actor=self.user)
        return self.object.series
