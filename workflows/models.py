from workflows.figures.models import NetworkFigures
from workflows.interruptions.models import Interruption
from workflows.letters.models import Addressee, Letter, LetterTemplate
from workflows.metering.models import ExcessCharge, UsageNotice
from workflows.privacy.models import Erasure
from workflows.requests.models import CustomerRequest

__all__ = [
    "Addressee",
    "CustomerRequest",
    "Erasure",
    "ExcessCharge",
    "Interruption",
    "Letter",
    "LetterTemplate",
    "NetworkFigures",
    "UsageNotice",
]
