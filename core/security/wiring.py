from collections.abc import Iterator
from datetime import date

from django.contrib.sessions.models import Session
from django.urls import reverse
from django.utils import timezone

from core import registry
from core.jobs import Progress, daily, task
from core.models import Attempts, User
from core.posts import once
from core.registry import WorkItem
from core.security.second_factor import recovery_codes_left

_FEW_CODES = 2


@daily(hour=4)
@task("core.forget_sign_ins", "Abgelaufene Anmeldungen löschen", background=True)
def forget_sign_ins(progress: Progress) -> None:
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    Attempts.objects.filter(until__lt=now).delete()
    once.forget_old(now)


@registry.worklist
def _few_recovery_codes(user: User, today: date) -> Iterator[WorkItem]:
    if user.second_factor_since and recovery_codes_left(user) <= _FEW_CODES:
        yield WorkItem(
            "Ihre Wiederherstellungscodes gehen zur Neige", reverse("core:recovery-codes")
        )
