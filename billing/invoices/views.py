from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model, QuerySet
from django.urls import reverse

from billing.calculation import schedule
from billing.content import MeterUse, Register
from billing.documents import wording
from billing.explanation.display import comparison_context
from billing.explanation.queries import explanation_of
from billing.invoices import corrections, operations, queries
from billing.invoices.models import Invoice
from billing.invoices.review import Review, review
from billing.invoices.tables import TONES, InvoiceFilter, InvoiceTable
from billing.runs.contract_views import result_of
from billing.runs.operations import bill_contract
from contracts.queries import facts_of
from core import german
from core.errors import Refused
from core.forms import Form
from core.pages import ActionPage, DetailPage, Fact, FormPage, Link, ListPage, Panel, badge
from core.rights import Right

SEARCH_FIELDS = ["number", "contract__number", "contract__customer__name"]

_PAYMENT_METHODS = {
    "transfer": "Überweisung bis",
    "debit": "Lastschrift am",
    "refund": "Auszahlung bis",
}


class InvoiceList(ListPage):
    title = "Rechnungen"
    model = Invoice
    table_class = InvoiceTable
    filterset_class = InvoiceFilter
    search_fields = SEARCH_FIELDS
    empty_text = "Noch keine Rechnungen. Starten Sie eine Abrechnung."

    def rows(self) -> QuerySet[Invoice]:
        return Invoice.objects.for_lists()

    def actions(self) -> Iterable[Link]:
        yield Link("Abrechnung starten", reverse("billing:run-new"), primary=True)


class InvoicePage(DetailPage):
    """Shows the stored content. Only a draft is also compared with today's inputs."""

    model = Invoice
    template_name = "billing/invoice.html"
    list_url_name = "billing:invoices"

    def get_queryset(self) -> QuerySet[Invoice]:
        return Invoice.objects.select_related("shared", "contract__customer")

    @cached_property
    def review(self) -> Review | None:
        return review([self.object], self.today)[0] if self.object.is_draft else None

    def warnings(self) -> list[str]:
        fresh = self.review.fresh if self.review else None
        return [*fresh.warnings, *fresh.network_warnings] if fresh else []

    def actions(self) -> Iterable[Link]:
        invoice = self.object

        def link(label: str, name: str, *, primary: bool = False) -> Link:
            return Link(label, reverse(f"billing:invoice-{name}", args=[invoice.pk]), primary)

        if self.review:
            if not self.review.objections:
                yield link("Ausstellen", "issue", primary=True)
                if self.review.fresh and self.review.fresh.hold_reason != invoice.hold_reason:
                    yield link("Neu berechnen", "recalculate")
            elif self.review.fresh:
                yield link("Neu berechnen", "recalculate", primary=True)
            yield link("Verwerfen", "discard")
        elif invoice.state == Invoice.State.ISSUED and not invoice.cancels_id:
            yield link("Stornieren", "cancel")
        elif queries.awaiting_rebill().filter(cancels=invoice.cancels or invoice).exists():
            yield link("Neu abrechnen", "rebill", primary=True)

    def facts(self) -> Iterable[Fact]:
        invoice, content = self.object, self.object.content
        address, payment = content.buyer.invoice_address, content.payment
        yield "Status", badge(invoice.state.label, TONES[invoice.state])
        yield "Kunde", invoice.contract.customer
        yield "Vertrag", invoice.contract
        lines = [address.name, address.addition, address.street]
        yield "Anschrift", "\n".join(filter(None, [*lines, f"{address.postcode} {address.city}"]))
        yield "Abnahmestelle", f"{content.supply.supply_point_number} · {content.supply.address}"
        yield "Tarif", content.supply.tariff
        yield "Grund" if content.cancels else "Betreff", content.subject
        yield "Berechnet am" if invoice.is_draft else "Rechnungsdatum", content.date
        yield "Leistungsdatum", content.service_date
        if content.period:
            yield (
                "Zeitraum",
                f"{content.period} ({german.counted(content.period.days, 'Tag', 'Tage')})",
            )
            yield "Verbrauch", f"{german.number(content.kwh)} kWh"
        yield "Guthaben" if content.due < 0 else "Zu zahlen", german.euro(abs(content.due))
        if content.account.deferred or content.account.against_arrears:
            yield "Hinweis", wording.settlement(content).sentence
        yield "Ältere Rückstände", wording.arrears(content)
        if payment.method in _PAYMENT_METHODS:
            yield _PAYMENT_METHODS[payment.method], payment.due_date
        elif payment.method == "offset" and content.due:
            yield "Ausgleich", "Das Guthaben wird verrechnet."
        if instalment := content.next_instalment:
            amount = f"{german.euro(instalment.gross)} ab {german.day(instalment.first_due)}"
            label = "Abschlag" if instalment.is_kept else "Neuer Abschlag"
            yield label, f"{amount}\n{instalment.explanation}"
        yield "Storniert die", invoice.cancels
        yield "Storniert mit", getattr(invoice, "cancellation", None)
        yield "Ersetzt die", invoice.replaces
        for replacement in invoice.replacements.defer("stored"):
            yield "Ersetzt durch", replacement
        yield "Lauf", invoice.run
        yield "Ausgestellt von", invoice.issued_by and str(invoice.issued_by)

    def panels(self) -> Iterable[Panel]:
        content = self.object.content
        context = {
            "content": content,
            "set_off": wording.set_off_rows(content),
            "lines": [(line, wording.calculation(line)) for line in content.lines],
            "meters": [(use, _with_differences(use)) for use in content.meters],
        }
        if content.kind in ("periodic", "final"):
            compared = comparison_context(content, explanation_of(self.object))
            yield Panel("Vergleich mit dem Vorjahr", "billing/explanation/panel.html", compared)
        yield Panel("Positionen", "billing/invoice/lines.html", context)
        if content.meters:
            yield Panel("Zähler und Verbrauch", "billing/invoice/meters.html", context)
        if content.estimates or content.notes:
            yield Panel("Hinweise auf der Rechnung", "billing/invoice/notes.html", context)
        if content.prices:
            yield Panel("Preise und ihre Herleitung", "billing/invoice/prices.html", context)


