from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django_filters import ChoiceFilter, FilterSet

from billing.account.views.bases import AccountForm, SupplierRulesPage, account_crumb, account_url
from billing.account.views.tables import contract_column, customer_column
from billing.instalments import forms, letters, operations, queries, tasks
from billing.instalments.estimates import suggestions
from billing.instalments.models import Plan
from contracts.models import Contract
from contracts.queries import terms_of
from core import german
from core.errors import Refused
from core.jobs import enqueue
from core.models import Job
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EuroColumn,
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

_SHOWN_PLANS = 5


class _PlanTable(Table):
    number = Column("Plan", linkify=True, order_by="pk")
    contract = contract_column()
    customer = customer_column()
    first_due = Column("Erstmals fällig", order_by="start")
    origin = Column("Anlass")
    per_year = NumberColumn("Im Jahr")
    amount = EuroColumn("Abschlag")


class _RowTable(Table):
    due_date = Column("Fällig am")
    net = EuroColumn("Netto")
    vat_rate = NumberColumn("USt in %")
    vat = EuroColumn("Umsatzsteuer")
    gross = EuroColumn("Brutto")


class _ContractTable(Table):
    number = Column("Vertrag", linkify=lambda record: account_url(record.pk))
    customer = Column("Kunde", accessor="customer__name")
    supply_start = Column()


def plans_panel(request: HttpRequest, contract: Contract) -> Panel:
    plans = contract.plans.filter(withdrawn=False).order_by("-pk")[:_SHOWN_PLANS]
    title = "Abschläge"
    if upcoming := queries.upcoming(contract, timezone.localdate()):
        amount, due = upcoming[0].plan.amount, upcoming[0].due_date
        title += f": nächster {german.euro(amount)} am {german.day(due)}"
    return table_panel(
        title,
        _PlanTable(list(plans), exclude=["contract", "customer"]),
        empty="Noch kein Abschlag festgesetzt.",
        links=[
            Link(
                "Abschlag ändern" if plans else "Abschlag festsetzen",
                reverse("billing:plan-new", args=[contract.pk]),
            ),
            Link("Monat aussetzen", reverse("billing:plan-skip", args=[contract.pk])),
        ],
    )


class _PlanFilter(FilterSet):
    anlass = ChoiceFilter("origin", label="Anlass", choices=Plan.Origin.choices)


class PlanList(ListPage):
    title = "Abschlagspläne"
    intro = "Der jeweils neueste Plan. Fällige Abschläge werden jede Nacht gebucht."
    model = Plan
    table_class = _PlanTable
    filterset_class = _PlanFilter
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = "Noch kein Plan. Setzen Sie Abschläge unter „Verträge ohne Plan“ fest."

    def rows(self) -> QuerySet[Plan]:
        return queries.newest_plans().select_related("contract__customer").order_by("-pk")

    def actions(self) -> Iterable[Link]:
        yield Link("Verträge ohne Plan", reverse("billing:plans-missing"))
        yield Link("Nach Preisänderung anpassen", reverse("billing:plans-adjust"))
        yield Link("Monat aussetzen", reverse("billing:skips"))
        yield Link("Fällige buchen", reverse("billing:plans-book"), primary=True)


class _BelowPlans:
    def crumbs(self) -> Iterable[Link]:
        yield Link("Abschlagspläne", reverse("billing:plans"))


class UnplannedList(_BelowPlans, ListPage):
    title = "Verträge ohne Abschlagsplan"
    table_class = _ContractTable
    search_fields = ["number", "customer__name"]
    empty_text = "Jeder laufende Vertrag hat einen Abschlagsplan."

    def rows(self) -> QuerySet[Contract]:
        return queries.without_plan(self.today).select_related("customer").order_by("-supply_start")

    def actions(self) -> Iterable[Link]:
        yield Link("Für alle festsetzen", reverse("billing:plans-fill"), primary=True)


