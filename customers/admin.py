from core.admin_bases import register_editable
from customers.models import Customer

register_editable(Customer, "number", "name", "city")
