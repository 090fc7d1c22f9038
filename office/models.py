from office.api.models import ApiToken
from office.checklist.models import SkippedStep
from office.features.models import UnwantedFeature
from office.kept_lists.models import KeptWorkList

__all__ = ["ApiToken", "KeptWorkList", "SkippedStep", "UnwantedFeature"]
