"""Holds, interest and the penalty, on one account."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from billing.account.models import OpenItem
from billing.account.views.bases import AccountForm, account_crumb, open_claims
from billing.account.views.tables import contract_column, customer_column, item_table
from contracts.queries import facts_of as contract_facts
from core import german
from core.errors import Refused
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EuroColumn,
    Fact,
    Link,
    ListPage,
    Panel,
    Table,
    facts_of,
    table_panel,
)
from core.rights import Right
from payments.dunning import accruals, forms, holds, penalties, queries
from payments.dunning.models import Hold
from payments.dunning.views.runs import runs_crumb


class _HoldTable(Table):
    kind = Column(linkify=True)
    contract = contract_column()
    customer = customer_column()
    start = Column()
    until = Column()
    total = EuroColumn()


class _RateTable(Table):
    day = Column("Fällig am")
    amount = EuroColumn("Rate")


class HoldList(ListPage):
    title = "Mahnsperren"
    intro = "Diese Forderungen werden weder gemahnt noch per Lastschrift eingezogen."
    table_class = _HoldTable
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = "Keine Mahnsperre gilt. Einwände und Ratenpläne erfassen Sie auf dem Kundenkonto."

    def crumbs(self) -> Iterable[Link]:
        yield runs_crumb()

    def rows(self) -> QuerySet[Hold]:
        return (
            Hold.objects.in_force(self.today).select_related("contract__customer").order_by("-pk")
        )


class HoldPage(DetailPage):
    model = Hold
    attachments = True

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.object.contract)

    def actions(self) -> Iterable[Link]:
        if Hold.objects.in_force(self.today).filter(pk=self.object.pk).exists():
            yield Link("Aufheben", reverse("payments:hold-lift", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        hold = self.object
        yield from facts_of(hold, "total", "part", "rate", "until", "lifted_on", "reason")
        if behind := queries.behind_schedule(hold, self.today):
            yield "Mit den Raten im Rückstand", german.euro(behind)

    def panels(self) -> Iterable[Panel]:
        items = item_table(OpenItem.objects.filter(entry__holds=self.object))
        yield table_panel("Forderungen", items, empty="Alle Forderungen sind ausgeglichen.")
        if rates := [{"day": day, "amount": amount} for day, amount in self.object.rates]:
            yield table_panel("Raten", _RateTable(rates), empty="")


class _HoldForm(AccountForm):
    def get_form_kwargs(self) -> dict[str, Any]:
        free = queries.unheld(self.contract.pk, self.today)
        return {"claims": open_claims(self.contract.pk).filter(pk__in=free)}


class RecordDispute(_HoldForm):
    title = "Einwand erfassen"
    intro = (
        "Die Forderungen werden nicht gemahnt und nicht eingezogen. Zum Zahlungsaufschub "
        "berechtigen nur offensichtliche Fehler, die binnen zwei Jahren gerügt werden "
        "(§ 30 AVBFernwärmeV)."
    )
    form_class = forms.DisputeForm
    success_message = "Der Einwand ist erfasst."

    def apply(self, **values: Any) -> None:
        holds.record_dispute(self.contract, today=self.today, actor=self.user, **values)


class AgreePaymentPlan(_HoldForm):
    title = "Ratenplan vereinbaren"
    intro = (
        "Die Forderungen werden nicht gemahnt und nicht eingezogen. Der Kunde überweist die Raten."
    )
    form_class = forms.PaymentPlanForm
    submit_label = "Vereinbaren und bestätigen"
    success_message = "Der Ratenplan gilt, die Bestätigung liegt im Postausgang."

    def apply(self, **values: Any) -> None:
        holds.agree_payment_plan(self.contract, today=self.today, actor=self.user, **values)


class LiftHold(ActionPage):
    right = Right.PAYMENTS
    model = Hold
    title = "Mahnsperre aufheben"
    intro = "Was noch offen ist, wird wieder gemahnt und eingezogen."
    submit_label = "Aufheben"
    success_message = "Die Mahnsperre ist aufgehoben."

    def perform(self, form: Any) -> Hold:
        hold: Hold = self.object
        holds.lift(hold, today=self.today, actor=self.user)
        return hold


class ChargeInterest(AccountForm):
    title = "Verzugszinsen berechnen"
    intro = (
        "Vom Tag nach der Fälligkeit bis zur Zahlung, sonst bis heute: Basiszinssatz plus 5 "
        "Punkte, "
        "ohne Beteiligung eines Verbrauchers plus 9 (§ 288 BGB)."
    )
    template_name = "payments/dunning/interest.html"
    form_class = forms.InterestForm
    submit_label = "Buchen und Schreiben senden"
    success_message = "Die Zinsen sind gebucht, das Schreiben liegt im Postausgang."
    empty_text = "Es sind keine Zinsen aufgelaufen, die noch nicht gebucht wären."

    @cached_property
    def uncharged(self) -> list[accruals.Accrual]:
        try:
            return accruals.uncharged(self.contract, self.today)
        except Refused as refusal:
            self.empty_text = refusal.message
            return []

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"accruals": self.uncharged}

    def apply(self, **values: Any) -> None:
        accruals.charge_interest(self.contract, values["claims"], today=self.today, actor=self.user)


class ChargePenalty(AccountForm):
    title = "Vertragsstrafe berechnen"
    intro = (
        "Für Wärme, die an der Messung vorbei oder nach einer Sperre entnommen wurde. Zulässig ist "
        "höchstens das Doppelte des Entgelts für den höchstmöglichen Verbrauch (§ 23 "
        "AVBFernwärmeV)."
    )
    form_class = forms.PenaltyForm
    submit_label = "Buchen und Schreiben senden"
    success_message = "Die Vertragsstrafe ist gebucht, das Schreiben liegt im Postausgang."

    def get_initial(self) -> dict[str, Any]:
        conditions = contract_facts(self.contract).conditions_on(self.today)
        return {"discovered_on": self.today, "capacity_kw": conditions.capacity_kw}

    def apply(self, **values: Any) -> None:
        amount = values.pop("amount")
        offence = penalties.Offence(**values)
        penalties.charge_penalty(
            self.contract, offence, amount=amount, today=self.today, actor=self.user
        )
