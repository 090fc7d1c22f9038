"""A run's table: each contract's outcome, with the figures of its invoices."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from django.db.models import F, FloatField, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Cast, NullIf
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from billing.invoices.models import Invoice
from billing.runs.models import Outcome
from core import german
from core.display import UNKNOWN
from core.fields import MoneyField
from core.money import rounded
from core.pages import BadgeColumn, Column, NumberColumn, Table

State = Outcome.State
TONES = {
    State.FAILED: "bad",
    State.BLOCKED: "bad",
    State.DRAFTED: "info",
    State.ISSUED: "good",
    State.BILLED: "neutral",
}
_SUMMED = ("kwh", "gross", "balance", "set_off", "previous_instalment", "next_instalment")
_COMPARED = ("kwh", "gross")

Figures = Mapping[str, Any]


def _sums() -> dict[str, Any]:
    """Only invoices that have a year before count towards a change."""
    sums: dict[str, Any] = {f"sum_{name}": Sum(name) for name in _SUMMED}
    for name in _COMPARED:
        sums[f"then_{name}"] = Sum(f"previous_{name}")
        sums[f"now_{name}"] = Sum(name, filter=Q(previous_gross__isnull=False))
    return sums


def _sums_of(invoices: Iterable[Invoice]) -> dict[str, Any]:
    """As `_sums`, of invoices that are loaded."""

    def added(rows: list[Invoice], name: str) -> Any:
        values = [value for row in rows if (value := getattr(row, name)) is not None]
        return sum(values) if values else None

    standing = [row for row in invoices if row.state != Invoice.State.CANCELLED]
    compared = [row for row in standing if row.previous_gross is not None]
    sums = {f"sum_{name}": added(standing, name) for name in _SUMMED}
    for name in _COMPARED:
        sums[f"then_{name}"] = added(compared, f"previous_{name}")
        sums[f"now_{name}"] = added(compared, name)
    return sums


def _figures(sums: Figures) -> Figures:
    """By column. None stands for a figure that is unknown."""

    def change(name: str) -> Decimal | None:
        then, now = sums[f"then_{name}"], sums[f"now_{name}"]
        return rounded(Fraction(now - then) * 100 / abs(Fraction(then)), 1) if then else None

    balance = sums["sum_balance"]
    return {
        **{name: sums[f"sum_{name}"] for name in _SUMMED},
        **{f"{name}_change": change(name) for name in _COMPARED},
        "due": None if balance is None else balance - sums["sum_set_off"],
    }


def _sort_key(column: str) -> Any:
    """Floats only put the rows in order; no figure that is shown comes from them."""
    if column.endswith("_change"):
        name, sums = column.removesuffix("_change"), _sums()
        now, then = (Cast(sums[f"{side}_{name}"], FloatField()) for side in ("now", "then"))
        return now / NullIf(then, 0.0)
    return Sum(
        F("balance") - F("set_off") if column == "due" else column, output_field=MoneyField()
    )


class _Figure(NumberColumn):
    """A figure of the contract's invoices in this run, with its total below."""

    def __init__(self, title: str, name: str, *, visible: bool = True) -> None:
        super().__init__(title, accessor="contract__of_run", empty_values=(), visible=visible)
        self.figure = name

    def text(self, value: Decimal | int | None) -> str:
        if value is None:
            return UNKNOWN
        if self.figure.endswith("_change"):
            return german.signed_percent(value)
        return german.number(value) if self.figure == "kwh" else german.euro(value)

    def render(self, value: list[Invoice]) -> str:
        return self.text(self.value(value=value)) if value else ""

    def value(self, **kwargs: Any) -> Any:
        return _figures(_sums_of(kwargs["value"]))[self.figure]

    def render_footer(self, table: "OutcomeTable") -> str:
        return self.text(table.totals[self.figure])

    def order(self, rows: QuerySet[Outcome], falling: bool) -> tuple[QuerySet[Outcome], bool]:
        own = _standing().filter(run=OuterRef("run"), contract=OuterRef("contract"))
        key = Subquery(own.values("contract").annotate(key=_sort_key(self.figure)).values("key"))
        order = key.desc(nulls_last=True) if falling else key.asc(nulls_last=True)
        return rows.order_by(order, "pk"), True


class _Invoices(_Figure):
    def render(self, value: list[Invoice], record: Outcome) -> str:  # type: ignore[override]
        if not value and record.state == State.DRAFTED:
            return "Verworfen oder in einem späteren Lauf"
        return format_html_join(
            "",
            '<div>{}<br><a class="small" href="{}">{}</a>{}</div>',
            (
                (
                    german.euro(row.gross),
                    row.get_absolute_url(),
                    row.number or row.state.label,
                    " (storniert)" if row.state == Invoice.State.CANCELLED else "",
                )
                for row in value
            ),
        )

    def value(self, **kwargs: Any) -> str:
        rows = kwargs["value"]
        return "; ".join(f"{row.number or 'Entwurf'}: {german.euro(row.gross)}" for row in rows)


def _standing() -> QuerySet[Invoice]:
    return Invoice.objects.filter(cancellation__isnull=True).order_by()


class OutcomeTable(Table):
    """Its rows need their contract's invoices of the run as `contract.of_run`."""

    contract = Column(
        accessor="contract__number",
        linkify=lambda record: record.contract.get_absolute_url(),
        footer="Summe",
    )
    customer = Column("Kunde", accessor="contract__customer__name")
    state = BadgeColumn(tones=TONES)
    invoices = _Invoices("Rechnung", "gross")
    remarks = Column("Gründe und Hinweise", accessor="pk", orderable=False, visible=False)
    gross = _Figure("Brutto", "gross", visible=False)
    gross_change = _Figure("Betrag zum Vorjahr", "gross_change")
    kwh = _Figure("kWh", "kwh")
    kwh_change = _Figure("kWh zum Vorjahr", "kwh_change")
    due = _Figure("Zu zahlen", "due")
    previous_instalment = _Figure("Abschlag bisher", "previous_instalment")
    next_instalment = _Figure("Abschlag neu", "next_instalment")

    @cached_property
    def totals(self) -> Figures:
        """Of all rows that the filter leaves, on every page."""
        run_id = next(iter(self.paginated_rows)).record.run_id
        contracts = self.data.data.order_by().values("contract")
        return _figures(_standing().filter(run=run_id, contract__in=contracts).aggregate(**_sums()))

    def render_customer(self, value: str, record: Outcome) -> str:
        if not (record.causes or record.warnings):
            return value
        context = {
            "reasons": record.causes,
            "warnings": record.warnings,
            "supply_point_id": record.contract.supply_point_id,
            "back": reverse("billing:run", args=[record.run_id]),
        }
        remarks = render_to_string("billing/reasons.html", context)
        return format_html('{}<div class="remarks">{}</div>', value, remarks)

    def value_customer(self, value: str) -> str:
        return value

    def value_remarks(self, record: Outcome) -> str:
        return " ".join([record.reason, *record.warnings]).strip()
