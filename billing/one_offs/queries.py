from django.db.models import Exists, F, OuterRef, QuerySet

from billing.invoices.models import Invoice
from billing.invoices.queries import awaiting_rebill
from billing.one_offs.models import OneOffLine


def left_over(lines: QuerySet[OneOffLine]) -> QuerySet[OneOffLine]:
    """Open lines for which no further bill will come."""
    finals = Invoice.objects.live().filter(last_day__gte=F("contract__supply_end"))
    ended = lines.filter(Exists(finals.filter(contract=OuterRef("contract"))), invoice__isnull=True)
    for coming in (awaiting_rebill(), Invoice.objects.for_supply().drafts()):
        ended = ended.exclude(Exists(coming.filter(contract=OuterRef("contract"))))
    return ended
