from decimal import Decimal

from django.db.models import F, QuerySet
from django.forms import HiddenInput
from django_filters import ChoiceFilter, FilterSet, ModelChoiceFilter, NumberFilter

from billing.invoices import queries
from billing.invoices.models import Invoice, InvoiceQuerySet
from core.pages import BadgeColumn, Column, EuroColumn, NumberColumn, Table
from core.periods import Period
from networks.models import Supplier
from tariffs.models import Price

State = Invoice.State
TONES = {
    State.DRAFT: "info",
    State.HELD: "warning",
    State.ISSUED: "good",
    State.CANCELLED: "neutral",
}
_NOWRAP = {"td": {"class": "text-nowrap"}}


class InvoiceTable(Table):
    number = Column("Nummer", linkify=True, empty_values=(), attrs=_NOWRAP)
    state = BadgeColumn("Status", accessor="state__label", tones=TONES, orderable=False)
    kind = Column()
    contract = Column("Vertrag", accessor="contract__number", attrs=_NOWRAP)
    customer = Column("Kunde", accessor="contract__customer__name")
    date = Column()
    period = Column("Zeitraum", order_by="last_day", exclude_from_export=True)
    first_day = Column(visible=False)
    last_day = Column(visible=False)
    kwh = NumberColumn("Verbrauch in kWh", visible=False)
    net = EuroColumn(visible=False)
    vat = EuroColumn(visible=False)
    gross = EuroColumn()
    paid = EuroColumn(visible=False)
    balance = EuroColumn("Zu zahlen", accessor="due")

    def order_balance(
        self, rows: QuerySet[Invoice], falling: bool
    ) -> tuple[QuerySet[Invoice], bool]:
        due = F("balance") - F("set_off")
        return rows.order_by(due.desc() if falling else due.asc(), "pk"), True

    def render_number(self, value: str | None) -> str:
        return value or "Entwurf"

    def render_period(self, value: Period) -> str:
        if value == Period.year(value.last.year):
            return str(value.last.year)
        if value.first.year == value.last.year:
            return f"{value.first:%d.%m.}–{value.last:%d.%m.%Y}"
        return str(value)


class InvoiceFilter(FilterSet):
    state = ChoiceFilter(
        label="Status",
        choices=[*State.choices, ("rebill", "Neu abzurechnen")],
        method="by_state",
        empty_label="Alle",
    )
    kind = ChoiceFilter(label="Art", choices=Invoice.Kind.choices, empty_label="Alle")
    year = NumberFilter(label="Abrechnungsjahr", method="by_year")
    supplier = ModelChoiceFilter(
        label="Versorger", queryset=Supplier.objects.all(), empty_label="Alle"
    )
    run = NumberFilter("run_id", label="", widget=HiddenInput)
    contract = NumberFilter("contract_id", label="", widget=HiddenInput)
    customer = NumberFilter("contract__customer_id", label="", widget=HiddenInput)
    price = NumberFilter(label="", widget=HiddenInput, method="by_price")

    class Meta:
        model = Invoice
        fields: list[str] = []

    def by_state(self, rows: InvoiceQuerySet, _: str, state: str) -> QuerySet[Invoice]:
        return {
            "draft": rows.drafts().filter(hold_reason=""),
            "held": rows.drafts().exclude(hold_reason=""),
            "issued": rows.issued().filter(cancellation__isnull=True),
            "cancelled": rows.filter(cancellation__isnull=False),
            "rebill": rows.filter(cancellation__in=queries.awaiting_rebill()),
        }[state]

    def by_year(self, rows: InvoiceQuerySet, _: str, year: Decimal) -> QuerySet[Invoice]:
        return rows.filter(last_day__year=int(year)) if 1 <= year <= 9999 else rows.none()

    def by_price(self, rows: InvoiceQuerySet, _: str, pk: Decimal) -> QuerySet[Invoice]:
        price = Price.objects.filter(pk=int(pk)).first()
        return rows.filter(pk__in=queries.billed_with(price)) if price else rows.none()
