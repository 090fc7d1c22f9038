from core.admin_bases import register_editable, register_read_only
from payments.refunds.models import RefundAccount, RefundBatch, RefundItem

register_read_only(RefundBatch, "reference")
register_read_only(RefundItem, "end_to_end_id", "holder")
register_editable(RefundAccount, "holder", "iban")
