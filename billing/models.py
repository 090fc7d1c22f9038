from billing.invoices.models import Invoice, InvoiceVat, SharedContent
from billing.one_offs.models import OneOffLine
from billing.runs.models import BillingRun, Outcome, RunWarning

__all__ = [
    "BillingRun",
    "Invoice",
    "InvoiceVat",
    "OneOffLine",
    "Outcome",
    "RunWarning",
    "SharedContent",
]
