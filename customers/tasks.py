from django.utils import timezone

from core.jobs import Progress, daily, task
from customers.moves import apply_due_moves
from customers.post import review_all_post


@daily(hour=0)
@task("customers.apply_moves", "Umzüge übernehmen", background=True)
def apply_moves(progress: Progress) -> None:
    apply_due_moves(timezone.localdate())
    review_all_post()
