from core.admin_bases import register_read_only
from workflows.requests.models import CustomerRequest

register_read_only(CustomerRequest, "number", "sender_name")