def _with_differences(use: MeterUse) -> list[tuple[Register, Decimal | None]]:
    steps = [(later, later.amount - earlier.amount) for earlier, later in pairwise(use.registers)]
    return [(use.registers[0], None), *steps]


class _InvoiceAction(ActionPage):
    right = Right.BILLING
    model = Invoice


class IssueInvoice(_InvoiceAction):
    title = "Rechnung ausstellen"
    submit_label = "Jetzt ausstellen"
    success_message = "Die Rechnung ist ausgestellt."

    def get_intro(self) -> str:
        return (
            f"{self.object.hold_reason} Die Rechnung über {german.euro(self.object.gross)} erhält "
            "ihre Nummer, wird gebucht und zugestellt. Danach lässt sie sich nur noch stornieren."
        ).strip()

    def perform(self, form: Form) -> Invoice:
        return operations.issue(self.object, today=self.today, actor=self.user)


class RecalculateInvoice(_InvoiceAction):
    title = submit_label = "Neu berechnen"
    intro = "Der Entwurf wird mit den heutigen Zählerständen, Preisen und Zahlungen neu berechnet."
    success_message = "Der Entwurf ist neu berechnet."

    def perform(self, form: Form) -> Invoice:
        return operations.recalculate(self.object, today=self.today, actor=self.user)


class DiscardInvoice(_InvoiceAction):
    title = submit_label = "Entwurf verwerfen"
    intro = "Der Entwurf wird gelöscht. Seine Tage und Einmalposten bleiben offen."
    success_message = "Der Entwurf ist verworfen."
    dangerous = True

    def perform(self, form: Form) -> Model:
        contract: Model = self.object.contract
        operations.discard(self.object, actor=self.user)
        return contract


class _LaterInvoices(forms.ModelMultipleChoiceField):
    def label_from_instance(self, invoice: Invoice) -> str:
        return f"{invoice.number}, Vertrag {invoice.contract.number}, {invoice.period}"


class _CancelForm(Form):
    reason = forms.CharField(
        label="Grund", max_length=300, help_text="Steht auf der Stornorechnung."
    )
    later = _LaterInvoices(
        Invoice.objects.none(),
        label="Spätere Rechnungen mit stornieren",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Die nächste Rechnung beginnt mit dem Endstand dieser Rechnung. Bleibt sie "
        "bestehen, endet auch die neue Rechnung mit diesem Stand. War der Endstand falsch, "
        "stornieren Sie die nächste Rechnung mit.",
    )

    def __init__(self, *args: Any, later: QuerySet[Invoice], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["later"]
        assert isinstance(field, _LaterInvoices)
        field.queryset = later
        if not later.exists():
            del self.fields["later"]


class CancelInvoice(FormPage):
    right = Right.BILLING
    model = Invoice
    template_name = "billing/cancel.html"
    form_class = _CancelForm
    title = "Rechnung stornieren"
    intro = (
        "Eine Stornorechnung mit eigener Nummer hebt die Rechnung auf den Cent auf und wird dem "
        "Kunden zugestellt. Berichtigen Sie danach den Fehler und rechnen Sie neu ab."
    )
    submit_label = "Stornieren"
    dangerous = True

    def get_form_kwargs(self) -> dict[str, Any]:
        later = queries.later_invoices(self.object).for_lists()
        return {**super().get_form_kwargs(), "later": later}

    def warnings(self) -> list[str]:
        invoice, warnings = self.object, []
        if invoice.period:
            contract = facts_of(invoice.contract)
            warnings += schedule.correction_warnings(contract, invoice.period, self.today)
        if labels := [f"„{line}“" for line in invoice.one_off_lines.all()]:
            warnings.append(
                f"Danach wieder für die nächste Rechnung vorgemerkt: {german.listed(labels)}. "
                "Löschen Sie am Vertrag, was nicht berechnet werden soll."
            )
        return warnings

    def perform(self, form: _CancelForm) -> Model:
        cancellations = corrections.cancel_all(
            [self.object, *form.cleaned_data.get("later", ())],
            reason=form.cleaned_data["reason"],
            today=self.today,
            actor=self.user,
        )
        numbers = german.listed(str(one.number) for one in cancellations)
        messages.success(self.request, f"Storniert mit {numbers}.")
        invoice: Model = self.object
        return invoice


class RebillInvoice(_InvoiceAction):
    title = "Neu abrechnen"
    intro = "Die stornierten Tage werden mit den heutigen Daten als Entwurf neu berechnet."
    submit_label = "Entwurf berechnen"

    def perform(self, form: Form) -> Model:
        invoice = self.object
        if invoice.last_day is None:
            raise Refused("Eine Einzelrechnung legen Sie am Vertrag neu an.")
        year = invoice.last_day.year
        return result_of(
            bill_contract(invoice.contract, year=year, today=self.today, actor=self.user)
        )
