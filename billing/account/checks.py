"""Whether the open items are what the entries and allocations say."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import F, QuerySet, Sum

from billing.account.models import Allocation, Entry, OpenItem
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import german
from core.chunks import chunks

_CHUNK = 1000


def account_faults() -> Iterator[str]:
    """A German sentence for each fault. Run it while nothing is booked, or in one snapshot."""
    ids = list(Contract.objects.order_by("pk").values_list("pk", flat=True))
    for chunk in chunks(ids, _CHUNK):
        yield from _open_item_faults(chunk)
    for number in Invoice.objects.issued().filter(entries__isnull=True).values_list("number"):
        yield f"Die Rechnung {number[0]} steht auf keinem Kundenkonto."
    claims = Entry.objects.filter(kind=Entry.Kind.INVOICE)
    for entry in claims.exclude(amount=F("invoice__balance")):
        yield f"Die Buchung zur Rechnung {entry.reference} weicht von deren Restbetrag ab."


def _open_item_faults(contract_ids: Sequence[int]) -> Iterator[str]:
    entries = Entry.objects.filter(contract_id__in=contract_ids)
    differences: Counter[int] = Counter(dict(entries.values_list("pk", "amount")))
    differences.subtract(_sums(Allocation.objects.filter(claim__in=entries), "claim"))
    differences.update(_sums(Allocation.objects.filter(credit__in=entries), "credit"))
    differences.subtract(_sums(OpenItem.objects.filter(contract_id__in=contract_ids), "entry"))
    wrong = Entry.objects.filter(pk__in=[pk for pk, amount in differences.items() if amount])
    for entry in wrong.select_related("contract"):
        yield (
            f"Vertrag {entry.contract.number}: Der offene Betrag von „{entry.text}“ weicht um "
            f"{german.euro(differences[entry.pk])} von den Buchungen ab."
        )


def _sums(rows: QuerySet[Any], key: str) -> dict[int, Any]:
    return dict(rows.values_list(key).annotate(Sum("amount")))
