"""The list of deadlines, and the ways to be reminded of them."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from contracts.dates import ical
from contracts.forms.events import DigestForm, LeadTimesForm
from contracts.models import Deadline, Subscription
from contracts.operations import reminders
from contracts.operations.deadlines import tick_off
from contracts.queries.deadlines import lead_times, pressing, still_open
from contracts.views.base import PartPage, StepPage, link
from contracts.views.tables import UNBROKEN, LinksColumn
from core import german
from core.access import allow, visible
from core.pages import Column, Link, ListPage, Table, badge
from core.rights import Right

_FEED_DAYS = 400
_FEED_ENTRIES = 2000


class _DeadlineTable(Table):
    due_on = Column()
    kind = Column()
    contract = Column(
        "Vertrag",
        accessor="contract__number",
        linkify=lambda record: record.contract.get_absolute_url(),
        attrs=UNBROKEN,
    )
    customer = Column("Kunde", accessor="contract__customer__name")
    explanation = Column(orderable=False, attrs={"td": {"class": "small"}})
    links = LinksColumn(("Abhaken", "deadline-done"))

    def render_due_on(self, record: Deadline) -> str:
        overdue = record.due_on < timezone.localdate() and not record.done_on
        return badge(german.day(record.due_on), "bad") if overdue else german.day(record.due_on)

    def value_due_on(self, record: Deadline) -> Any:
        return record.due_on


class _DeadlineFilter(django_filters.FilterSet):
    scope = django_filters.ChoiceFilter(
        label="Zeigen",
        choices=[("offen", "alle offenen"), ("erledigt", "erledigte")],
        empty_label="was ansteht",
        method=lambda rows, name, value: rows,  # the page picks its rows by it
    )
    until = django_filters.DateFilter("due_on", lookup_expr="lte", label="Termin bis")

    class Meta:
        model = Deadline
        fields = ["kind"]


class DeadlineList(ListPage):
    title = "Fristen"
    intro = "Eine Frist steht an, sobald ihre Vorlaufzeit erreicht ist."
    model = Deadline
    table_class = _DeadlineTable
    filterset_class = _DeadlineFilter
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = "Zurzeit steht keine Frist an. Spätere finden Sie unter „Alle offenen“."

    def rows(self) -> QuerySet[Deadline]:
        match self.request.GET.get("scope"):
            case "offen":
                rows = still_open(self.today)
            case "erledigt":
                rows = Deadline.objects.exclude(done_on=None)
            case _:
                rows = pressing(self.today)
        return rows.select_related("contract__customer")

    def actions(self) -> Iterable[Link]:
        yield Link("Alle offenen", f"{reverse('contracts:deadlines')}?scope=offen")
        yield link("E-Mail und Kalender", "reminders")
        yield link("Vorlaufzeiten", "lead-times")


class TickOff(PartPage):
    model = Deadline
    submit_label = "Als erledigt vermerken"

    def get_title(self) -> str:
        return str(self.object)

    def get_intro(self) -> str:
        return f"{self.object.explanation} Eine erledigte Frist wird nicht mehr gemeldet."

    def perform(self, form: Any) -> str:
        tick_off(self.object, **self.by)
        return reverse("contracts:deadlines")


class _SettingsPage(StepPage):
    def crumbs(self) -> Iterable[Link]:
        yield link("Fristen", "deadlines")


class EditLeadTimes(_SettingsPage):
    right = Right.SHARED_SETTINGS
    title = "Vorlaufzeiten"
    intro = "So viele Tage vor ihrem Termin wird eine Frist gemeldet. Das gilt für alle Versorger."
    form_class = LeadTimesForm
    edits = True
    success_message = "Gespeichert."

    def get_initial(self) -> dict[str, Any]:
        return lead_times()

    def perform(self, form: LeadTimesForm) -> str:
        reminders.set_lead_times(form.cleaned_data, actor=self.user)
        return reverse("contracts:deadlines")


class Reminders(_SettingsPage):
    right = Right.VIEW
    title = "Fristen per E-Mail und im Kalender"
    template_name = "contracts/reminders.html"
    form_class = DigestForm
    edits = True

    @property
    def subscription(self) -> Subscription:
        return Subscription.objects.filter(user=self.user).first() or Subscription()

    def get_initial(self) -> dict[str, Any]:
        return {"digest": self.subscription.digest}

    def perform(self, form: DigestForm) -> str | HttpResponse:
        match self.request.POST.get("calendar"):
            case "issue":
                # Shown once and in this response only, since nothing keeps the token.
                path = reverse("contracts:calendar", args=[reminders.issue_token(self.user)])
                url = self.request.build_absolute_uri(path)
                form = DigestForm(initial=self.get_initial())
                return self.render_to_response(self.get_context_data(form=form, feed_url=url))
            case "revoke":
                reminders.revoke_token(self.user)
            case _:
                reminders.set_digest(self.user, wanted=form.cleaned_data["digest"])
                return reverse("contracts:deadlines")
        return reverse("contracts:reminders")


@allow(Right.PUBLIC)
@require_safe
@never_cache
def calendar_feed(request: HttpRequest, token: str) -> HttpResponse:
    """Calendars are often hosted elsewhere, so it names contracts and no customers."""
    if (user := reminders.holder_of(token)) is None:
        raise Http404
    today, leads = timezone.localdate(), lead_times()
    near = still_open(today).filter(due_on__lte=today + timedelta(days=_FEED_DAYS))
    entries = [
        ical.Entry(
            uid=f"{row.contract_id}-{row.kind}-{row.due_on}-{row.event_id or 0}@heatcrm",
            day=row.due_on,
            summary=f"{row.get_kind_display()}: {row.contract}",
            description=row.explanation,
            url=request.build_absolute_uri(row.contract.get_absolute_url()),
            remind_days=leads[row.kind],
        )
        for row in visible(near, user).select_related("contract")[:_FEED_ENTRIES]
    ]
    content = ical.calendar("Vertragsfristen", entries, timezone.now())
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")
