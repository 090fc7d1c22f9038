import billing.account.admin
import billing.instalments.admin  # noqa: F401
from billing.disclosures.operations import save_average
from billing.models import (
    AverageUse,
    BillingRun,
    FileFailure,
    InputChange,
    Invoice,
    InvoiceFile,
    InvoiceVat,
    OneOffLine,
    Outcome,
    OutdatedInvoice,
    Part,
    PlanFailure,
    PriceTrial,
    RunWarning,
    SharedContent,
)
from core.admin_bases import register_editable, register_read_only

register_read_only(Invoice, "number", "contract__number")
register_read_only(InvoiceVat, "invoice__number")
register_read_only(SharedContent, "digest")
register_read_only(OneOffLine, "label", "contract__number")
register_read_only(BillingRun)
register_read_only(Outcome, "contract__number")
register_read_only(Part)
register_read_only(InputChange)
register_read_only(OutdatedInvoice, "invoice__number")
register_read_only(RunWarning)
register_read_only(InvoiceFile, "invoice__number")
register_read_only(FileFailure, "invoice__number")
register_editable(AverageUse, "building_type", save_with=lambda row, actor: save_average(row))
register_read_only(PlanFailure)
register_read_only(PriceTrial)
