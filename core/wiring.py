from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse

from core import german, registry
from core.imports import wiring as _imports  # noqa: F401
from core.models import Job, User
from core.outbox import wiring as _outbox  # noqa: F401
from core.registry import Section, Urgency, WorkItem
from core.security import wiring as _security  # noqa: F401
from core.views.jobs import jobs_of

registry.nav(Section.DATA, "Aufträge", "core:jobs", 80)
registry.nav(Section.SETTINGS, "Protokoll", "core:audit", 90)
registry.nav(Section.SETTINGS, "Django-Admin", "admin:index", 99)


@registry.worklist
def _failed_jobs(user: User, today: date) -> Iterator[WorkItem]:
    since = today - timedelta(days=7)
    failed = jobs_of(user).filter(state=Job.State.FAILED, finished_at__date__gte=since).count()
    if failed:
        yield WorkItem(
            f"{german.counted(failed, 'Auftrag ist', 'Aufträge sind')} fehlgeschlagen",
            f"{reverse('core:jobs')}?state={Job.State.FAILED}",
            Urgency.BLOCKED,
            detail="In den letzten sieben Tagen.",
        )
