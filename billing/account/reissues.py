"""Cancelled one-off invoices whose lines are invoiced again. No invoice replaces one by name."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from billing.account.models import Entry
from billing.account.replacements import Cancelled, described
from billing.calculation.totals import vat_sums
from billing.content import InvoiceContent, Line
from core.money import ZERO


def reissued_by(invoices: Sequence[tuple[int, InvoiceContent]]) -> list[list[Cancelled]]:
    """For each new invoice, given with its contract id, the cancelled ones that it takes up.

    A bill for supply takes no more of what they had open or written off than their lines cost.
    """
    waiting = _waiting({pk for pk, content in invoices if _may_take_up(content)})
    found = []
    for contract_id, content in invoices:
        own = []
        for bill, earlier in list(waiting[contract_id]):
            if lines := _same_lines(content, earlier):
                waiting[contract_id].remove((bill, earlier))
                own.append(_cut_to(bill, lines) if content.period else bill)
        found.append(own)
    return found


def _may_take_up(content: InvoiceContent) -> bool:
    return content.period is None or any(line.one_off_id for line in content.lines)


def _same_lines(content: InvoiceContent, earlier: InvoiceContent) -> list[Line]:
    """The same one-off lines, or lines of the same name under the same subject."""
    ids = {line.one_off_id for line in earlier.lines if line.one_off_id}
    is_namesake = content.period is None and content.subject == earlier.subject
    labels = {line.label for line in earlier.lines if is_namesake}
    return [line for line in content.lines if line.one_off_id in ids or line.label in labels]


def _cut_to(bill: Cancelled, lines: Sequence[Line]) -> Cancelled:
    gross = max(sum((part.gross for part in vat_sums(lines)), ZERO), ZERO)
    return replace(bill, unpaid=min(bill.unpaid, gross), written_off=min(bill.written_off, gross))


def _waiting(contract_ids: set[int]) -> defaultdict[int, list[tuple[Cancelled, InvoiceContent]]]:
    """By contract id, those that no invoice has taken up yet."""
    found: defaultdict[int, list[tuple[Cancelled, InvoiceContent]]] = defaultdict(list)
    entries = Entry.objects.filter(contract_id__in=contract_ids, kind=Entry.Kind.INVOICE)
    reversals = entries.filter(amount__lt=0, reverses__amount__gt=0, reverses__settles_from=None)
    bills = {bill.claim_id: bill for own in described(reversals).values() for bill in own}
    if not bills:
        return found
    rows = entries.filter(contract_id__in={bill.contract_id for bill in bills.values()})
    contents = {}
    for entry in rows.filter(pk__gte=min(bills)).select_related("invoice__shared").order_by("pk"):
        assert entry.invoice
        own, content = found[entry.contract_id], entry.invoice.content
        if entry.reverses_id is None:
            own[:] = [one for one in own if not _same_lines(content, one[1])]
            contents[entry.pk] = content
        elif entry.reverses_id in bills:
            own.append((bills[entry.reverses_id], contents[entry.reverses_id]))
    return found
