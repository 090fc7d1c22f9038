from core.admin_bases import register_read_only
from workflows.metering.models import ExcessCharge, UsageNotice

register_read_only(UsageNotice, "contract__number")
register_read_only(ExcessCharge, "contract__number")
