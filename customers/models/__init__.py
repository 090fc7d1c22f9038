from customers.mandates.models import Mandate, MandateCoverage
from customers.models.customers import Customer
from customers.models.estates import Estate
from customers.models.moves import Move

__all__ = ["Customer", "Estate", "Mandate", "MandateCoverage", "Move"]
