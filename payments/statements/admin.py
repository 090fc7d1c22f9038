from core.admin_bases import register_read_only
from payments.statements.models import Assignment, BankBooking, BankLine, BankStatement

register_read_only(BankStatement, "filename")
register_read_only(BankLine, "name", "purpose")
register_read_only(Assignment)
register_read_only(BankBooking)