class PlanPage(DetailPage):
    model = Plan

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.object.contract)

    def actions(self) -> Iterable[Link]:
        if self.object.letter:
            yield Link("Schreiben (PDF)", self.object.letter.get_absolute_url())
        elif not self.object.withdrawn:
            yield Link("Schreiben senden", reverse("billing:plan-send", args=[self.object.pk]))
        if queries.agreed_plans().filter(pk=self.object.pk).exists():
            label = "Wieder berechnen lassen" if self.object.keep else "Abschlag beibehalten"
            yield Link(label, reverse("billing:plan-keep", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        plan = self.object
        yield from facts_of(plan, "contract", "amount", "per_year", "origin", "announced_on")
        yield from facts_of(plan, "invoice", "explanation")
        yield from facts_of(
            plan, *(name for name in ("in_advance", "keep", "withdrawn") if getattr(plan, name))
        )
        if (current := queries.current_plan(plan.contract)) and current.pk > plan.pk:
            yield "Abgelöst durch", current

    def panels(self) -> Iterable[Panel]:
        table = _RowTable(letters.rows_of(self.object))
        yield table_panel("Die ersten zwölf Monate", table, empty="Es wird kein Abschlag fällig.")


class SendPlan(ActionPage):
    right = Right.BILLING
    model = Plan
    title = "Abschlagsplan senden"
    intro = "Der Kunde erhält die Termine mit ausgewiesener Umsatzsteuer."
    submit_label = "Senden"

    def perform(self, form: Any) -> Plan:
        plan: Plan = self.object
        if plan.withdrawn or (plan.amount and not letters.rows_of(plan)):
            raise Refused("Nach diesem Plan wird kein Abschlag mehr fällig.")
        if letters.send(plan):
            self.success_message = "Das Schreiben liegt im Postausgang."
        return plan


class SetPlan(AccountForm):
    right = Right.BILLING
    form_class = forms.PlanForm
    edits = True
    submit_label = "Festsetzen und mitteilen"

    def get_title(self) -> str:
        return "Abschlag ändern" if queries.current_plan(self.contract) else "Abschlag festsetzen"

    def get_intro(self) -> str:
        suggestion = suggestions([self.contract], self.today).get(self.contract.pk)
        if suggestion is None:
            return "Für einen Vorschlag fehlen Verbrauchswerte oder freigegebene Preise."
        return f"Vorschlag: {german.euro(suggestion.amount)}. {suggestion.explanation}"

    def get_initial(self) -> dict[str, Any]:
        if plan := queries.current_plan(self.contract):
            return {name: getattr(plan, name) for name in ("amount", "day", "in_advance", "keep")}
        return {"day": terms_of(self.contract, self.today).instalment_day}

    def apply(self, **values: Any) -> None:
        plan = operations.set_plan(self.contract, today=self.today, actor=self.user, **values)
        self.success_message = f"Der Abschlag gilt ab dem {german.day(plan.first_due)}. " + (
            "Das Schreiben liegt im Postausgang."
            if plan.letter
            else "Das Schreiben fehlt noch; den Grund nennt die Seite des Plans."
        )


class BookDue(_BelowPlans, ActionPage):
    right = Right.BILLING
    title = "Fällige Abschläge buchen"
    intro = "Bucht alle Abschläge, die fällig sind oder bald werden. Nichts wird doppelt gebucht."
    submit_label = "Buchen"

    def perform(self, form: Any) -> Job:
        return enqueue(tasks.book_instalments, actor=self.user)


class FillPlans(_BelowPlans, ActionPage):
    right = Right.BILLING
    title = "Fehlende Abschlagspläne festsetzen"
    intro = (
        "Grundlage ist der letzte bekannte Verbrauch, sonst der vergleichbarer Kunden, zu heutigen "
        "Preisen. Jeder Kunde erhält ein Schreiben."
    )
    submit_label = "Festsetzen und mitteilen"

    def perform(self, form: Any) -> Job:
        return enqueue(tasks.plan_instalments, actor=self.user)


class Adjust(_BelowPlans, FormPage):
    right = Right.BILLING
    title = "Abschläge nach einer Preisänderung anpassen"
    intro = (
        "Alle Abschläge des Tarifs ändern sich um den Prozentsatz der Preisänderung (§ 25 Abs. 2 "
        "AVBFernwärmeV), gerundet auf volle Euro. Jeder Kunde erhält ein Schreiben."
    )
    form_class = forms.AdjustmentForm
    submit_label = "Anpassen und mitteilen"

    def get_initial(self) -> dict[str, Any]:
        return {"start": self.today, **super().get_initial()}

    def perform(self, form: Any) -> Job:
        order = operations.order_adjustment(today=self.today, actor=self.user, **form.cleaned_data)
        return enqueue(tasks.adjust_instalments, actor=self.user, adjustment_id=order.pk)


class EditRules(SupplierRulesPage):
    title = "Regeln für Abschläge"
    form_class = forms.RulesForm
