from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import SafeString
from django_filters import ChoiceFilter, FilterSet

from core import german, pages
from core.access import visible
from core.documents import file_response
from core.errors import Refused
from core.pages import Column, Fact, Link, Table, facts_of
from core.rights import Right
from customers.mandates import documents, forms, operations, queries
from customers.mandates.identifiers import spaced_iban
from customers.mandates.models import Mandate
from customers.models import Customer

SEARCH_FIELDS = ["reference", "holder", "iban"]
_LAPSED = "lapsed"


def state_badge(mandate: Mandate, today: date) -> SafeString:
    if mandate.state == Mandate.State.ACTIVE and today > mandate.last_valid_day:
        return pages.badge("Verfallen", "bad")
    tones: dict[str, str] = {Mandate.State.ACTIVE: "good", Mandate.State.SUSPENDED: "warning"}
    return pages.badge(mandate.get_state_display(), tones.get(mandate.state, "neutral"))


class MandateTable(Table):
    reference = Column(linkify=True)
    customer = Column(linkify=True, order_by="customer__name")
    holder = Column(visible=False)
    masked_iban = Column(
        verbose_name="IBAN", order_by="iban", attrs={"td": {"class": "text-nowrap"}}
    )
    signed_on = Column()
    last_used_on = Column()
    state = Column()

    def render_state(self, record: Mandate) -> SafeString:
        return state_badge(record, timezone.localdate())

    def value_state(self, record: Mandate) -> str:
        return record.obstacle(timezone.localdate()) or record.get_state_display()


class _MandateFilter(FilterSet):
    state = ChoiceFilter(
        label="Status", choices=[*Mandate.State.choices, (_LAPSED, "Verfallen")], method="by_state"
    )

    def by_state(self, rows: QuerySet[Mandate], _: str, state: str) -> QuerySet[Mandate]:
        lapsed = queries.lapsed(timezone.localdate()).values("pk")
        if state == _LAPSED:
            return rows.filter(pk__in=lapsed)
        return rows.filter(state=state).exclude(pk__in=lapsed)


class MandateList(pages.ListPage):
    title = "Lastschriftmandate"
    model = Mandate
    table_class = MandateTable
    filterset_class = _MandateFilter
    search_fields = [*SEARCH_FIELDS, "customer__name", "customer__number"]
    empty_text = "Ein Mandat erfassen Sie in der Akte des Kunden oder mit dem Import der Verträge."

    def rows(self) -> QuerySet[Mandate]:
        return Mandate.objects.select_related("customer")


class MandatePage(pages.DetailPage):
    model = Mandate
    list_url_name = "customers:mandates"
    attachments = True

    def actions(self) -> Iterable[Link]:
        def link(label: str, name: str, primary: bool = False) -> Link:
            return Link(label, reverse(f"customers:mandate-{name}", args=[self.object.pk]), primary)

        if self.object.state == Mandate.State.REVOKED:
            yield link("Ende zurücknehmen", "reinstate")
            return
        if self.object.state == Mandate.State.SUSPENDED:
            yield link("Einzug fortsetzen", "resume", primary=True)
        yield link("Bankverbindung ändern", "edit")
        yield link("Beenden", "revoke")
        yield link("Verträge wählen", "contracts")
        yield link("Formular drucken", "pdf")
        if self.object.state == Mandate.State.ACTIVE:
            yield link("Einzug anhalten", "suspend")

    def facts(self) -> Iterable[Fact]:
        mandate = self.object
        yield "Status", state_badge(mandate, self.today)
        yield from facts_of(mandate, "state_reason", "revoked_on", "customer", "supplier", "holder")
        yield "IBAN", spaced_iban(mandate.iban)
        yield from facts_of(mandate, "bic", "signed_on", "last_used_on", "notice_days")
        if mandate.state != Mandate.State.REVOKED:
            yield "Ohne Einzug gültig bis", mandate.last_valid_day
        named = german.listed(row.contract_number for row in mandate.coverage.all())
        yield "Gilt für", "alle Verträge bei diesem Versorger" if mandate.covers_all else named


class NewMandatePage(pages.FormPage):
    right = Right.BILLING
    model = Customer
    form_class = forms.MandateForm
    title = "Lastschriftmandat erfassen"
    success_message = "Das Mandat ist erfasst."

    def get_form_kwargs(self) -> dict[str, Any]:
        suppliers = visible(self.object.suppliers.all(), self.user)
        own = {supplier.pk for supplier in suppliers}
        contracts = [c for c in queries.contracts_of(self.object.pk) if c[0].supplier_id in own]
        initial = {"holder": self.object.name, "signed_on": self.today}
        for payer, _ in contracts:
            if payer.contract_number == self.request.GET.get("vertrag") and len(contracts) > 1:
                initial |= {"contract_numbers": [payer.contract_number]}
                initial |= {"supplier": payer.supplier_id}
        return {"initial": initial, "suppliers": suppliers, "contracts": contracts}

    def perform(self, form: forms.MandateForm) -> Mandate:
        values = dict(form.cleaned_data)
        values["supplier_id"] = values.pop("supplier").pk
        values["contract_numbers"] = tuple(values["contract_numbers"])
        new = operations.NewMandate(customer_id=self.object.pk, **values)
        return operations.grant(new, today=self.today, actor=self.user)


