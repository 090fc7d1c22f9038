from collections.abc import Iterable
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.urls import reverse
from django.utils.html import format_html
from django_filters import ChoiceFilter, FilterSet

from billing.account.views.bases import SupplierRulesPage
from billing.account.views.tables import contract_column, customer_column
from core import german
from core.access import may_open, user_of
from core.fields import total
from core.jobs import enqueue
from core.models import Job
from core.pages import (
    ActionPage,
    BadgeColumn,
    Column,
    EuroColumn,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    Table,
)
from core.rights import Right
from payments.dunning import forms, operations, tasks
from payments.dunning.models import DunningNotice, DunningRun, Level

State = DunningNotice.State
_COUNTED = [State.PROPOSED, State.SENT]


class _RunTable(Table):
    day = Column(linkify=True)
    supplier = Column()
    approved_on = Column(default="noch offen")
    letters = NumberColumn("Schreiben")
    arrears = EuroColumn("Rückstand")


class NoticeTable(Table):
    contract = contract_column()
    customer = customer_column()
    level = Column(
        "Schreiben", linkify=lambda record: record.letter and record.letter.get_absolute_url()
    )
    state = BadgeColumn(tones={State.PROPOSED: "info", State.SENT: "good"})
    deadline = Column("Frist")
    arrears = EuroColumn("Rückstand")
    fees = EuroColumn("Neue Kosten")
    interest = EuroColumn("Neue Zinsen")


class _ProposalTable(NoticeTable):
    change = Column("Auswahl", accessor="pk", orderable=False, exclude_from_export=True)

    def render_change(self, record: DunningNotice) -> str:
        url = reverse("payments:dunning-select", args=[record.pk])
        if not may_open(user_of(self.request), url):
            return ""
        label = "Aufnehmen" if record.state == State.LEFT_OUT else "Ausnehmen"
        return format_html('<a href="{}">{}</a>', url, label)

    class Meta:
        exclude = ("deadline",)


class _NoticeFilter(FilterSet):
    schreiben = ChoiceFilter("level", label="Schreiben", choices=Level.choices)
    stand = ChoiceFilter("state", label="Status", choices=State.choices)


def runs_crumb() -> Link:
    return Link("Mahnwesen", reverse("payments:dunning-runs"))


class RunList(ListPage):
    title = "Mahnwesen"
    model = DunningRun
    table_class = _RunTable
    empty_text = "Noch kein Mahnlauf. Ein Vorschlag zeigt, wer zu mahnen wäre, und bucht nichts."

    def rows(self) -> QuerySet[DunningRun]:
        counted = Q(notices__state__in=_COUNTED)
        runs = DunningRun.objects.select_related("supplier").order_by("-pk")
        return runs.annotate(
            letters=Count("notices", filter=counted),
            arrears=Sum("notices__arrears", filter=counted),
        )

    def actions(self) -> Iterable[Link]:
        yield Link("Mahnsperren", reverse("payments:holds"))
        yield Link("Versorgungssperren", reverse("payments:suspensions"))
        yield Link("Vorschlag erstellen", reverse("payments:dunning-propose"), primary=True)


class RunPage(ListPage):
    model = DunningRun
    filterset_class = _NoticeFilter
    search_fields = ["contract__number", "contract__customer__name"]

    @property
    def table_class(self) -> type[Table]:  # type: ignore[override]
        return NoticeTable if self.object.approved_on else _ProposalTable

    def get_title(self) -> str:
        return str(self.object)

    def get_intro(self) -> str:
        run = self.object
        notices = run.notices.filter(state__in=_COUNTED)
        amount = german.euro(total(notices, "arrears"))
        state = "Noch ist nichts gebucht oder versandt."
        if run.approved_on:
            state = f"Freigegeben am {german.day(run.approved_on)}."
        remarks = " ".join(
            notices.exclude(remark="").values_list("remark", flat=True).distinct()[:3]
        )
        count = german.number(notices.count())
        return f"{run.supplier}: {count} Schreiben über {amount}. {state} {remarks}"

    def crumbs(self) -> Iterable[Link]:
        yield runs_crumb()

    def rows(self) -> QuerySet[DunningNotice]:
        notices = DunningNotice.objects.filter(run=self.object).order_by("-level", "-arrears", "pk")
        return notices.select_related("contract__customer", "letter")

    def actions(self) -> Iterable[Link]:
        run = self.object
        approve = reverse("payments:dunning-approve", args=[run.pk])
        if not run.approved_on:
            yield Link("Verwerfen", reverse("payments:dunning-discard", args=[run.pk]))
            yield Link("Freigeben", approve, primary=True)
        elif run.notices.filter(state=State.PROPOSED).exists():
            yield Link("Versand fortsetzen", approve, primary=True)


class Propose(FormPage):
    right = Right.PAYMENTS
    title = "Mahnvorschlag erstellen"
    intro = (
        "Er ersetzt einen Vorschlag, der noch nicht freigegeben ist. Lesen Sie zuvor die neuesten "
        "Kontoauszüge ein."
    )
    form_class = forms.SupplierForm
    submit_label = "Vorschlag erstellen"

    def crumbs(self) -> Iterable[Link]:
        yield runs_crumb()

    def perform(self, form: Any) -> Job:
        supplier = form.cleaned_data["supplier"]
        return enqueue(tasks.propose_dunning, actor=self.user, supplier_id=supplier.pk)


class Approve(ActionPage):
    right = Right.PAYMENTS
    model = DunningRun
    title = "Mahnlauf freigeben"
    intro = (
        "Kosten und Zinsen werden auf den heutigen Tag gebucht, die Schreiben gehen in den "
        "Postausgang. Wer inzwischen gezahlt hat, erhält keines."
    )
    submit_label = "Freigeben und senden"

    def perform(self, form: Any) -> Job:
        operations.approve(self.object, today=self.today, actor=self.user)
        return enqueue(tasks.send_dunning, actor=self.user, run_id=self.object.pk)


class Discard(ActionPage):
    right = Right.PAYMENTS
    model = DunningRun
    title = "Mahnvorschlag verwerfen"
    submit_label = "Verwerfen"
    success_message = "Der Vorschlag ist verworfen."
    dangerous = True

    def perform(self, form: Any) -> str:
        operations.discard(self.object)
        return runs_crumb().url


class Select(ActionPage):
    right = Right.PAYMENTS
    model = DunningNotice
    submit_label = "Bestätigen"

    @property
    def _leaving_out(self) -> bool:
        return bool(self.object.state != State.LEFT_OUT)

    def get_title(self) -> str:
        verb = "ausnehmen" if self._leaving_out else "wieder aufnehmen"
        return f"Vertrag {self.object.contract.number} {verb}"

    def get_intro(self) -> str:
        return "Das gilt nur für diesen Mahnlauf. Länger wirkt eine Mahnsperre auf dem Konto."

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.run), self.object.run.get_absolute_url())

    def perform(self, form: Any) -> DunningRun:
        operations.leave_out(self.object, left_out=self._leaving_out)
        run: DunningRun = self.object.run
        return run


class EditRules(SupplierRulesPage):
    title = "Mahnregeln"
    intro = "Mahnkosten sind Schadensersatz und tragen keine Umsatzsteuer."
    form_class = forms.RulesForm
