from core.admin_bases import register_editable, register_read_only
from customers.models import Customer, Estate, Mandate, MandateCoverage, Move

register_editable(Customer, "number", "name", "city")
register_editable(Mandate, "reference", "holder", "iban")
register_read_only(MandateCoverage, "contract_number")
register_read_only(Estate, "reference", "name")
register_read_only(Move, "contract_number")