class _MandateAction(pages.ActionPage):
    right = Right.BILLING
    model = Mandate
    submit_label = "Speichern"


class ChangeAccount(_MandateAction):
    form_class = forms.AccountForm
    edits = True
    title = "Bankverbindung ändern"
    success_message = "Die Bankverbindung ist geändert."
    intro = (
        "Das Mandat behält seine Referenz, und der nächste Einzug meldet der Bank den Wechsel. "
        "Zahlt künftig eine andere Person, erfassen Sie bitte ein neues Mandat."
    )

    def actions(self) -> Iterable[Link]:
        url = reverse("customers:mandate-new", args=[self.object.customer_id])
        yield Link("Neues Mandat", f"{url}?{self.request.GET.urlencode()}")

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.object, name) for name in forms.AccountForm.base_fields}

    def perform(self, form: forms.AccountForm) -> Mandate:
        return operations.change_account(self.object, **form.cleaned_data, actor=self.user)


class ChooseContracts(_MandateAction):
    form_class = forms.CoverageForm
    edits = True
    title = "Verträge des Mandats wählen"

    def get_form_kwargs(self) -> dict[str, Any]:
        mandate = self.object
        contracts = queries.contracts_of(mandate.customer_id)
        named = [] if mandate.covers_all else [c.contract_number for c in mandate.coverage.all()]
        return {
            "initial": {"contract_numbers": named},
            "contracts": [c for c in contracts if c[0].supplier_id == mandate.supplier_id],
        }

    def perform(self, form: forms.CoverageForm) -> str:
        numbers = form.cleaned_data["contract_numbers"]
        operations.set_coverage(self.object, numbers, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class Revoke(_MandateAction):
    form_class = forms.RevocationForm
    title = submit_label = "Mandat beenden"
    intro = "Das gilt sofort. Schon eingereichte Lastschriften bleiben bestehen."
    dangerous = True

    def get_initial(self) -> dict[str, Any]:
        return {"on": self.today, "reason": "Widerruf des Kunden"}

    def perform(self, form: forms.RevocationForm) -> Mandate:
        if form.cleaned_data["on"] > self.today:
            raise Refused("Das Datum liegt in der Zukunft.", field="on")
        return operations.revoke(self.object, **form.cleaned_data, actor=self.user)


class Reinstate(_MandateAction):
    form_class = forms.ReasonForm
    title = submit_label = "Ende zurücknehmen"
    intro = (
        "Nur wenn das Mandat irrtümlich beendet wurde. Hat der Kunde es widerrufen, brauchen Sie "
        "ein neues."
    )

    def perform(self, form: forms.ReasonForm) -> Mandate:
        return operations.reinstate(self.object, **form.cleaned_data, actor=self.user)


class Suspend(_MandateAction):
    form_class = forms.ReasonForm
    title = submit_label = "Einzug anhalten"
    intro = "Das Mandat bleibt bestehen, wird aber nicht genutzt, bis Sie den Einzug fortsetzen."

    def perform(self, form: forms.ReasonForm) -> Mandate:
        return operations.suspend(self.object, **form.cleaned_data, actor=self.user)


class Resume(_MandateAction):
    title = submit_label = "Einzug fortsetzen"

    def get_intro(self) -> str:
        return f"Bitte erst, wenn dieser Grund ausgeräumt ist: {self.object.state_reason}"

    def perform(self, form: Any) -> Mandate:
        return operations.resume(self.object, actor=self.user)


class MandatePdf(pages.Page):
    right = Right.VIEW
    model = Mandate

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        mandate = self.object
        content = documents.mandate_form(mandate.customer, mandate.supplier, mandate)
        return file_response(content, f"Mandat-{mandate.reference}.pdf")


class BlankMandatePdf(pages.Page):
    right = Right.VIEW
    model = Customer

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        suppliers = visible(self.object.suppliers.all(), self.user)
        code = request.GET.get("versorger")
        supplier = get_object_or_404((suppliers.filter(code=code) if code else suppliers)[:1])
        content = documents.mandate_form(self.object, supplier)
        return file_response(content, f"Mandat-{self.object.number}.pdf")
