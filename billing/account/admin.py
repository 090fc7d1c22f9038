from billing.account.models import Allocation, Deducted, Entry, OpenItem, Receipt
from core.admin_bases import register_read_only

register_read_only(Entry, "contract__number", "reference")
register_read_only(OpenItem, "contract__number")
register_read_only(Allocation)
register_read_only(Receipt, "contract__number")
register_read_only(Deducted)
