"""The account's rows as double entries against one collective debtor.

An instalment that is merely due is no receivable, so it is not posted; its receipt is. Amounts
with VAT go gross, and DATEV extracts the VAT: by itself at an automatic account, else by a key.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db.models import Case, F, QuerySet, Value, When
from django.db.models.functions import Coalesce, Least
from django.db.models.lookups import LessThan

from billing.account.models import ADVANCES, MISASSIGNED, Deducted, Entry, Receipt
from billing.invoices.models import InvoiceVat
from core.chunks import chunks
from core.money import ZERO, vat_within
from networks.models import Supplier
from payments.bookkeeping.chart import Account, Chart, Purpose
from payments.bookkeeping.extf import SWITCH_OFF_AUTOMATIC, VAT_KEYS, Booking

NOT_POSTED = (*ADVANCES, Entry.Kind.CLOSING, Entry.Kind.CARRY_OVER, Entry.Kind.TRANSFER)

_CHUNK = 2000
_NUMBER, _NETWORK = "contract__number", "contract__supply_point__network__code"
_CONTRA: dict[str, Purpose] = {
    Entry.Kind.PAYMENT: Purpose.BANK,
    Entry.Kind.REFUND: Purpose.BANK,
    Entry.Kind.RETURN: Purpose.BANK,
    Entry.Kind.FEE: Purpose.FEES,
    Entry.Kind.PENALTY: Purpose.FEES,
    Entry.Kind.BANK_FEE: Purpose.BANK_CHARGES,
    Entry.Kind.INTEREST: Purpose.INTEREST_INCOME,
    Entry.Kind.OPENING: Purpose.OPENING,
    Entry.Kind.DEPOSIT: Purpose.DEPOSITS,
    Entry.Kind.DEPOSIT_RELEASE: Purpose.DEPOSITS,
    Entry.Kind.DEPOSIT_INTEREST: Purpose.INTEREST_EXPENSE,
}

_Sums = defaultdict[int, list[tuple[Decimal, Decimal, Decimal]]]


def posting_day(booked: str = "date", supplied: str = "invoice__last_day") -> Least:
    """Heat counts as supplied when its reading period ends (UStAE 13.1 (2)), so a bill belongs to
    that day. All else belongs to the day of its booking. The arguments are the paths to both."""
    return Least(F(booked), Coalesce(supplied, booked))


@dataclass(frozen=True, slots=True)
class _Voucher:
    """Makes the bookings of one row. A positive amount debits the debtor."""

    chart: Chart
    blank: Booking

    def plain(self, amount: Decimal, contra: Account) -> Booking:
        return replace(self.blank, amount=amount, contra_account=self.chart.number(contra))

    def between(self, amount: Decimal, debit: Account, credit: Account) -> Booking:
        return replace(self.plain(amount, credit), account=self.chart.number(debit))

    def taxed(
        self, purpose: Purpose, rate: Decimal, gross: Decimal, vat: Decimal
    ) -> Iterator[Booking]:
        """A second line books the VAT that DATEV does not extract: the cents by which the VAT of
        a sum differs from the sum of the VAT, or all of it at a rate that has no key."""
        if not (gross or vat):
            return
        account = Account(purpose, rate)
        is_automatic = self.chart.is_automatic(account)
        key = "" if is_automatic else VAT_KEYS.get(rate, "")
        if gross:
            yield replace(self.plain(gross, account), tax_key=key)
        extracted = vat_within(gross, rate) if is_automatic or key else ZERO
        if vat != extracted:
            rest = self.between(vat - extracted, account, Account(Purpose.VAT, rate))
            yield replace(
                rest,
                tax_key=SWITCH_OFF_AUTOMATIC if is_automatic else "",
                text=f"{'Rundung USt' if is_automatic or key else 'USt'} {rest.text}",
            )


def bookings(
    entries: QuerySet[Entry],
    receipts: QuerySet[Receipt],
    chart: Chart,
    supplier: Supplier,
    *,
    by_supply_day: bool = True,
) -> Iterator[Booking]:
    columns = ("pk", "kind", "amount", "text", "reference", "method", "vat_rate", "key")
    rows = (
        entries.exclude(kind__in=NOT_POSTED)
        .values(*columns, "invoice", "reverses", _NUMBER, _NETWORK)
        .annotate(
            day=posting_day() if by_supply_day else F("date"),
            supplied=F("invoice__last_day"),
            iban=_iban(supplier) if chart.ibans else Value(""),
            borne=F("borne_fee__amount"),
            borne_before=F("reverses__borne_fee__amount"),
        )
        .order_by("day", "pk")
    )
    for chunk in chunks(rows.iterator(_CHUNK), _CHUNK):
        revenue, deducted = _invoice_sums(chunk)
        for row in chunk:
            voucher = _voucher(chart, row, row["reference"], row["text"])
            if row["kind"] != Entry.Kind.INVOICE:
                yield from _of_entry(voucher, row)
                continue
            for rate, net, vat in revenue[row["invoice"]]:
                yield from voucher.taxed(Purpose.REVENUE, rate, net + vat, vat)
            for rate, gross, vat in deducted[row["pk"]]:
                yield from voucher.taxed(Purpose.ADVANCES, rate, -gross, -vat)
    names = ("vat_rate", "gross", "vat", "instalment__reference", "instalment__text")
    received = receipts.order_by("date", "pk").values(*names, _NUMBER, _NETWORK, day=F("date"))
    for row in received.iterator(_CHUNK):
        voucher = _voucher(chart, row, row["instalment__reference"], row["instalment__text"])
        yield from voucher.taxed(Purpose.ADVANCES, row["vat_rate"], row["gross"], row["vat"])


def _iban(supplier: Supplier) -> Coalesce:
    """The bank account of an entry: its statement's, else the main one when it was booked.

    A reversal that no statement has brought follows its original.
    """
    changes = list(supplier.history.order_by("history_date").values_list("history_date", "iban"))
    earlier = [
        When(LessThan(Coalesce("reverses__booked_at", "booked_at"), moment), then=Value(old))
        for (_, old), (moment, new) in pairwise(changes)
        if old and old != new
    ]
    main = Case(*earlier, default=Value(supplier.iban))
    return Coalesce("bank_booking__account", "reverses__bank_booking__account", main)


def _voucher(chart: Chart, row: dict[str, Any], reference: str, text: str) -> _Voucher:
    debtor = chart.number(Account(Purpose.DEBTOR))
    number = row[_NUMBER]
    day, text = row["day"], f"{number} {text}"
    supplied = day if row.get("supplied") == day else None
    blank = Booking(ZERO, debtor, 0, day, reference or number, text, "", row[_NETWORK], supplied)
    return _Voucher(chart, blank)


def _of_entry(voucher: _Voucher, row: dict[str, Any]) -> Iterator[Booking]:
    amount, kind = row["amount"], row["kind"]
    if kind == Entry.Kind.WRITE_OFF:
        rate = row["vat_rate"]
        yield from voucher.taxed(Purpose.LOSSES, rate, amount, vat_within(amount, rate or ZERO))
        return
    bank = Account(Purpose.BANK, iban=row["iban"])
    purpose = Purpose.CASH if row["method"] == Entry.Method.CASH else _CONTRA[kind]
    yield voucher.plain(amount, bank if purpose == Purpose.BANK else Account(purpose))
    # The bank keeps its fee even if the customer is let off.
    is_waived = row["reverses"] and not (row["key"] or "").startswith(MISASSIGNED)
    if kind == Entry.Kind.BANK_FEE and not is_waived:
        yield voucher.between(amount, Account(Purpose.BANK_CHARGES), bank)
    # A payment's row takes back the fee of a return that was none, whatever becomes of it later.
    if borne := (row["borne"] or ZERO) - max(row["borne_before"] or ZERO, ZERO):
        yield voucher.between(borne, Account(Purpose.BANK_CHARGES), bank)


def _invoice_sums(rows: Sequence[dict[str, Any]]) -> tuple[_Sums, _Sums]:
    claims = [row for row in rows if row["kind"] == Entry.Kind.INVOICE]
    revenue = InvoiceVat.objects.filter(invoice__in=[row["invoice"] for row in claims])
    deducted = Deducted.objects.filter(entry__in=[row["pk"] for row in claims])
    return (
        _grouped(revenue.order_by("pk").values_list("invoice", "rate", "net", "vat")),
        _grouped(deducted.order_by("pk").values_list("entry", "vat_rate", "gross", "vat")),
    )


def _grouped(rows: Iterable[tuple[int, Decimal, Decimal, Decimal]]) -> _Sums:
    groups: _Sums = defaultdict(list)
    for key, rate, amount, vat in rows:
        groups[key].append((rate, amount, vat))
    return groups
