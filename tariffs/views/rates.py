from collections.abc import Iterable
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.urls import reverse

from core import german
from core.pages import ActionPage, Column, EditPage, Link, ListPage, NumberColumn, Table
from core.rights import Right
from tariffs.forms.tariffs import RateForm
from tariffs.models import Rate
from tariffs.reference.queries import missing_rates


class _RateTable(Table):
    kind = Column()
    valid_from = Column(linkify=lambda record: reverse("tariffs:rate-edit", args=[record.pk]))
    value = NumberColumn()
    note = Column()

    def render_value(self, value: Any, record: Rate) -> str:
        unit = "€/t" if record.kind in (Rate.Kind.CO2, Rate.Kind.ETS) else "%"
        return f"{german.number(value, 2)} {unit}"

    def value_value(self, value: Any) -> Any:
        return value


class _RateFilter(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(choices=Rate.Kind.choices, label="Art")


class RateList(ListPage):
    title = "Gesetzliche Sätze"
    model = Rate
    table_class = _RateTable
    filterset_class = _RateFilter
    empty_text = "Tragen Sie zuerst die Umsatzsteuer auf Wärme ein."

    def get_intro(self) -> str:
        missing = [f"{kind.label} ab {german.day(day)}" for kind, day in missing_rates(self.today)]
        text = "Umsatzsteuer, CO2-Preise und Basiszinssatz gelten für alle Versorger."
        return f"{text} Es fehlt: {'; '.join(missing)}." if missing else text

    def get_queryset(self) -> QuerySet[Rate]:
        return Rate.objects.order_by("-valid_from", "kind")

    def actions(self) -> Iterable[Link]:
        yield Link("Satz eintragen", reverse("tariffs:rate-new"), primary=True)


class EditRate(EditPage):
    right = Right.SHARED_PRICES
    model = Rate
    form_class = RateForm
    intro = "Ausgestellte Rechnungen ändern sich dadurch nicht."

    def get_title(self) -> str:
        return "Satz bearbeiten" if self.object else "Satz eintragen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Gesetzliche Sätze", reverse("tariffs:rates"))

    def actions(self) -> Iterable[Link]:
        if self.object:
            yield Link("Löschen", reverse("tariffs:rate-delete", args=[self.object.pk]))


class DeleteRate(ActionPage):
    right = Right.SHARED_PRICES
    model = Rate
    title = "Satz löschen"
    intro = "Bei der Umsatzsteuer gilt danach der vorige Satz weiter."
    submit_label = "Löschen"
    dangerous = True

    def perform(self, form: Any) -> str:
        self.object.delete()
        return reverse("tariffs:rates")
