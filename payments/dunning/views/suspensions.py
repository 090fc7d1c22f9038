from collections.abc import Iterable
from typing import Any

from django.db.models import F, QuerySet
from django.urls import reverse

from billing.account.views.bases import AccountForm, account_crumb
from billing.account.views.tables import contract_column, customer_column
from core import german
from core.pages import (
    BadgeColumn,
    Column,
    DetailPage,
    EuroColumn,
    Fact,
    FormPage,
    Link,
    ListPage,
    Table,
    facts_of,
)
from core.rights import Right
from payments.dunning import forms, queries, suspensions
from payments.dunning.models import DunningNotice, Suspension
from payments.dunning.views.runs import runs_crumb


class _SuspensionTable(Table):
    ordered_on = Column(linkify=True)
    contract = contract_column()
    customer = customer_column()
    ground = Column()
    state = BadgeColumn(
        "Status", orderable=False, tones={"Gesperrt": "bad", "Angeordnet": "warning"}
    )
    suspended_on = Column()
    ended_on = Column()


class _WarningTable(Table):
    contract = contract_column()
    customer = customer_column()
    sent_on = Column("Angedroht am")
    suspension_from = Column()
    arrears = EuroColumn("Angedrohter Rückstand")


class SuspensionList(ListPage):
    title = "Versorgungssperren"
    table_class = _SuspensionTable
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = "Keine Sperre. Angeordnet wird sie auf dem Kundenkonto."

    def crumbs(self) -> Iterable[Link]:
        yield runs_crumb()

    def actions(self) -> Iterable[Link]:
        yield Link("Abgelaufene Androhungen", reverse("payments:warnings"))

    def rows(self) -> QuerySet[Suspension]:
        rows = Suspension.objects.select_related("contract__customer")
        return rows.order_by(F("ended_on").desc(nulls_first=True), "-pk")


class WarningList(ListPage):
    title = "Abgelaufene Sperrandrohungen"
    intro = "Öffnen Sie das Konto, um die Sperre zu prüfen oder einen Ratenplan zu vereinbaren."
    table_class = _WarningTable
    empty_text = "Keine Androhung ist ohne Zahlung abgelaufen."

    def crumbs(self) -> Iterable[Link]:
        yield runs_crumb()

    def rows(self) -> QuerySet[DunningNotice]:
        warnings = queries.expired_warnings(self.today).select_related("contract__customer")
        return warnings.order_by("suspension_from", "pk")


class SuspensionPage(DetailPage):
    model = Suspension
    intro = "Grund- und Messpreis laufen während einer Sperre weiter."
    attachments = True

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.object.contract)

    def actions(self) -> Iterable[Link]:
        suspension = self.object
        end = reverse("payments:suspension-end", args=[suspension.pk])
        if suspension.ended_on:
            return
        if suspension.suspended_on:
            yield Link("Versorgung wieder aufnehmen", end, primary=True)
        else:
            yield Link("Zurücknehmen", end)
            yield Link(
                "Sperre ausgeführt", reverse("payments:suspension-done", args=[suspension.pk])
            )

    def facts(self) -> Iterable[Fact]:
        suspension = self.object
        yield "Status", suspension.state
        yield "Abnahmestelle", suspension.contract.supply_point
        yield from facts_of(suspension, "ground", "warning", "ordered_on", "ordered_by")
        yield "Frühestens am", suspension.warning and suspension.warning.suspension_from
        yield from facts_of(suspension, "suspended_on", "ended_on", "assessment", "end_note")
        if not suspension.ended_on:
            yield (
                "Noch zu zahlen",
                german.euro(queries.asked_for_reconnection(suspension, self.today)),
            )


class Order(AccountForm):
    title = "Versorgungssperre anordnen"
    intro = (
        "Wegen eines Rückstands darf erst zwei Wochen nach der Androhung gesperrt werden, und nur, "
        "wenn es verhältnismäßig ist. Die anderen Gründe erlauben es sofort (§ 33 AVBFernwärmeV)."
    )
    form_class = forms.OrderForm
    submit_label = "Anordnen"
    dangerous = True

    def perform(self, form: Any) -> str:
        suspension = suspensions.order(
            self.contract,
            ground=form.cleaned_data["ground"],
            assessment=form.cleaned_data["assessment"],
            today=self.today,
            actor=self.user,
        )
        return suspension.get_absolute_url()


class _Step(FormPage):
    right = Right.PAYMENTS
    model = Suspension

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.today}


class CarryOut(_Step):
    title = "Sperre als ausgeführt vermerken"
    intro = (
        "Die Kosten der Sperre werden gebucht und dem Kunden mitgeteilt. Über die Wiederaufnahme "
        "erhält er eine Rechnung."
    )
    form_class = forms.CarryOutForm
    success_message = "Die Sperre ist vermerkt, das Schreiben liegt im Postausgang."

    def perform(self, form: Any) -> str:
        suspensions.carry_out(self.object, today=self.today, actor=self.user, **form.cleaned_data)
        return str(self.object.get_absolute_url())


class End(_Step):
    form_class = forms.EndForm
    success_message = "Die Sperre ist beendet."

    def get_form(self) -> Any:
        form = super().get_form()
        if not self.object.costs.exists():
            del form.fields["cancel_costs"]
        return form

    def get_title(self) -> str:
        return "Versorgung wieder aufnehmen" if self.object.suspended_on else "Sperre zurücknehmen"

    def perform(self, form: Any) -> str:
        suspensions.end(self.object, today=self.today, actor=self.user, **form.cleaned_data)
        return str(self.object.get_absolute_url())
