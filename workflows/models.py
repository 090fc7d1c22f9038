from workflows.interruptions.models import Interruption
from workflows.metering.models import ExcessCharge, UsageNotice
from workflows.privacy.models import Erasure
from workflows.requests.models import CustomerRequest

__all__ = ["CustomerRequest", "Erasure", "ExcessCharge", "Interruption", "UsageNotice"]
