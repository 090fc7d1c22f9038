from billing.disclosures.models import AverageUse
from billing.documents.models import FileFailure, InvoiceFile
from billing.invoices.models import Invoice, InvoiceVat, SharedContent
from billing.one_offs.models import OneOffLine
from billing.runs.models import BillingRun, Outcome, RunWarning

__all__ = [
    "AverageUse",
    "BillingRun",
    "FileFailure",
    "Invoice",
    "InvoiceFile",
    "InvoiceVat",
    "OneOffLine",
    "Outcome",
    "RunWarning",
    "SharedContent",
]
