from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Max, Model, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django_filters import ChoiceFilter, FilterSet

from billing.calculation import schedule
from billing.invoices.models import Invoice
from billing.outdated import operations, queries, tasks
from billing.outdated.models import OutdatedInvoice
from billing.runs.contract_views import result_of
from billing.runs.operations import create_run
from contracts.queries import facts_of
from core import german
from core.access import visible
from core.errors import Refused
from core.fields import total
from core.forms import Form
from core.jobs import enqueue
from core.models import Job
from core.pages import Column, EuroColumn, FormPage, Link, ListPage, RecordColumn, Table
from core.rights import Right
from core.search import matching
from networks.models import Supplier

_SEARCH_FIELDS = [
    "invoice__number",
    "invoice__contract__number",
    "invoice__contract__customer__name",
]
_NOWRAP = {"td": {"class": "text-nowrap"}}
_DECIDED = "Über diese Rechnung ist schon entschieden, oder sie stimmt wieder."


class _Table(Table):
    invoice = RecordColumn("Rechnung", order_by="invoice__number", attrs=_NOWRAP)
    customer = Column("Kunde", accessor="invoice__contract__customer__name")
    period = Column("Zeitraum", accessor="invoice__period", order_by="invoice__last_day")
    explanation = Column(orderable=False)
    billed = EuroColumn("Berechnet", accessor="invoice__gross")
    gross = EuroColumn("Heute")
    difference = EuroColumn("Unterschied", orderable=False)
    reason = Column("Belassen, weil", visible=False)


class _Filter(FilterSet):
    cause = ChoiceFilter(label="Ursache", choices=OutdatedInvoice.Cause.choices, empty_label="Alle")
    state = ChoiceFilter(
        label="Status", choices=[("dismissed", "Belassen")], empty_label="Offen", method="by_state"
    )

    class Meta:
        model = OutdatedInvoice
        fields: list[str] = []

    def by_state(self, rows: QuerySet[OutdatedInvoice], *_: str) -> QuerySet[OutdatedInvoice]:
        return rows.exclude(dismissed_at=None)


class OutdatedList(ListPage):
    title = "Überholte Rechnungen"
    model = OutdatedInvoice
    table_class = _Table
    filterset_class = _Filter
    search_fields = _SEARCH_FIELDS
    empty_text = "Über keine Rechnung ist zu entscheiden."
    is_complete = is_empty = True

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        self.is_complete = tasks.catch_up_or_queue()
        return super().get(request, *args, **kwargs)

    @property
    def _shows_dismissed(self) -> bool:
        return bool(self.request.GET.get("state"))

    def get_intro(self) -> str:
        text = (
            "Seit der Ausstellung hat sich etwas geändert, worauf diese Rechnungen beruhen. "
            "Rechnen Sie sie neu ab, oder belassen Sie sie mit einem Grund."
        )
        return text if self.is_complete else f"{text} Weitere werden gerade nachgerechnet."

    def rows(self) -> QuerySet[OutdatedInvoice]:
        rows = queries.of_live_invoices() if self._shows_dismissed else queries.undecided()
        return rows.select_related("invoice__contract__customer").defer("invoice__stored")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self._shows_dismissed:
            kwargs["table"].columns.show("reason")
        self.is_empty = not kwargs["sheet"].count
        return super().get_context_data(**kwargs)

    def actions(self) -> Iterable[Link]:
        if self._shows_dismissed:
            return
        if not self.is_empty:
            query = {key: value for key in ("q", "cause") if (value := self.request.GET.get(key))}
            yield Link("Alle neu abrechnen", reverse("billing:outdated-redo", query=query), True)
            yield Link("Alle belassen", reverse("billing:outdated-dismiss", query=query))
        yield Link("Belassene", reverse("billing:outdated", query={"state": "dismissed"}))


class _RedoForm(Form):
    reason = forms.CharField(
        label="Grund", max_length=300, help_text="Steht auf jeder Stornorechnung."
    )
    seen = forms.IntegerField(required=False, widget=forms.HiddenInput)
    """The last finding that the page has shown, so that no later one is decided unseen."""


class _DismissForm(_RedoForm):
    reason = forms.CharField(
        label="Grund", max_length=300, help_text="Steht im Verlauf der Rechnung, nicht auf ihr."
    )


class _Decision(FormPage):
    right = Right.BILLING
    template_name = "billing/cancel.html"

    def findings(self) -> QuerySet[OutdatedInvoice]:
        raise NotImplementedError

    def get_initial(self) -> dict[str, Any]:
        return {"seen": self.findings().aggregate(last=Max("pk"))["last"]}

    def chosen(self, form: _RedoForm) -> QuerySet[OutdatedInvoice]:
        seen = form.cleaned_data["seen"]
        chosen = self.findings() if seen is None else self.findings().filter(pk__lte=seen)
        if chosen.exists():
            return chosen
        if self.findings().exists():
            raise Refused("Es hat sich wieder etwas geändert. Bitte öffnen Sie die Seite neu.")
        raise Refused(_DECIDED)


class _OneDecision(_Decision):
    model = Invoice

    def findings(self) -> QuerySet[OutdatedInvoice]:
        return queries.undecided().filter(invoice=self.object)

    def chosen(self, form: _RedoForm) -> QuerySet[OutdatedInvoice]:
        operations.catch_up([self.object.contract.supply_point_id])
        return super().chosen(form)


