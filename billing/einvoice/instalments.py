"""The instalments that a bill deducts, with their VAT (UStG § 14 (5)).

EN 16931 has one gross figure for them. The BMF letter of 2024-10-15 (no. 48) therefore suggests
an invoice for the remainder, and accepts an enclosed list until the end of 2027.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.content import Deduction, InvoiceContent, Line, VatSum
from billing.documents import wording
from core import german
from core.money import ZERO

LAST_DAY_OF_LISTS = date(2027, 12, 31)
LIST_NAME = "Abschlaege.csv"


def is_for_remainder(content: InvoiceContent) -> bool:
    """A cancellation takes the form of its invoice."""
    issued = (content.cancels or content).date
    is_wanted = content.seller.remainder_invoices or issued > LAST_DAY_OF_LISTS
    return bool(content.deductions) and is_wanted


def for_remainder(content: InvoiceContent) -> InvoiceContent:
    """The invoice with its instalments as negative lines, so that its sums are what remains."""
    sums = {part.rate: part for part in content.vat_sums}
    for part in content.deductions:
        billed = sums.get(part.rate, VatSum(part.rate, ZERO, ZERO))
        sums[part.rate] = VatSum(part.rate, billed.net - part.net, billed.vat - part.vat)
    return replace(
        content,
        lines=(*content.lines, *map(_line, content.deductions)),
        vat_sums=tuple(sums.values()),
        deductions=(),
    )


def _line(part: Deduction) -> Line:
    return Line(
        kind="one_off",
        component="",
        label=f"Erhaltene Abschläge zu {wording.percent(part.rate)}",
        period=None,
        quantity=Decimal(-1),
        unit="",
        price=part.net,
        price_unit="€",
        net=-part.net,
        vat_rate=part.rate,
    )


def listed(content: InvoiceContent) -> bytes:
    """The enclosure, as CSV that a German spreadsheet opens."""
    rows = [
        ["Rechnung", "Steuersatz in %", "Entgelt in EUR", "Umsatzsteuer in EUR", "Brutto in EUR"],
        *(
            [content.number or "", *(german.number(x, 2) for x in (p.rate, p.net, p.vat, p.gross))]
            for p in content.deductions
        ),
    ]
    return "".join(f"{';'.join(row)}\r\n" for row in rows).encode("ascii")
