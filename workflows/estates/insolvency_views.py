from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.urls import reverse

from billing.account.views.bases import account_url
from billing.invoices.models import Invoice
from billing.runs.models import Outcome
from contracts.forms.fields import typed_readings
from contracts.models import Contract
from core import german
from core.access import visible
from core.models import User
from core.pages import Column, EuroColumn, Fact, Link, Panel, Table, facts_of, table_panel
from customers.models import Estate
from meters.models import Installation
from meters.queries import in_place
from workflows.estates import forms, insolvencies, queries
from workflows.estates.steps import EstateStep, Step, link


class _ClaimTable(Table):
    contract = Column("Vertrag", linkify=lambda record: account_url(record.contract_id))
    text = Column("Forderung", linkify=lambda record: reverse("billing:entry", args=[record.id]))
    due_date = Column("Fällig am")
    amount = EuroColumn("Offen")


def actions(estate: Estate) -> Iterable[Link]:
    if not estate.ended_on:
        yield link("Anmeldung vermerken", "insolvency-file", estate, primary=not estate.filed_on)
    yield link("Berichtigen", "insolvency-edit", estate)
    yield link("Ende des Verfahrens", "insolvency-end", estate)
    yield link("Zurücknehmen", "insolvency-revoke", estate)


def facts(estate: Estate) -> Iterable[Fact]:
    yield "Eröffnet am", estate.day
    yield "Gericht und Aktenzeichen", estate.reference
    yield from facts_of(estate, "filed_on", "filed_amount", "ended_on")


def claims_panel(estate: Estate, user: User, today: date) -> Panel:
    claims = queries.claims_to_file(estate, today, user)
    missing = list(_missing_bills(estate, user))
    title = "Vorläufig, eine Abrechnung fehlt" if missing else "Zur Tabelle anzumelden"
    return table_panel(
        f"{title}: {german.euro(queries.sum_of(claims))}",
        _ClaimTable(claims),
        empty="Aus der Zeit vor der Eröffnung ist nichts offen.",
        links=missing,
    )


def _missing_bills(estate: Estate, user: User) -> Iterator[Link]:
    for contract in visible(queries.unbilled_before(estate), user):
        drafts = Invoice.objects.drafts().for_supply().filter(contract=contract)
        if draft := drafts.order_by("first_day").first():
            yield Link(f"Entwurf zu {contract.number} ausstellen", draft.get_absolute_url(), True)
        else:
            url = reverse("billing:contract-bill", args=[contract.pk])
            yield Link(f"{contract.number} abrechnen", url, True)


class RecordInsolvency(Step):
    title = "Insolvenz erfassen"
    intro = (
        "Für jeden Vertrag des Kunden entsteht der Entwurf einer Abrechnung bis zum Tag vor der "
        "Eröffnung; die Zeit danach wird später gesondert abgerechnet. Die älteren Forderungen "
        "werden weder abgebucht noch gemahnt. Die Mandate werden angehalten, und alle Post geht an "
        "den Verwalter."
    )
    form_class = forms.InsolvencyForm
    submit_label = "Erfassen"

    @cached_property
    def installations(self) -> list[Installation]:
        supplied = visible(Contract.objects.filter(customer=self.object), self.user)
        points = supplied.filter(supply_start__isnull=False, successor=None).values("supply_point")
        return list(in_place().filter(supply_point__in=points).select_related("meter"))

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"installations": self.installations}

    def perform(self, form: forms.InsolvencyForm) -> Estate:
        data = form.cleaned_data
        opening = insolvencies.record_insolvency(
            self.object,
            opened_on=data["opened_on"],
            administrator=form.agent(),
            reference=data["reference"],
            readings=typed_readings(self.installations, data),
            reading_kind=data.get("reading_kind") or "staff",
            **self.by,
        )
        messages.success(self.request, "Die Insolvenz ist erfasst.")
        for doubt in opening.doubts:
            messages.warning(self.request, f"Der Zählerstand wartet auf Prüfung: {doubt}")
        for bill in opening.bills:
            if bill.state != Outcome.State.DRAFTED and bill.reason:
                text = f"Der {bill.contract} lässt sich noch nicht abrechnen. {bill.reason}"
                messages.warning(self.request, text)
        return opening.estate


class _InsolvencyStep(EstateStep):
    kind = Estate.Kind.INSOLVENCY


class CorrectInsolvency(_InsolvencyStep):
    title = "Insolvenz berichtigen"
    intro = (
        "Ist der Tag der Eröffnung falsch, nehmen Sie die Insolvenz zurück und erfassen sie neu."
    )
    form_class = forms.AdministratorForm
    edits = True

    def get_initial(self) -> dict[str, Any]:
        return self.agent_values() | {"reference": self.object.reference}

    def perform(self, form: forms.AdministratorForm) -> Any:
        insolvencies.correct_insolvency(
            self.object,
            administrator=form.agent(),
            reference=form.cleaned_data["reference"],
            **self.by,
        )
        return self.object


class RecordFiling(_InsolvencyStep):
    title = "Anmeldung vermerken"
    form_class = forms.FilingForm

    def get_intro(self) -> str:
        amount = queries.sum_of(queries.claims_to_file(self.object, self.today, self.user))
        return (
            f"Melden Sie {german.euro(amount)} schriftlich beim Verwalter an und legen Sie die "
            "Rechnungen bei (§ 174 InsO). Die Frist steht im Eröffnungsbeschluss."
        )

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.today}

    def perform(self, form: forms.FilingForm) -> Any:
        insolvencies.record_filing(self.object, **form.cleaned_data, **self.by)
        return self.object


class EndInsolvency(_InsolvencyStep):
    title = "Ende des Verfahrens"
    intro = (
        "Danach geht die Post wieder an den Kunden. Die älteren Forderungen bleiben gesperrt: "
        "Buchen Sie den Rest auf dem Konto aus, oder heben Sie dort die Mahnsperre auf."
    )
    form_class = forms.EndForm

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.object.ended_on}

    def perform(self, form: forms.EndForm) -> Any:
        insolvencies.set_end(self.object, **form.cleaned_data, **self.by)
        return self.object


class RevokeInsolvency(_InsolvencyStep):
    title = "Insolvenz zurücknehmen"
    intro = (
        "Für einen Irrtum. Die Forderungen werden wieder gemahnt und abgebucht, und die Post geht "
        "an den Kunden. Entwürfe zum Stichtag werden verworfen; Zählerstände und ausgestellte "
        "Rechnungen bleiben."
    )
    form_class = forms.ReasonForm
    submit_label = "Zurücknehmen"
    success_message = "Die Insolvenz ist zurückgenommen."
    dangerous = True

    def perform(self, form: forms.ReasonForm) -> Any:
        customer = self.object.customer
        insolvencies.take_back_insolvency(self.object, **form.cleaned_data, **self.by)
        return customer
