from datetime import timedelta

from django.utils import timezone

from core import german
from core.jobs import Progress, Result, every, task
from core.models import User
from core.rights import Role
from office import worklist
from office.kept_lists.models import KeptWorkList

_AWAY = timedelta(days=21)
_FRESH = timedelta(minutes=15)


@every(minutes=30)
@task("office.count_work_lists", "Arbeitslisten ermitteln", background=True)
def count_work_lists(progress: Progress) -> Result:
    """For the staff who have signed in lately."""
    now = timezone.now()
    staff = User.objects.filter(is_active=True, last_login__gte=now - _AWAY)
    staff = staff.exclude(role=Role.CUSTOMER) if worklist.is_large() else staff.none()
    KeptWorkList.objects.exclude(user__in=staff).delete()
    fresh = KeptWorkList.objects.filter(counted_at__gte=now - _FRESH).values("user")
    users = list(staff.exclude(pk__in=fresh))
    for done, user in enumerate(users, start=1):
        worklist.recount(user, timezone.localdate())
        progress.update(done, len(users))
    return Result(f"{german.counted(len(users), 'Liste', 'Listen')} ermittelt.")
