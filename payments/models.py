from payments.bookkeeping.models import (
    BorneFee,
    DatevExport,
    DatevSettings,
    UnbilledLine,
    UnbilledReport,
)
from payments.debits.models import DebitBatch, DebitItem, DebitNotice
from payments.dunning.models import DunningNotice, DunningRules, DunningRun, Hold, Suspension
from payments.refunds.models import RefundAccount, RefundBatch, RefundItem
from payments.statements.models import Assignment, BankBooking, BankLine, BankStatement

__all__ = [
    "Assignment",
    "BankBooking",
    "BankLine",
    "BankStatement",
    "BorneFee",
    "DatevExport",
    "DatevSettings",
    "DebitBatch",
    "DebitItem",
    "DebitNotice",
    "DunningNotice",
    "DunningRules",
    "DunningRun",
    "Hold",
    "RefundAccount",
    "RefundBatch",
    "RefundItem",
    "Suspension",
    "UnbilledLine",
    "UnbilledReport",
]
