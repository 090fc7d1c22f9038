"""Numbers from locked counters."""

from django.db import connection
from django.db.models import Model

from core.models import Counter


def take(series: str, count: int = 1) -> range:
    """The next `count` numbers. The counter stays locked until the caller's transaction ends,
    and a rollback gives the numbers back, so the series has no gaps."""
    if not connection.in_atomic_block:
        raise RuntimeError("Numbers must be taken inside the transaction that uses them.")
    counter, _ = Counter.objects.select_for_update().get_or_create(series=series)
    first = counter.last + 1
    counter.last += count
    counter.save(update_fields=["last"])
    return range(first, counter.last + 1)


def free_number(model: type[Model], prefix: str) -> str:
    """A `number` like K-00017 for a new record, skipping those that came in by import."""
    while True:
        number = f"{prefix}-{take(model._meta.label_lower)[0]:05}"
        if not model._default_manager.filter(number=number).exists():
            return number
