from collections.abc import Iterable
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.urls import reverse
from django.utils.html import format_html

from billing.account.views.tables import contract_column, customer_column
from billing.instalments.forms import KeepForm
from billing.instalments.models import Plan
from billing.runs import agreed, tasks
from billing.runs.models import BillingRun
from core import german
from core.forms import Form
from core.pages import ActionPage, Column, EuroColumn, FormPage, Link, ListPage, Table
from core.rights import Right


class _AgreedTable(Table):
    contract = contract_column()
    customer = customer_column()
    origin = Column("Anlass")
    announced_on = Column("Vereinbart am")
    amount = EuroColumn("Vereinbart")
    on_draft = EuroColumn("Auf dem Entwurf", accessor="contract__drafts", orderable=False)
    keep = Column("Beibehalten", empty_values=())

    def render_on_draft(self, record: Any) -> str:
        instalment = record.contract.drafts[-1].content.next_instalment
        return german.euro(instalment.gross) if instalment else "Kein neuer Abschlag"

    value_on_draft = render_on_draft

    def render_keep(self, record: Any) -> str:
        back = reverse("billing:run-agreed", args=[record.contract.drafts[-1].run_id])
        url = reverse("billing:plan-keep", args=[record.pk], query={"next": back})
        label = "Ja, ändern" if record.keep else "Abschlag beibehalten"
        return format_html('<a href="{}">{}</a>', url, label)

    def value_keep(self, record: Plan) -> str:
        return "Ja" if record.keep else "Nein"


class AgreedList(ListPage):
    model = BillingRun
    title = "Vereinbarte Abschläge"
    intro = (
        "Diese Abschläge haben Sie oder der Kunde festgesetzt. Mit dem Ausstellen gilt der Betrag "
        "auf dem Entwurf."
    )
    table_class = _AgreedTable
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = "Kein Entwurf dieses Laufs betrifft einen vereinbarten Abschlag."

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object), self.object.get_absolute_url())

    def rows(self) -> QuerySet[Plan]:
        drafts = self.object.invoices.drafts().select_related("shared").order_by("last_day")
        plans = agreed.plans_in(self.object).select_related("contract__customer")
        prefetch = Prefetch("contract__invoices", drafts, to_attr="drafts")
        return plans.prefetch_related(prefetch).order_by("contract_id")

    def actions(self) -> Iterable[Link]:
        if agreed.plans_in(self.object).filter(keep=False).exists():
            url = reverse("billing:run-keep", args=[self.object.pk])
            yield Link("Alle beibehalten", url, primary=True)


class KeepAll(ActionPage):
    right = Right.BILLING
    model = BillingRun
    title = "Alle vereinbarten Abschläge beibehalten"
    intro = (
        "Diese und spätere Abrechnungen und Preisänderungen lassen sie unverändert, bis Sie das "
        "beim einzelnen Plan ändern. Die betroffenen Entwürfe werden neu berechnet."
    )
    submit_label = "Beibehalten"

    def perform(self, form: Form) -> BillingRun:
        run: BillingRun = self.object
        tasks.start(agreed.keep_all, run, actor=self.user)
        return run


class KeepPlan(FormPage):
    right = Right.BILLING
    model = Plan
    title = "Vereinbarten Abschlag beibehalten"
    form_class = KeepForm
    success_message = "Gespeichert."

    def get_intro(self) -> str:
        plan = self.object
        return (
            f"{plan.contract}: {german.euro(plan.amount)}, vereinbart am "
            f"{german.day(plan.announced_on)}. Rechnungsentwürfe des Vertrags werden neu berechnet."
        )

    def get_initial(self) -> dict[str, Any]:
        return {"keep": True}

    def perform(self, form: KeepForm) -> Plan:
        return agreed.keep(self.object, today=self.today, actor=self.user, **form.cleaned_data)
