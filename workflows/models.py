from workflows.metering.models import ExcessCharge, UsageNotice
from workflows.requests.models import CustomerRequest

__all__ = ["CustomerRequest", "ExcessCharge", "UsageNotice"]
