from django.db.models import Exists, F, OuterRef, QuerySet

from billing.invoices.models import Invoice
from billing.one_offs.models import OneOffLine


def left_over(lines: QuerySet[OneOffLine]) -> QuerySet[OneOffLine]:
    """Open lines for which no further bill will come."""
    finals = Invoice.objects.live().filter(last_day__gte=F("contract__supply_end"))
    return lines.filter(Exists(finals.filter(contract=OuterRef("contract"))), invoice__isnull=True)
