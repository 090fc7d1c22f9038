"""The board, the appointments and the defects."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import django_filters
from django.db.models import Count, F, QuerySet
from django.urls import reverse
from django.utils import timezone

from commissioning.engine.steps import KINDS, OWN, STEPS
from commissioning.models import Appointment, Case, Defect
from core import german
from core.access import visible
from core.pages import BadgeColumn, Column, Link, ListPage, Table, badge
from networks.models import Network

SEARCH_FIELDS = ("number", "address", "applicant")
STATE_TONES = {Case.State.OPEN: "info", Case.State.DONE: "good"}
_UNBROKEN = {"td": {"class": "text-nowrap"}}
_STAGES = {key.value: step.label for key, step in STEPS.items()} | {OWN: "Eigene Schritte"}


class DueColumn(Column):
    def render(self, value: date) -> Any:
        day = german.day(value)
        return badge(f"{day}, überfällig", "bad") if value < timezone.localdate() else day


class CaseTable(Table):
    number = Column(linkify=True, empty_values=(), attrs=_UNBROKEN)
    address = Column()
    applicant = Column()
    kind = Column()
    next_action = Column()
    due_on = DueColumn()
    state = BadgeColumn(tones=STATE_TONES)

    def render_number(self, value: str) -> str:
        return value or "Entwurf"


class _Filter(django_filters.FilterSet):
    """Shows what is open, until the query string asks for something else."""

    default: tuple[str, str]

    def __init__(self, data: Any, *args: Any, **kwargs: Any) -> None:
        data = data.copy()
        data.setdefault(*self.default)
        super().__init__(data, *args, **kwargs)


class CaseFilter(_Filter):
    default = ("state", Case.State.OPEN)
    state = django_filters.ChoiceFilter(label="Status", choices=Case.State.choices)
    stage = django_filters.ChoiceFilter(
        label="Schritt", choices=list(_STAGES.items()), lookup_expr="startswith"
    )
    kind = django_filters.ChoiceFilter(label="Vorhaben", choices=list(KINDS.items()))
    network = django_filters.ModelChoiceFilter(label="Netz", queryset=Network.objects.all())


class Board(ListPage):
    model = Case
    title = "Anschlussvorgänge"
    table_class = CaseTable
    filterset_class = CaseFilter
    search_fields = SEARCH_FIELDS
    template_name = "commissioning/board.html"
    empty_text = (
        "Kein Vorgang ist in Arbeit. Anträge kommen über das Internet (die Adresse steht in den "
        "Anschlussregeln), oder Sie erfassen einen Antrag auf Papier."
    )

    def rows(self) -> QuerySet[Case]:
        return Case.objects.order_by(F("due_on").asc(nulls_last=True), "-pk")

    def actions(self) -> Iterable[Link]:
        yield Link("Antrag erfassen", reverse("commissioning:case-new"), primary=True)
        yield Link("Alle Vorgänge", f"{self.request.path}?state=")
        yield Link("Anschlussregeln", reverse("commissioning:rulebooks"))

    def tallies(self) -> list[tuple[str, str, int]]:
        cases = visible(Case.objects.filter(state=Case.State.OPEN), self.user)
        counts = list(cases.order_by().values_list("stage").annotate(Count("pk")))
        tallies = [
            (key, label, sum(count for stage, count in counts if stage.startswith(key)))
            for key, label in _STAGES.items()
        ]
        return [tally for tally in tallies if tally[2]]


class AppointmentTable(Table):
    day = Column(linkify=True)
    time = Column()
    case__number = Column(attrs=_UNBROKEN)
    case__address = Column()
    case__kind = Column()
    attendees = Column("Teilnehmende", orderable=False)
    state = BadgeColumn(
        tones={
            Appointment.State.PLANNED: "info",
            Appointment.State.DONE: "good",
            Appointment.State.FAILED: "bad",
        }
    )

    def render_time(self, value: Any) -> str:
        return f"{value:%H:%M}"

    value_time = render_time


class AppointmentFilter(_Filter):
    default = ("state", Appointment.State.PLANNED)
    state = django_filters.ChoiceFilter(label="Status", choices=Appointment.State.choices)
    since = django_filters.DateFilter("day", "gte", label="Vom")
    until = django_filters.DateFilter("day", "lte", label="Bis")


class AppointmentList(ListPage):
    model = Appointment
    title = "Termine"
    table_class = AppointmentTable
    filterset_class = AppointmentFilter
    search_fields = ("case__number", "case__address", "technician", "installer")
    empty_text = "Kein Termin ist geplant. Termine vereinbaren Sie im jeweiligen Anschlussvorgang."

    def rows(self) -> QuerySet[Appointment]:
        return Appointment.objects.select_related("case")

    def actions(self) -> Iterable[Link]:
        yield Link("Alle Termine", f"{self.request.path}?state=")


class DefectTable(Table):
    description = Column("Mangel", linkify=True, order_by="text")
    case__number = Column(attrs=_UNBROKEN)
    case__address = Column()
    is_safety = Column()
    due_on = DueColumn()
    reported_on = Column()


class DefectList(ListPage):
    model = Defect
    title = "Offene Mängel"
    table_class = DefectTable
    search_fields = ("text", "case__number", "case__address")
    empty_text = "Kein Mangel ist offen. Hier steht, was ein Inbetriebnahmeprotokoll beanstandet."

    def rows(self) -> QuerySet[Defect]:
        return Defect.objects.filter(fixed_on=None).select_related("case").order_by("due_on", "pk")
