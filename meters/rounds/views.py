from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

import django_filters as filters
from django import forms
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from core import german, jobs
from core.errors import Refused
from core.forms import Form, ModelForm, show_refusal
from core.offline import worker_response
from core.pages import (
    ActionPage,
    BadgeColumn,
    Column,
    EditPage,
    Link,
    ListPage,
    NumberColumn,
    Page,
    Table,
)
from core.rights import Right
from core.search import matching
from meters import tasks
from meters.models import Installation, ReadingRound
from meters.pages import expect_readings_of, overflow_field, register_field
from meters.readings.intake import check_day
from meters.readings.operations import record_reading
from meters.rounds import operations, queries

_SEARCH_FIELDS = [
    "meter__number",
    "supply_point__number",
    "supply_point__street",
    "supply_point__postcode",
]
_TONES = {queries.READ: "good", queries.IN_REVIEW: "warning", queries.MISSING: "bad"}


class _RoundForm(ModelForm):
    counts_from = forms.DateField(
        label="Stände zählen ab",
        required=False,
        help_text="Ohne Eintrag: ab dem ersten Tag, dessen Stand im Netz als Schlussstand gilt.",
    )

    class Meta:
        model = ReadingRound
        fields = ["network", "due_on", "counts_from", "reader"]

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if not data.get("counts_from") and data.get("network") and data.get("due_on"):
            data["counts_from"] = data["due_on"] - timedelta(data["network"].early_reading_days)
        return data


class _EntryForm(Form):
    value = register_field("Stand")
    day = forms.DateField(label="Abgelesen am")
    overflow = overflow_field()


class _RoundTable(Table):
    due_on = Column(linkify=True)
    network = Column()
    reader = Column()
    closed_on = Column()


class _StopTable(Table):
    supply_point = Column(linkify=True, order_by="supply_point__street")
    meter = Column(linkify=True)
    last_day = Column("Zuletzt abgelesen")
    last_value = NumberColumn("Letzter Stand")
    unit = Column(accessor="meter__unit")
    status = BadgeColumn("Status", tones=_TONES)
    missed_on = Column("Nicht angetroffen am")


