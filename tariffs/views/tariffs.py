from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse

from core import german
from core.documents import file_response
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EditPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    Page,
    Panel,
    Table,
    facts_of,
    facts_panel,
    table_panel,
)
from core.rights import Right
from tariffs import queries
from tariffs.engine.book import PriceBook
from tariffs.engine.check import clause_warnings
from tariffs.engine.description import describe, describe_window
from tariffs.engine.files import read_file, write_file
from tariffs.engine.terms import DAY_COUNTS, ROLES
from tariffs.forms import tariffs as forms
from tariffs.models import Series, Tariff, TariffVersion
from tariffs.operations import files, tariffs
from tariffs.views import overview
from tariffs.views.base import day_in_query


class TariffTable(Table):
    name = Column(linkify=True)
    code = Column()
    network = Column(linkify=True)
    network__supplier = Column(verbose_name="Versorger")


class _VersionTable(Table):
    valid_from = Column(linkify=True)
    needs_consent = Column()
    note = Column()


def _base_prices_link(book: PriceBook, version: TariffVersion, primary: bool = False) -> list[Link]:
    url = reverse("tariffs:base-prices", args=[version.pk])
    return (
        [Link("Basispreise freigeben", url, primary)]
        if queries.never_priced(book, version.pk)
        else []
    )


class TariffList(ListPage):
    title = "Tarife"
    table_class = TariffTable
    search_fields = ["name", "code", "network__name"]
    empty_text = "Legen Sie Ihren ersten Tarif an, oder laden Sie ihn aus einer Tarifdatei."

    def get_queryset(self) -> QuerySet[Tariff]:
        return Tariff.objects.select_related("network__supplier")

    def actions(self) -> Iterable[Link]:
        yield Link("Tarif anlegen", reverse("tariffs:tariff-new"), primary=True)
        yield Link("Aus Datei laden", reverse("tariffs:tariff-load"))


class TariffPage(DetailPage):
    model = Tariff
    list_url_name = "tariffs:tariffs"
    attachments = True

    @cached_property
    def book(self) -> PriceBook:
        return queries.load_book(self.object.pk)

    def actions(self) -> Iterable[Link]:
        pk, current = self.object.pk, self.object.version_on(self.today)
        first_prices = _base_prices_link(self.book, current, primary=True)
        yield from first_prices
        yield Link("Preisbestandteile", current.get_absolute_url(), primary=not first_prices)
        yield Link("Preisprüfung", f"{reverse('tariffs:check')}?tariff={pk}")
        yield Link("Als Datei speichern", reverse("tariffs:tariff-file", args=[pk]))
        yield Link("Bearbeiten", reverse("tariffs:tariff-edit", args=[pk]))

    def facts(self) -> Iterable[Fact]:
        return facts_of(self.object, "code", "network", "note")

    def panels(self) -> Iterable[Panel]:
        book = self.book
        yield overview.sheet_panel(book, day_in_query(self, "am") or self.today)
        yield from overview.open_panel(book, self.today)
        yield from overview.chart_panel(book, self.today)
        yield table_panel(
            "Versionen",
            _VersionTable(self.object.versions.all()),
            empty="",
            links=[Link("Version anlegen", reverse("tariffs:version-new", args=[self.object.pk]))],
        )


class NewTariff(FormPage):
    right = Right.PRICES
    title = "Tarif anlegen"
    intro = "Die Preise folgen im nächsten Schritt."
    form_class = forms.NewTariffForm

    def perform(self, form: forms.NewTariffForm) -> TariffVersion | str:
        data = form.cleaned_data
        version = tariffs.create_tariff(
            form.instance,
            valid_from=data["valid_from"],
            day_count=data["day_count"],
            is_gross=data["is_gross"],
        )
        page = {"fixed": "tariffs:fixed-prices", "shapes": "tariffs:component-new"}.get(
            data["start"]
        )
        return reverse(page, args=[version.pk]) if page else version


class EditTariff(EditPage):
    right = Right.PRICES
    model = Tariff
    form_class = forms.TariffForm


class LoadTariff(FormPage):
    right = Right.PRICES
    title = "Tarif aus Datei laden"
    intro = (
        "Die Datei legt einen Tarif an oder ergänzt den mit demselben Kürzel. Die Preise darin "
        "werden freigegeben; schon freigegebene ändert sie nie. Eine Vorlage erhalten Sie bei "
        "jedem Tarif mit „Als Datei speichern“."
    )
    form_class = forms.TariffFileForm
    submit_label = "Laden"
    success_message = "Der Tarif ist geladen."

    def perform(self, form: forms.TariffFileForm) -> Tariff:
        file = read_file(form.cleaned_data["file"].read())
        return files.load_tariff(file, network=form.cleaned_data["network"], actor=self.user)


