from customers.models import Customer
from tests.serials import Serials

_numbers = Serials()


def make_customer(*, suppliers=(), **overrides):
    n = next(_numbers)
    values = {
        "number": f"K-T{n}",
        "name": f"Familie Muster {n}",
        "street": f"Lindenweg {n}",
        "postcode": "01234",
        "city": "Musterstadt",
    }
    customer = Customer.objects.create(**{**values, **overrides})
    customer.suppliers.set(suppliers)
    return customer
