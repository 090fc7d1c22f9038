from customers.mandates.models import Mandate, MandateCoverage
from customers.models.customers import Customer

__all__ = ["Customer", "Mandate", "MandateCoverage"]