class TariffFile(Page):
    right = Right.VIEW
    model = Tariff

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        content = write_file(files.describe_tariff(self.object)).encode()
        return file_response(content, f"{self.object.code}.yaml")


class VersionPage(DetailPage):
    model = TariffVersion

    @cached_property
    def book(self) -> PriceBook:
        return queries.load_book(self.object.tariff_id)

    def get_title(self) -> str:
        return f"Preisbestandteile, Version vom {german.day(self.object.valid_from)}"

    def get_intro(self) -> str:
        if self.object.terms.components:
            return ""
        return (
            "Legen Sie für jeden Preis des Preisblatts einen Bestandteil an, etwa den Grundpreis."
        )

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.tariff), self.object.tariff.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        pk = [self.object.pk]
        yield Link("Bestandteil hinzufügen", reverse("tariffs:component-new", args=pk), True)
        yield from _base_prices_link(self.book, self.object)
        yield Link("Version bearbeiten", reverse("tariffs:version-edit", args=pk))
        yield Link("Version löschen", reverse("tariffs:version-delete", args=pk))

    def facts(self) -> Iterable[Fact]:
        is_first = self.book.versions[0].id == self.object.pk
        yield from facts_of(self.object, "valid_from", *([] if is_first else ["needs_consent"]))
        yield "Tageszählung", DAY_COUNTS[self.object.terms.day_count]
        yield "Preise", "brutto" if self.object.terms.is_gross else "netto"
        yield from facts_of(self.object, "note")

    def panels(self) -> Iterable[Panel]:
        components = self.object.terms.components
        codes = {code for one in components for code in one.series_codes}
        series = Series.objects.in_bulk(codes, field_name="code")
        for one in components:
            args = [self.object.pk, one.code]
            inputs = [
                (i, series.get(i.series), describe_window(i, one.adjusts), ROLES[i.role])
                for i in one.inputs
            ]
            context = {
                **facts_panel("", describe(one)).context,
                "component": one,
                "inputs": inputs,
                "warnings": clause_warnings(one),
            }
            links = [
                Link("Preis festlegen", reverse("tariffs:adjust", args=args)),
                Link("Bearbeiten", reverse("tariffs:component-edit", args=args)),
                Link("Entfernen", reverse("tariffs:component-remove", args=args)),
            ]
            yield Panel(one.title, "tariffs/panels/component.html", context, links)
        if components and len(self.book.versions) > 1:
            day = day_in_query(self, "am") or max(self.today, self.object.valid_from)
            yield overview.sheet_panel(self.book, day, self.object.pk)


class NewVersion(FormPage):
    right = Right.PRICES
    model = Tariff
    title = "Version anlegen"
    intro = (
        "Sie beginnt als Kopie der jüngsten Version. Für Klauseln, die Sie nicht ändern, gelten "
        "dieselben Preise weiter. Eine neue Umlage braucht keine neue Version."
    )
    form_class = forms.NewVersionForm

    def perform(self, form: forms.NewVersionForm) -> TariffVersion:
        return tariffs.add_version(self.object, **form.cleaned_data, actor=self.user)


class EditVersion(FormPage):
    right = Right.PRICES
    model = TariffVersion
    title = "Version bearbeiten"
    form_class = forms.VersionForm
    edits = True
    success_message = "Gespeichert."

    def get_initial(self) -> dict[str, Any]:
        initial = {name: getattr(self.object, name) for name in forms.NewVersionForm.base_fields}
        return {
            **initial,
            "day_count": self.object.terms.day_count,
            "is_gross": self.object.terms.is_gross,
        }

    def perform(self, form: forms.VersionForm) -> TariffVersion:
        return tariffs.change_version(self.object, **form.cleaned_data)


class DeleteVersion(ActionPage):
    right = Right.PRICES
    model = TariffVersion
    title = "Version löschen"
    intro = (
        "Das geht nur, solange es dazu weder freigegebene Preise noch Verträge gibt. "
        "Mit seiner letzten Version wird auch der Tarif gelöscht."
    )
    submit_label = "Löschen"
    success_message = "Gelöscht."
    dangerous = True

    def perform(self, form: Any) -> str:
        tariffs.delete_version(self.object, actor=self.user)
        return reverse("tariffs:tariffs")
