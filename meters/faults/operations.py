from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import audit
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from meters.models import MeterFault


@transaction.atomic
def close_faults(
    faults: QuerySet[MeterFault], *, reason: str, ignore: bool = False, actor: Actor
) -> int:
    """Frees the bills that they hold, and returns how many were open.

    With `ignore`, the same report of the same meter opens no fault again.
    """
    if not (reason := reason.strip()):
        raise Refused("Bitte nennen Sie das Ergebnis.", field="reason")
    rows = list(faults.filter(closed_at=None).select_related("installation__meter"))
    if not rows:
        raise Refused("Das ist inzwischen erledigt.")
    for some in chunks(rows):
        MeterFault.objects.filter(pk__in=[row.pk for row in some]).update(
            closed_at=timezone.now(), closed_by=actor, reason=reason, ignored=ignore
        )
        audit.record_many(
            actor,
            (
                (
                    row.installation.meter,
                    f"Störung vom {row.days} erledigt. {row.finding}: {reason}",
                )
                for row in some
            ),
        )
    return len(rows)


@transaction.atomic
def reopen_fault(fault: MeterFault, *, actor: Actor) -> None:
    closed = MeterFault.objects.filter(pk=fault.pk).exclude(closed_at=None)
    if closed.update(closed_at=None, closed_by=None, reason="", ignored=False):
        audit.record(actor, fault.installation.meter, f"Störung vom {fault.days} wieder geöffnet")
