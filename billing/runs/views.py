from collections.abc import Iterable
from functools import cached_property
from typing import Any, ClassVar

from django import forms
from django.db.models import Case, Count, Prefetch, Q, QuerySet, When
from django.urls import reverse
from django_filters import ChoiceFilter, FilterSet

from billing.documents.operations import messages_with
from billing.runs import agreed, operations, outcomes, tasks
from billing.runs.models import BillingRun, Outcome
from billing.runs.tables import TONES, OutcomeTable
from billing.takeover.queries import tally
from contracts.models import Contract
from core import german
from core.fields import total
from core.forms import Form, NumberLookupField
from core.jobs import Task
from core.models import Message
from core.outbox.dispatch import PrintSome, dispatch_panel
from core.pages import ActionPage, Column, FormPage, Link, ListPage, Panel, Table
from core.rights import Right
from networks.models import Network, Supplier

State = Outcome.State


class _RunTable(Table):
    year = Column("Lauf", linkify=True, empty_values=())
    scope = Column("Umfang", orderable=False)
    created_at = Column()
    created_by = Column(default="Befehlszeile")
    finished_at = Column(default="Noch nicht beendet")

    def render_year(self, record: BillingRun) -> str:
        return str(record)


class RunList(ListPage):
    title = "Abrechnungsläufe"
    model = BillingRun
    table_class = _RunTable
    empty_text = (
        "Noch kein Lauf. Sobald Verträge, Zählerstände und freigegebene Preise da sind, "
        "starten Sie hier die Abrechnung."
    )

    def rows(self) -> QuerySet[BillingRun]:
        return BillingRun.objects.select_related("supplier", "network", "contract", "created_by")

    def actions(self) -> Iterable[Link]:
        yield Link("Abrechnung starten", reverse("billing:run-new"), primary=True)
        yield Link("Fällige Schlussrechnungen", reverse("billing:final-bills"))


class _RunForm(Form):
    year = forms.IntegerField(
        label="Jahr",
        required=False,
        help_text="Abgerechnet werden die Zeiträume, die in diesem Jahr enden und abgelaufen "
        "sind. Ohne Jahr: alle abgelaufenen Zeiträume.",
    )
    supplier = forms.ModelChoiceField(
        Supplier.objects.all(), label="Versorger", required=False, empty_label="Alle"
    )
    network = forms.ModelChoiceField(
        Network.objects.all(), label="Netz", required=False, empty_label="Alle"
    )
    contract = NumberLookupField(Contract.objects.all(), label="Nur dieser Vertrag", required=False)
    issue = forms.BooleanField(
        label="Rechnungen sofort ausstellen",
        required=False,
        help_text="Sonst entstehen Entwürfe, die Sie erst ansehen. Auffällige Rechnungen bleiben "
        "in jedem Fall Entwürfe.",
    )


class NewRun(FormPage):
    right = Right.BILLING
    title = "Abrechnung starten"
    intro = "Schon abgerechnete Tage werden nie ein zweites Mal berechnet."
    form_class = _RunForm
    submit_label = "Abrechnung starten"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Abrechnungsläufe", reverse("billing:runs"))

    def get_initial(self) -> dict[str, Any]:
        return {"year": self.today.year - 1, **super().get_initial()}

    def perform(self, form: _RunForm) -> BillingRun:
        run = operations.create_run(actor=self.user, **form.cleaned_data)
        tasks.start(tasks.calculate, run, actor=self.user)
        return run


class _OutcomeFilter(FilterSet):
    state = ChoiceFilter(label="Ergebnis", choices=State.choices, empty_label="Alle")

    class Meta:
        model = Outcome
        fields = ["state"]


