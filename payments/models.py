from payments.bookkeeping.models import DatevExport, DatevSettings, UnbilledLine, UnbilledReport
from payments.dunning.models import DunningNotice, DunningRules, DunningRun, Hold, Suspension

__all__ = [
    "DatevExport",
    "DatevSettings",
    "DunningNotice",
    "DunningRules",
    "DunningRun",
    "Hold",
    "Suspension",
    "UnbilledLine",
    "UnbilledReport",
]
