from django.db.models import QuerySet

from meters.models import MeterFault


def open_faults() -> QuerySet[MeterFault]:
    return MeterFault.objects.filter(closed_at=None)


def holding() -> QuerySet[MeterFault]:
    """Those that keep a bill over their days from being issued unseen."""
    return open_faults().filter(holds=True)
