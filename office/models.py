from office.api.models import ApiToken
from office.checklist.models import SkippedStep

__all__ = ["ApiToken", "SkippedStep"]
