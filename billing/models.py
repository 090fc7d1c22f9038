from billing.account.models import Allocation, Deducted, Entry, OpenItem, Receipt
from billing.disclosures.models import AverageUse
from billing.documents.models import FileFailure, InvoiceFile
from billing.einvoice.models import PlanFailure
from billing.instalments.models import Adjustment, InstalmentRules, Plan, Skip
from billing.invoices.models import Invoice, InvoiceVat, SharedContent
from billing.one_offs.models import OneOffLine
from billing.outdated.models import InputChange, OutdatedInvoice
from billing.runs.models import BillingRun, Outcome, Part, RunWarning
from billing.trials.models import PriceTrial

__all__ = [
    "Adjustment",
    "Allocation",
    "AverageUse",
    "BillingRun",
    "Deducted",
    "Entry",
    "FileFailure",
    "InputChange",
    "InstalmentRules",
    "Invoice",
    "InvoiceFile",
    "InvoiceVat",
    "OneOffLine",
    "OpenItem",
    "Outcome",
    "OutdatedInvoice",
    "Part",
    "Plan",
    "PlanFailure",
    "PriceTrial",
    "Receipt",
    "RunWarning",
    "SharedContent",
    "Skip",
]
