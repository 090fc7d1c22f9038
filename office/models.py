from office.api.models import ApiToken
from office.checklist.models import SkippedStep
from office.features.models import UnwantedFeature

__all__ = ["ApiToken", "SkippedStep", "UnwantedFeature"]
