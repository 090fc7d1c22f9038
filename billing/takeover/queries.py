"""Invoices beside the amounts that the previous system billed for the same days."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Count, F, Q

from billing.invoices.models import Invoice, InvoiceQuerySet
from billing.takeover.causes import likely_cause
from core import german
from core.periods import DAY

_OLD_GROSS = "contract__takeover__compare_gross"
AGREES = Q(gross=F(_OLD_GROSS))


@dataclass(frozen=True, slots=True)
class Comparison:
    invoice: Invoice
    old_gross: Decimal
    cause: str
    """Empty where the amounts agree."""

    @property
    def difference(self) -> Decimal:
        """Positive where this invoice asks for more."""
        return self.invoice.gross - self.old_gross

    @property
    def agrees(self) -> bool:
        return not self.difference


@dataclass(frozen=True, slots=True)
class Tally:
    compared: int
    agreeing: int

    @property
    def sentence(self) -> str:
        """Empty where there is nothing to compare."""
        if not self.compared:
            return ""
        verb = "stimmt" if 1 in (self.agreeing, self.compared) else "stimmen"
        return (
            f"{german.number(self.agreeing)} von "
            f"{german.counted(self.compared, 'Rechnung', 'Rechnungen')} "
            f"{verb} auf den Cent mit dem Altsystem überein."
        )


def comparable(invoices: InvoiceQuerySet) -> InvoiceQuerySet:
    """Those of the invoices for whose days the previous system's amount is known."""
    is_first = Q(first_day__lte=F("contract__fixed_prices_from")) | Q(
        first_day__lte=F("contract__takeover__billed_until") + DAY
    )
    return invoices.for_supply().filter(
        Q(last_day=F("contract__takeover__compare_until"))
        | Q(contract__takeover__compare_until__isnull=True) & is_first,
        contract__takeover__compare_gross__isnull=False,
    )


def old_amounts(invoices: InvoiceQuerySet) -> dict[int, Decimal]:
    """The previous system's gross amounts, by the key of the invoice."""
    return dict(comparable(invoices).order_by().values_list("pk", _OLD_GROSS))


def for_comparing(invoices: InvoiceQuerySet) -> InvoiceQuerySet:
    """The comparable invoices, with what `comparison_of` reads."""
    related = comparable(invoices).select_related("contract__customer", "contract__takeover")
    return related.prefetch_related("shared")


def comparison_of(invoice: Invoice) -> Comparison:
    """For an invoice from `for_comparing`."""
    takeover = invoice.contract.takeover
    old = takeover.compare_gross
    assert old is not None
    agrees = old == invoice.gross
    cause = "" if agrees else likely_cause(invoice.content, old, takeover.compare_kwh)
    return Comparison(invoice, old, cause)


def compare(invoices: InvoiceQuerySet) -> list[Comparison]:
    """Reads each invoice's content, so give it a page of them and not a whole run."""
    return [comparison_of(invoice) for invoice in for_comparing(invoices)]


def tally(invoices: InvoiceQuerySet) -> Tally:
    counts = comparable(invoices).aggregate(
        compared=Count("pk"), agreeing=Count("pk", filter=AGREES)
    )
    return Tally(**counts)
