"""Which deadlines are open, and which of them are near."""

from datetime import date, timedelta

from django.db.models import Q, QuerySet

from contracts.models import Deadline, LeadTime

Kind = Deadline.Kind

_USUAL_LEAD = 14
_LEADS = {
    Kind.NOTICE: 90,
    Kind.BILLING: 30,
    Kind.SUPPLY_START: 30,
    Kind.SUPPLY_END: 30,
    Kind.PIPES: 180,
    Kind.WITHDRAWAL: 3,
    Kind.READING: 5,
}


def lead_times() -> dict[str, int]:
    days = {kind.value: _LEADS.get(kind, _USUAL_LEAD) for kind in Kind}
    return days | dict(LeadTime.objects.values_list("kind", "days"))


def still_open(today: date) -> QuerySet[Deadline]:
    return Deadline.objects.filter(Q(due_on__gte=today) | Q(kind__in=Deadline.DUTIES), done_on=None)


def pressing(today: date) -> QuerySet[Deadline]:
    """Open, and within their lead time."""
    near = Q()
    for kind, days in lead_times().items():
        since = date.min if kind in Deadline.DUTIES else today
        near |= Q(kind=kind, due_on__range=(since, today + timedelta(days=days)))
    return Deadline.objects.filter(near, done_on=None)
