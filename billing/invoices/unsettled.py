"""Interim bills that turned out to be their contract's last."""

from django.db.models import F

from billing.calculation.year import INTERIM
from billing.invoices.models import Invoice, InvoiceQuerySet


def unsettled(invoices: InvoiceQuerySet) -> list[Invoice]:
    """They took the rows of an expected year, and no later bill will settle the difference."""
    last = invoices.live().filter(
        kind=Invoice.Kind.PERIODIC, last_day=F("contract__supply_end"), stored__contains=INTERIM
    )
    return list(last.select_related("contract").order_by("pk"))
