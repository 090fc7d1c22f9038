"""What on the start page is a user's own: their tasks, and the items that their role can act on."""

from dataclasses import dataclass
from datetime import date, time, timedelta

from django.db.models import Q
from django.urls import reverse

from commissioning.models import Appointment
from core.access import may_open, needs_only_viewing, visible
from core.display import phone_link
from core.models import User
from core.navigation import Place, place_of, places
from core.registry import Section, WorkItem
from core.rights import Right, Role
from workflows.requests.models import OPEN, CustomerRequest
from workflows.requests.queries import belongs_to

AHEAD = timedelta(days=7)
_SHOWN = 15

_RIGHT_OF_SECTION = {
    Section.CUSTOMERS: Right.CUSTOMERS,
    Section.METERS: Right.METERS,
    Section.PRICES: Right.PRICES,
    Section.BILLING: Right.BILLING,
    Section.PAYMENTS: Right.PAYMENTS,
    Section.CONNECTIONS: Right.COMMISSIONING,
    Section.NETWORK: Right.COMMISSIONING,
    Section.DATA: Right.NOTES,
    Section.SETTINGS: Right.CUSTOMERS,
}
_BILLING_ENTRIES = ("billing:plans", "customers:mandates", "core:outbox", "workflows:over-capacity")
"""Menu entries whose work takes the right to bill, whatever their section."""


@dataclass(frozen=True, slots=True)
class Task:
    day: date
    at: time | None
    title: str
    url: str
    text: str = ""
    phone: str = ""
    """A link that dials."""


@dataclass(frozen=True, slots=True)
class Tasks:
    near: list[Task]
    further: int
    """How many of the user's open requests are not among them."""


def tasks_of(user: User, today: date) -> Tasks:
    """The user's requests and appointments that are overdue, or due within a week."""
    own = visible(CustomerRequest.objects.filter(belongs_to(user), state__in=OPEN), user)
    soon = own.filter(due_on__lte=today + AHEAD).select_related("contract__supply_point")
    requests = [_request_task(request) for request in soon.order_by("due_on", "pk")[:_SHOWN]]
    near = sorted(
        [*requests, *_appointments(user, today)], key=lambda task: (task.day, task.at or time.max)
    )
    return Tasks(near, own.count() - len(requests))


def _request_task(request: CustomerRequest) -> Task:
    assert request.due_on
    place = request.contract.supply_point.street if request.contract else request.stated_contract
    return Task(
        request.due_on,
        request.visit_time if request.visit_on == request.due_on else None,
        f"{request.get_kind_display()}: {', '.join(filter(None, (request.sender_name, place)))}",
        request.get_absolute_url(),
        request.text,
        request.sender_phone and phone_link(request.sender_phone),
    )


def _appointments(user: User, today: date) -> list[Task]:
    """An appointment names its technician in free text, so technicians see all of today's."""
    if not user.may(Right.COMMISSIONING):
        return []
    own = Q(technician__icontains=str(user), day__lte=today + AHEAD)
    if user.role == Role.TECHNICIAN:
        own |= Q(day=today)
    planned = visible(Appointment.objects.filter(own, state=Appointment.State.PLANNED), user)
    return [
        Task(
            appointment.day,
            appointment.time,
            f"{appointment.case.get_kind_display()}: {appointment.case.address}",
            appointment.get_absolute_url(),
            f"Termin mit {appointment.attendees}",
        )
        for appointment in planned.select_related("case")[:_SHOWN]
    ]


def actionable(items: list[WorkItem], user: User) -> list[WorkItem]:
    """The items that the user can do something about, and not only look at."""
    menu = places()
    return [item for item in items if _can_act(user, item, place_of(item.url, menu))]


def _can_act(user: User, item: WorkItem, place: Place | None) -> bool:
    if item.right:
        return user.may(item.right)
    if not needs_only_viewing(item.url):
        return may_open(user, item.url)
    if place is None:
        return user.may(Right.NOTES)
    is_billing = place.url in map(reverse, _BILLING_ENTRIES)
    return user.may(Right.BILLING if is_billing else _RIGHT_OF_SECTION[place.section])
