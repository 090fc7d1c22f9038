from billing.instalments.models import Adjustment, InstalmentRules, Plan, Skip
from core.admin_bases import register_editable, register_read_only

register_read_only(Plan, "contract__number")
register_read_only(Adjustment)
register_read_only(Skip)
register_editable(InstalmentRules)
