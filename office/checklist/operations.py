from collections.abc import Collection

from office.checklist.models import SkippedStep
from office.checklist.steps import checklist


def skip(keys: Collection[str]) -> None:
    known = [SkippedStep(key=step.key) for step in checklist() if step.key in keys]
    SkippedStep.objects.bulk_create(known, ignore_conflicts=True)


def dismiss() -> None:
    """Skips the finished steps too, so that undoing one does not bring the list back."""
    skip([step.key for step in checklist()])
