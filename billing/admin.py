from billing.models import (
    BillingRun,
    Invoice,
    InvoiceVat,
    OneOffLine,
    Outcome,
    RunWarning,
    SharedContent,
)
from core.admin_bases import register_read_only

register_read_only(Invoice, "number", "contract__number")
register_read_only(InvoiceVat, "invoice__number")
register_read_only(SharedContent, "digest")
register_read_only(OneOffLine, "label", "contract__number")
register_read_only(BillingRun)
register_read_only(Outcome, "contract__number")
register_read_only(RunWarning)
