"""Finding the bills of the year before, and comparing with them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from billing import codec
from billing.content import InvoiceContent
from billing.disclosures.weather import year_before
from billing.explanation.content import Comparison
from billing.explanation.difference import Billed, compare, joined
from billing.invoices.models import Invoice
from core.periods import Period

Bill = tuple[int, InvoiceContent]
"""A contract's id, and a bill of it for supply."""


def comparisons(bills: Sequence[Bill], *, pending: Iterable[Bill] = ()) -> list[Comparison | None]:
    """Compares each bill with its contract's live ones of a year earlier, in one query.

    `pending` are bills that are issued together with these. None where last year has no bill.
    """
    if not bills:
        return []
    billed = [(pk, _billed(content)) for pk, content in bills]
    years = [year_before(bill.period) for _, bill in billed]
    hull = Period(min(year.first for year in years), max(year.last for year in years))
    earlier = _live({pk for pk, _ in bills}, hull)
    for pk, content in pending:
        if content.period and content.period.overlap(hull):
            earlier[pk].append(_billed(content))
    return [
        compare(joined(found), bill) if (found := _of_year_before(bill, earlier[pk])) else None
        for pk, bill in billed
    ]


def explanation_of(invoice: Invoice) -> Comparison | None:
    """The comparison that the invoice prints; for one that prints none, today's."""
    return explanations_of([invoice])[invoice.pk]


def explanations_of(invoices: Iterable[Invoice]) -> dict[int, Comparison | None]:
    """As `explanation_of`, by the invoices' ids."""
    found, missing = {}, {}
    for invoice in invoices:
        found[invoice.pk] = invoice.content.comparison
        if found[invoice.pk] is None and invoice.content.kind in ("periodic", "final"):
            missing[invoice.pk] = (invoice.contract_id, invoice.content)
    return found | dict(zip(missing, comparisons(list(missing.values())), strict=True))


def _billed(content: InvoiceContent) -> Billed:
    days = content.period
    assert days
    is_estimated = bool(content.estimates)
    return Billed(
        days, days.days, content.kwh, content.lines, content.gross, content.paid, is_estimated
    )


def _live(contract_ids: set[int], days: Period) -> defaultdict[int, list[Billed]]:
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    rows = live.overlapping(days).order_by()
    found = defaultdict(list)
    for pk, first, last, kwh, gross, paid, stored in rows.values_list(
        "contract_id", "first_day", "last_day", "kwh", "gross", "paid", "stored"
    ):
        period = Period.open_ended(first, last)
        lines, estimates = codec.decode_lines_and_estimates(stored)
        found[pk].append(Billed(period, period.days, kwh, lines, gross, paid, bool(estimates)))
    return found


def _of_year_before(bill: Billed, own: Iterable[Billed]) -> list[Billed]:
    """The bills that lie mostly in the same days a year earlier, else the one that has most."""
    year = year_before(bill.period)
    shared = [
        (days.days, other)
        for other in sorted(own, key=lambda other: other.period)
        if other.period.last < bill.period.first and (days := other.period.overlap(year))
    ]
    if not shared:
        return []
    nearest = max(shared, key=lambda pair: pair[0])[1]
    return [other for days, other in shared if other is nearest or 2 * days > other.days]
