from core.admin_bases import register_editable, register_read_only
from payments.bookkeeping.models import (
    BorneFee,
    DatevExport,
    DatevSettings,
    UnbilledLine,
    UnbilledReport,
)

# Only the supplier's page checks account numbers against their length.
register_editable(DatevSettings, fixed=["account_length", "accounts", "automatic"], may_add=False)
register_read_only(BorneFee)
register_read_only(DatevExport)
register_read_only(UnbilledReport)
register_read_only(UnbilledLine)
