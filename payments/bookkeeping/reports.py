"""The figures for the books. They date a bill by its last day of supply, as the export does."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Case, Count, Q, QuerySet, Sum, Value, When

from billing.account.models import Allocation, Deducted, Entry, OpenItem, Receipt
from billing.invoices.models import Invoice, InvoiceVat
from contracts.models import Takeover
from core.fields import total
from core.money import ZERO, vat_within
from core.periods import Period
from networks.models import Network, Supplier
from payments.bookkeeping.postings import NOT_POSTED, posting_day

AGES = ("Nicht überfällig", "1 bis 30 Tage", "31 bis 60 Tage", "61 bis 90 Tage", "Über 90 Tage")
AGE_LIMITS = (0, 30, 60, 90)
CREDIT = len(AGES)
"""The column after the ages."""

_NETWORK = "contract__supply_point__network"


@dataclass(frozen=True, slots=True)
class Ageing:
    rows: dict[str, list[Decimal]]
    """By the entries' kind: an amount for each of AGES, then the credits."""
    unbilled_instalments: Decimal
    """Due but neither paid nor billed; the general ledger does not know them."""
    billed_later: Decimal = ZERO
    """The balance of later bills for supply up to the day, which the general ledger has already."""

    @property
    def total(self) -> Decimal:
        return sum((amount for row in self.rows.values() for amount in row), ZERO)

    @property
    def receivable(self) -> Decimal:
        """The balance of the collective debtor in DATEV."""
        return self.total - self.unbilled_instalments + self.billed_later


def open_items_by_age(supplier: Supplier, day: date) -> Ageing:
    """Today's open items, with everything that happened after `day` taken back."""
    rows: defaultdict[str, list[Decimal]] = defaultdict(lambda: [ZERO] * (CREDIT + 1))
    later = Allocation.objects.filter(date__gt=day)
    sources: list[tuple[QuerySet[Any], str, int]] = [
        (OpenItem.objects.all(), "entry", 1),
        (later, "claim", 1),
        (later, "credit", -1),
    ]
    for source, entry, sign in sources:
        limits = [day - timedelta(days=days) for days in AGE_LIMITS]
        column = Case(
            When(**{f"{entry}__amount__lt": 0}, then=Value(CREDIT)),
            *(
                When(**{f"{entry}__due_date__gte": limit}, then=Value(index))
                for index, limit in enumerate(limits)
            ),
            default=Value(len(limits)),
        )
        own = source.filter(**{f"{entry}__supplier": supplier, f"{entry}__date__lte": day})
        sums = own.annotate(column=column).values_list(f"{entry}__kind", "column")
        for kind, index, amount in sums.annotate(Sum("amount")):
            rows[kind][index] += sign * amount
    claimed = Entry.objects.filter(supplier=supplier, kind__in=NOT_POSTED, date__lte=day)
    received = Receipt.objects.filter(instalment__supplier=supplier, date__lte=day)
    bills = Entry.objects.filter(supplier=supplier, kind=Entry.Kind.INVOICE, date__gt=day)
    return Ageing(
        {kind: rows[kind] for kind in Entry.Kind.values if any(rows[kind])},
        total(claimed, "amount") - total(received, "gross"),
        total(bills.filter(invoice__last_day__lte=day), "amount"),
    )


@dataclass(frozen=True, slots=True)
class Taxed:
    net: Decimal = ZERO
    vat: Decimal = ZERO

    @classmethod
    def of(cls, gross: Decimal, vat: Decimal) -> "Taxed":
        return cls(gross - vat, vat)

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    def __add__(self, other: "Taxed") -> "Taxed":
        return Taxed(self.net + other.net, self.vat + other.vat)


@dataclass(slots=True)
class RateTotals:
    """Each with the sign of its effect on the VAT owed."""

    invoiced: Taxed = Taxed()
    received: Taxed = Taxed()
    deducted: Taxed = Taxed()
    written_off: Taxed = Taxed()

    @property
    def taxable(self) -> Taxed:
        return self.invoiced + self.received + self.deducted + self.written_off


def revenue_and_vat(supplier: Supplier, period: Period) -> dict[Decimal, RateTotals]:
    days = (period.first, period.last)
    totals: defaultdict[Decimal, RateTotals] = defaultdict(RateTotals)
    invoiced = InvoiceVat.objects.filter(invoice__in=_invoices(supplier, period))
    for rate, net, vat in invoiced.values_list("rate").annotate(Sum("net"), Sum("vat")):
        totals[rate].invoiced = Taxed(net, vat)
    for rate, gross, vat in _by_rate(_received(supplier, period)):
        totals[rate].received = Taxed.of(gross, vat)
    for rate, gross, vat in _by_rate(_deducted(supplier, period)):
        totals[rate].deducted = Taxed.of(-gross, -vat)
    losses = Entry.objects.filter(supplier=supplier, kind=Entry.Kind.WRITE_OFF, date__range=days)
    for loss_rate, gross in losses.values_list("vat_rate", "amount"):
        if loss_rate:
            totals[loss_rate].written_off += Taxed.of(gross, vat_within(gross, loss_rate))
    return dict(sorted(totals.items()))


