from core import registry
from core.registry import Section
from customers.mandates import wiring  # noqa: F401
from customers.models import Customer
from customers.views import SEARCH_FIELDS

registry.nav(Section.CUSTOMERS, "Kunden", "customers:customers", 10)
registry.searchable(
    Customer,
    SEARCH_FIELDS,
    describe=lambda customer: f"{customer.number} · {customer.address}",
    order=10,
)
