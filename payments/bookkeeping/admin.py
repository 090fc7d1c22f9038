from core.admin_bases import register_editable, register_read_only
from payments.bookkeeping.models import (
    BorneFee,
    DatevExport,
    DatevSettings,
    UnbilledLine,
    UnbilledReport,
)

register_editable(DatevSettings)
register_read_only(BorneFee)
register_read_only(DatevExport)
register_read_only(UnbilledReport)
register_read_only(UnbilledLine)