def _invoices(supplier: Supplier, period: Period) -> QuerySet[Invoice]:
    issued = Invoice.objects.issued().filter(supplier=supplier, date__gte=period.first)
    dated = issued.alias(day=posting_day(supplied="last_day"))
    return dated.filter(day__range=(period.first, period.last))


def _received(supplier: Supplier, period: Period) -> QuerySet[Receipt]:
    days = (period.first, period.last)
    return Receipt.objects.filter(instalment__supplier=supplier, date__range=days)


def _deducted(supplier: Supplier, period: Period) -> QuerySet[Deducted]:
    rows = Deducted.objects.filter(entry__supplier=supplier, entry__date__gte=period.first)
    dated = rows.alias(day=posting_day("entry__date", "entry__invoice__last_day"))
    return dated.filter(day__range=(period.first, period.last))


def _by_rate(rows: QuerySet[Any]) -> list[tuple[Decimal, Decimal, Decimal]]:
    return list(rows.values_list("vat_rate").annotate(Sum("gross"), Sum("vat")))


@dataclass(frozen=True, slots=True)
class Instalments:
    months: dict[tuple[date, Decimal], Taxed]
    """Received, less returns, by the month's first day and the VAT rate."""
    deducted: Decimal
    held: Decimal
    """Gross, received and not deducted by the period's end."""

    @property
    def received(self) -> Taxed:
        return sum(self.months.values(), Taxed())


def instalments_received(supplier: Supplier, period: Period) -> Instalments:
    months: defaultdict[tuple[date, Decimal], Taxed] = defaultdict(Taxed)
    rows = _received(supplier, period).values_list("date", "vat_rate")
    for day, rate, gross, vat in rows.annotate(Sum("gross"), Sum("vat")):
        months[day.replace(day=1), rate] += Taxed.of(gross, vat)
    later = _deducted(supplier, Period(date.min, period.last)).filter(entry__date__gt=period.last)
    return Instalments(
        dict(sorted(months.items())),
        total(_deducted(supplier, period), "gross"),
        sum(advances_held(supplier, period.last).values(), ZERO) - total(later, "gross"),
    )


def advances_held(supplier: Supplier, day: date) -> dict[int, Decimal]:
    """By network id, gross, before any bill issued later. What was paid to a previous system
    counts from the start."""
    until = Period(date.min, day)
    taken_over = Takeover.objects.filter(**{f"{_NETWORK}__supplier": supplier})
    sources: list[tuple[QuerySet[Any], str, str, int]] = [
        (taken_over, _NETWORK, "instalments_paid", 1),
        (_received(supplier, until), _NETWORK, "gross", 1),
        (
            _deducted(supplier, until).filter(entry__date__lte=day),
            f"entry__{_NETWORK}",
            "gross",
            -1,
        ),
    ]
    held: defaultdict[int, Decimal] = defaultdict(lambda: ZERO)
    for rows, network, field, sign in sources:
        for network_id, amount in rows.order_by().values_list(network).annotate(Sum(field)):
            held[network_id] += sign * (amount or ZERO)
    return held


@dataclass(frozen=True, slots=True)
class Sales:
    network: str
    bills: int
    """Less cancellations."""
    kwh: int
    heat: Decimal
    """The net of the bills for supply."""
    other: Decimal
    """The net of one-off invoices."""


def net_revenue(network: Network, period: Period) -> Decimal:
    return total(_invoices(network.supplier, period).filter(**{_NETWORK: network}), "net")


def heat_sold(supplier: Supplier, period: Period) -> list[Sales]:
    invoices = _invoices(supplier, period)
    supply, cancels = Q(first_day__isnull=False), Q(cancels__isnull=False)
    rows = invoices.order_by(f"{_NETWORK}__name").values_list(f"{_NETWORK}__name", _NETWORK)
    return [
        Sales(name, bills, int(kwh), heat or ZERO, other or ZERO)
        for name, _, bills, kwh, heat, other in rows.annotate(
            bills=Count("pk", filter=supply & ~cancels) - Count("pk", filter=supply & cancels),
            heat_kwh=Sum("kwh"),
            heat=Sum("net", filter=supply),
            other=Sum("net", filter=~supply),
        )
    ]
