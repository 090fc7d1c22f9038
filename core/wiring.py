from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from core import german, registry
from core.imports import wiring as _imports  # noqa: F401
from core.models import Job, User
from core.outbox import wiring as _outbox  # noqa: F401
from core.registry import Section, Urgency, WorkItem
from core.security import wiring as _security  # noqa: F401
from core.views.jobs import jobs_of, unmended

registry.nav(Section.DATA, "Hintergrundprozesse", "core:jobs", 80)
registry.nav(Section.SETTINGS, "Protokoll", "core:audit", 90)
registry.nav(Section.SETTINGS, "Django-Admin", "admin:index", 99)


@registry.worklist
def _failed_jobs(user: User, today: date) -> Iterator[WorkItem]:
    if failed := unmended(jobs_of(user)).count():
        counted = german.counted(failed, "Hintergrundprozess ist", "Hintergrundprozesse sind")
        yield WorkItem(
            f"{counted} fehlgeschlagen",
            f"{reverse('core:jobs')}?state={Job.State.FAILED}&offen=1",
            Urgency.BLOCKED,
            detail="Bitte wiederholen oder zur Kenntnis nehmen.",
        )