class RunPage(ListPage):
    model = BillingRun
    template_name = "billing/run.html"
    table_class = OutcomeTable
    filterset_class = _OutcomeFilter
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = (
        "Kein Vertrag hat hier einen abgelaufenen Zeitraum. Prüfen Sie das Jahr, den "
        "Lieferbeginn der Verträge und ihren Abrechnungsrhythmus."
    )

    def get_title(self) -> str:
        return str(self.object)

    def get_intro(self) -> str:
        return str(self.object.scope)

    def crumbs(self) -> Iterable[Link]:
        yield Link("Abrechnungsläufe", reverse("billing:runs"))

    @cached_property
    def at_work(self) -> bool:
        return bool(self.object.job and self.object.job.is_open)

    def rows(self) -> QuerySet[Outcome]:
        if self.at_work:
            return Outcome.objects.none()
        invoices = self.object.invoices.for_lists().order_by("first_day")
        worst_first = Case(*(When(state=state, then=rank) for rank, state in enumerate(State)))
        return (
            Outcome.objects.filter(run=self.object)
            .select_related("contract__customer")
            .prefetch_related(Prefetch("contract__invoices", invoices, to_attr="of_run"))
            .order_by(worst_first, "contract_id")
        )

    @cached_property
    def counts(self) -> dict[str, int]:
        return outcomes.counts(self.object)

    @cached_property
    def drafts(self) -> dict[str, int]:
        found: dict[str, int] = self.object.invoices.drafts().aggregate(
            all=Count("pk"), held=Count("pk", filter=~Q(hold_reason=""))
        )
        return found

    def summary(self) -> dict[str, Any]:
        run = self.object
        return {
            "due": sum(self.counts.values()),
            "states": [(state, state.label, TONES[state], self.counts[state]) for state in State],
            "gross": total(run.invoices.filter(cancellation__isnull=True), "gross"),
            "agreed": agreed.plans_in(run).aggregate(
                all=Count("pk"), open=Count("pk", filter=Q(keep=False))
            ),
            "tally": tally(run.invoices.all()),
            "warnings": run.warnings.select_related("network"),
        }

    def sending(self) -> Panel | None:
        """The run's last step, once it has issued an invoice."""
        invoices = self.object.invoices.issued()
        if not (issued := invoices.count()):
            return None
        print_url = reverse("billing:run-print", args=[self.object.pk])
        return dispatch_panel(messages_with(invoices), print_url=print_url, expected=issued)

    def actions(self) -> Iterable[Link]:
        if self.at_work:
            return
        run = self.object

        def link(label: str, name: str, *, primary: bool = False) -> Link:
            return Link(label, reverse(f"billing:{name}", args=[run.pk]), primary)

        if not run.finished_at:
            yield link("Fortsetzen", "run-again", primary=True)
            return
        if self.drafts["all"] > self.drafts["held"]:
            yield link("Entwürfe ausstellen", "run-issue", primary=True)
        yield link("Erneut rechnen", "run-again")
        yield Link("Rechnungen des Laufs", f"{reverse('billing:invoices')}?run={run.pk}")
        if self.counts[State.BLOCKED]:
            yield link("Fehlende Stände schätzen", "run-estimate")
        if self.drafts["all"]:
            yield link("Entwürfe verwerfen", "run-discard")


class PrintRun(PrintSome):
    model = BillingRun
    title = "Rechnungen drucken"

    def messages(self) -> QuerySet[Message]:
        return messages_with(self.object.invoices.issued())


class _RunStep(ActionPage):
    right = Right.BILLING
    model = BillingRun
    step: ClassVar[Task]

    def perform(self, form: Form) -> BillingRun:
        tasks.start(self.step, self.object, actor=self.user)
        run: BillingRun = self.object
        return run


class RepeatRun(_RunStep):
    title = submit_label = "Erneut rechnen"
    step = tasks.calculate

    def get_intro(self) -> str:
        what = (
            "Entwürfe und blockierte Verträge werden mit den heutigen Daten neu berechnet."
            if self.object.finished_at
            else "Der Lauf geht bei dem Vertrag weiter, bei dem er stehen blieb."
        )
        then = " Was unauffällig ist, wird sofort ausgestellt." if self.object.issue else ""
        return f"{what} Ausgestellte Rechnungen bleiben, wie sie sind.{then}"


class IssueRun(_RunStep):
    title = "Entwürfe ausstellen"
    submit_label = "Jetzt ausstellen"
    step = tasks.issue

    def get_intro(self) -> str:
        ready = self.object.invoices.drafts().filter(hold_reason="")
        gaps = " Achtung: Es fehlen noch Pflichtangaben; die Seite des Laufs nennt sie."
        plans = agreed.plans_in(self.object).filter(
            keep=False, contract__in=ready.values("contract")
        )
        count = plans.count()
        counted = german.counted(count, "vereinbarter Abschlag ist", "vereinbarte Abschläge sind")
        unmarked = f" {counted} nicht zum Beibehalten markiert; die Seite des Laufs nennt sie."
        return (
            f"{german.counted(ready.count(), 'Entwurf', 'Entwürfe')} über zusammen "
            f"{german.euro(total(ready, 'gross'))}: Jeder erhält seine Nummer, wird gebucht und "
            "zugestellt und lässt sich danach nur noch stornieren. Entwürfe, die zur Prüfung "
            "stehen oder veraltet sind, bleiben Entwürfe."
            + (unmarked if count else "")
            + (gaps if self.object.warnings.exists() else "")
        )


class EstimateRun(_RunStep):
    title = "Fehlende Stände schätzen"
    submit_label = "Schätzen und neu rechnen"
    intro = (
        "Für jeden blockierten Vertrag wird der fehlende Zählerstand geschätzt: nach dem "
        "Vorjahr, sonst nach vergleichbaren Kunden (§ 20 Abs. 2 AVBFernwärmeV). Die Rechnung "
        "sagt das. Ein späterer echter Stand gleicht die Schätzung aus."
    )
    step = tasks.estimate


class DiscardRun(_RunStep):
    title = submit_label = "Entwürfe verwerfen"
    intro = "Alle Entwürfe dieses Laufs werden gelöscht. Ausgestellte Rechnungen bleiben."
    dangerous = True
    step = tasks.discard
