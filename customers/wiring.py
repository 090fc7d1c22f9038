from core import registry
from core.outbox.operations import gates
from core.registry import Section
from customers import post
from customers.mandates import wiring  # noqa: F401
from customers.models import Customer
from customers.views import SEARCH_FIELDS

gates(post.gate)
registry.nav(
    Section.CUSTOMERS,
    "Kunden",
    "customers:customers",
    10,
    covers=["/vermoegen/", "/todesfaelle/", "/insolvenzen/"],
)
registry.searchable(
    Customer,
    SEARCH_FIELDS,
    describe=lambda customer: " · ".join(
        filter(None, (customer.number, customer.address, customer.phone))
    ),
    order=10,
    phone="phone",
)