class RedoInvoice(_OneDecision):
    form_class = _RedoForm
    title = submit_label = "Stornieren und neu abrechnen"
    dangerous = True

    @cached_property
    def invoices(self) -> list[Invoice]:
        rows = queries.redone_with(self.object).select_related("outdated", "contract__customer")
        return [invoice for invoice in rows if hasattr(invoice, "outdated")]

    def get_intro(self) -> str:
        if not self.findings().exists():
            return _DECIDED
        return (
            f"Storniert wird: {'; '.join(map(_described, self.invoices))}. Der Kunde erhält die "
            "Stornorechnung, und die Tage werden als Entwurf neu berechnet. Den stellen Sie "
            "danach aus."
        )

    def warnings(self) -> list[str]:
        warnings = [
            f"{one.number} lässt sich derzeit nicht neu berechnen. {one.outdated.explanation}"
            for one in self.invoices
            if one.outdated.gross is None
        ]
        for first in self.invoices[:1]:
            assert first.period
            contract = facts_of(first.contract)
            warnings += schedule.correction_warnings(contract, first.period, self.today)
        return warnings

    def perform(self, form: _RedoForm) -> Model | str:
        self.chosen(form)
        reason = form.cleaned_data["reason"]
        first, *others = operations.redo(
            self.object, reason=reason, today=self.today, actor=self.user
        )
        numbers = german.listed(f"für {run.contract}" for run in others)
        also = f" Neu berechnet ist auch der Entwurf {numbers}." if others else ""
        messages.success(self.request, f"Storniert.{also}")
        return result_of(first)


def _described(invoice: Invoice) -> str:
    gross = invoice.outdated.gross
    today = "" if gross is None else f", heute {german.euro(gross)}"
    return (
        f"{invoice.number} an {invoice.contract.customer.name} für {invoice.period} "
        f"({german.euro(invoice.gross)}{today})"
    )


_WHAT_FOLLOWS = (
    "Die nächste Rechnung beginnt mit dem abgerechneten Stand. Ein Unterschied im Verbrauch wird "
    "also dort ausgeglichen: zu deren Preisen, und nach einem Kundenwechsel beim neuen Kunden. "
    "Ein Unterschied im Preis wird nicht ausgeglichen."
)


class DismissInvoice(_OneDecision):
    form_class = _DismissForm
    title = submit_label = "Rechnung belassen"
    success_message = "Die Rechnung bleibt bestehen."

    def get_intro(self) -> str:
        finding = self.findings().first()
        return f"{finding.explanation} {_WHAT_FOLLOWS}" if finding else _DECIDED

    def perform(self, form: _DismissForm) -> Model:
        findings, reason = list(self.chosen(form)), form.cleaned_data["reason"]
        operations.dismiss(findings, reason=reason, today=self.today, actor=self.user)
        invoice: Model = self.object
        return invoice


class _ManyDecisions(_Decision):
    """For what the list shows under the same search and cause."""

    def crumbs(self) -> Iterable[Link]:
        yield Link("Überholte Rechnungen", reverse("billing:outdated"))

    def findings(self) -> QuerySet[OutdatedInvoice]:
        rows = visible(queries.undecided(), self.user)
        if cause := self.request.GET.get("cause", "").replace("\0", ""):
            rows = rows.filter(cause=cause)
        return matching(rows, _SEARCH_FIELDS, self.request.GET.get("q", ""))

    def summary(self) -> str:
        known = self.findings().exclude(gross=None)
        difference = total(known, "gross") - total(known, "invoice__gross")
        count = german.counted(self.findings().count(), "Rechnung", "Rechnungen")
        more = "mehr" if difference >= 0 else "weniger"
        return f"Es geht um {count} und heute zusammen {german.euro(abs(difference))} {more}."


class RedoAll(_ManyDecisions):
    form_class = _RedoForm
    title = submit_label = "Alle neu abrechnen"
    dangerous = True

    def get_intro(self) -> str:
        return (
            f"{self.summary()} Jede wird storniert, zusammen mit den anderen überholten Rechnungen "
            "ihrer Abnahmestelle, und als Entwurf neu berechnet. Die Entwürfe stellen Sie danach "
            "gemeinsam aus."
        )

    def warnings(self) -> list[str]:
        warnings = []
        if stuck := self.findings().filter(gross=None).count():
            count = german.counted(stuck, "Rechnung lässt", "Rechnungen lassen")
            warnings.append(
                f"{count} sich derzeit nicht neu berechnen. Dort wird nichts storniert."
            )
        invoices = Invoice.objects.filter(pk__in=self.findings().values("invoice"))
        return warnings + queries.beyond_two_years(invoices, self.today)

    def perform(self, form: _RedoForm) -> Model | str:
        """A run belongs to one supplier."""
        chosen, runs = self.chosen(form), []
        for supplier in Supplier.objects.filter(pk__in=chosen.values("invoice__supplier")):
            run = create_run(year=None, actor=self.user, supplier=supplier, rebills=True)
            run.job = enqueue(
                tasks.redo_all,
                actor=self.user,
                keys=list(chosen.filter(invoice__supplier=supplier).values_list("pk", flat=True)),
                reason=form.cleaned_data["reason"],
                run_id=run.pk,
            )
            run.save(update_fields=["job"])
            runs.append(run)
        return runs[0] if len(runs) == 1 else "billing:runs"


class DismissAll(_ManyDecisions):
    form_class = _DismissForm
    title = submit_label = "Alle belassen"

    def get_intro(self) -> str:
        return f"{self.summary()} {_WHAT_FOLLOWS}"

    def perform(self, form: _DismissForm) -> Job:
        keys = list(self.chosen(form).values_list("pk", flat=True))
        reason = form.cleaned_data["reason"]
        return enqueue(tasks.dismiss_all, actor=self.user, keys=keys, reason=reason)
