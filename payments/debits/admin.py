from core.admin_bases import register_read_only
from payments.debits.models import DebitBatch, DebitItem, DebitNotice

register_read_only(DebitBatch, "reference")
register_read_only(DebitItem, "end_to_end_id", "holder")
register_read_only(DebitNotice)