class _StopFilter(filters.FilterSet):
    status = filters.ChoiceFilter(
        label="Status",
        choices=[
            (s, s) for s in (queries.MISSING, queries.IN_REVIEW, queries.ESTIMATED, queries.READ)
        ],
    )

    besuch = filters.ChoiceFilter(
        label="Besuch", choices=[("vergeblich", "Nicht angetroffen")], method="not_let_in"
    )

    class Meta:
        model = Installation
        fields = ()

    def not_let_in(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return rows.filter(status=queries.MISSING, missed_on__isnull=False)


class RoundList(ListPage):
    title = "Ableserunden"
    table_class = _RoundTable
    empty_text = "Legen Sie eine Runde an, um zu sehen, wessen Stand zu einem Stichtag noch fehlt."

    def get_queryset(self) -> QuerySet[ReadingRound]:
        return ReadingRound.objects.select_related("network")

    def actions(self) -> Iterable[Link]:
        yield Link("Runde anlegen", reverse("meters:round-new"), primary=True)


class EditRound(EditPage):
    right = Right.METERS
    model = ReadingRound
    form_class = _RoundForm

    def get_initial(self) -> dict[str, Any]:
        year = self.today.year - (self.today.month < 7)
        return {} if self.object else {"due_on": date(year, 12, 31), **super().get_initial()}


class RoundPage(ListPage):
    model = ReadingRound
    table_class = _StopTable
    filterset_class = _StopFilter
    search_fields = _SEARCH_FIELDS
    empty_text = "In diesem Netz ist am Stichtag kein Zähler eingebaut."

    def get_title(self) -> str:
        return str(self.object)

    def get_intro(self) -> str:
        counts = queries.progress(self.object)
        closed = f" Abgeschlossen am {german.day(day)}." if (day := self.object.closed_on) else ""
        return (
            f"{german.number(counts.read)} von {german.number(counts.total)} Zählern abgelesen, "
            f"{german.number(counts.missing)} fehlen, "
            f"{german.number(counts.in_review)} in Prüfung, "
            f"{german.number(counts.estimated)} geschätzt. "
            f"Es zählen Stände ab dem {german.day(self.object.counts_from)}.{closed}"
        )

    def crumbs(self) -> Iterable[Link]:
        yield Link("Ableserunden", reverse("meters:rounds"))

    def actions(self) -> Iterable[Link]:
        pk = [self.object.pk]
        yield Link("Stände erfassen", reverse("meters:round-entry", args=pk), primary=True)
        yield Link("Liste drucken", reverse("meters:round-print", args=pk))
        yield Link("Fehlende schätzen", reverse("meters:round-estimate", args=pk))
        yield Link("Bearbeiten", reverse("meters:round-edit", args=pk))
        if not self.object.closed_on:
            yield Link("Abschließen", reverse("meters:round-close", args=pk))

    def rows(self) -> QuerySet[Installation]:
        return queries.with_last_reading(queries.stops(self.object))


class _MissingPage(Page):
    """The meters that are still missing, by search word and page."""

    model = ReadingRound
    per_page: int

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = matching(queries.missing(self.object), _SEARCH_FIELDS, self.request.GET.get("q", ""))
        pages = Paginator(queries.with_last_reading(rows), self.per_page)
        page = pages.get_page(self.request.GET.get("page"))
        page.object_list = queries.with_contacts(page, self.today)
        return super().get_context_data(page=page, **kwargs)


class PrintRound(_MissingPage):
    right = Right.VIEW
    template_name = "meters/round_print.html"
    per_page = 500

    def get_title(self) -> str:
        return str(self.object)


class EnterRound(_MissingPage):
    right = Right.METERS
    title = "Stände erfassen"
    template_name = "meters/round_entry.html"
    per_page = 100
    """A day's walk, since no further page loads in a cellar."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        _ = self.object
        if "offline" in request.GET:
            return worker_response()
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["cards"] = [
            (row, _EntryForm(initial={"day": self.today}, auto_id=f"z{row.pk}-%s"))
            for row in context["page"]
        ]
        return context

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        stops = queries.with_last_reading(queries.stops(self.object))
        asked = request.POST.get("installation", "")
        row = get_object_or_404(
            stops, pk=int(asked) if asked.isdecimal() and len(asked) < 19 else 0
        )
        queries.with_contacts([row], self.today)
        card = {"row": row, **self._enter(row)}
        if request.headers.get("HX-Request"):
            return render(request, "meters/round_card.html", {"object": self.object, **card})
        return self.render_to_response(self.get_context_data(sent=card))

    def _enter(self, row: Any) -> dict[str, Any]:
        """Saves the posted reading or missed visit, and returns what the card then shows."""
        auto_id, is_missed = f"z{row.pk}-%s", "missed" in self.request.POST
        form = _EntryForm(self.request.POST, auto_id=auto_id)
        form.fields["value"].required = not is_missed
        expect_readings_of(row, form)
        if not form.is_valid():
            return {"form": form}
        data = form.cleaned_data
        by: dict[str, Any] = {"actor": self.user, "today": self.today}
        try:
            if not is_missed:
                return {"form": form, "reading": record_reading(row, **data, **by)}
            if data["value"] is not None:
                raise Refused(
                    "Speichern Sie diesen Stand, oder leeren Sie das Feld.", field="value"
                )
            operations.note_missed_visit(self.object, row, day=data["day"], **by)
        except Refused as refusal:
            show_refusal(form, refusal)
            return {"form": form}
        row.missed_on = max(data["day"], row.missed_on or date.min)
        return {
            "form": _EntryForm(initial={"day": data["day"]}, auto_id=auto_id),
            "is_missed": True,
        }


class EstimateRound(ActionPage):
    right = Right.METERS
    title = "Fehlende Stände schätzen"
    model = ReadingRound
    submit_label = "Schätzen"

    def get_intro(self) -> str:
        count = german.number(queries.missing(self.object).count())
        return (
            f"Für {count} Zähler wird der Stand zum {german.day(self.object.due_on)} geschätzt. "
            "Ein echter Stand, der vor der Rechnung eintrifft, geht der Schätzung vor."
        )

    def perform(self, form: Any) -> Any:
        check_day(self.object.due_on, self.today)
        return jobs.enqueue(tasks.estimate_round, actor=self.user, round_id=self.object.pk)


class CloseRound(ActionPage):
    right = Right.METERS
    title = "Runde abschließen"
    intro = "Die Runde verschwindet von der Startseite. Stände können Sie weiterhin erfassen."
    model = ReadingRound
    submit_label = "Abschließen"

    def perform(self, form: Any) -> Any:
        operations.close(self.object, today=self.today)
        return self.object
