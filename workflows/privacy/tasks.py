from django.utils import timezone

from core.jobs import Progress, daily, task
from workflows.privacy.erasure import postpone_where_needed


@daily(hour=4)
@task("workflows.check_retention", "Aufbewahrungsfristen prüfen", background=True)
def check_retention(progress: Progress) -> None:
    postpone_where_needed(timezone.localdate())
