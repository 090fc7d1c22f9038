from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Min
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from contracts.models import Contract
from core import german, registry
from core.access import user_of, visible
from core.models import User
from core.pages import Panel, table_panel
from core.registry import Section, Urgency, WorkItem
from core.rights import Right
from customers.models import Customer
from workflows.requests import queries
from workflows.requests.models import OPEN, CustomerRequest
from workflows.requests.views import RequestTable

Kind, State = CustomerRequest.Kind, CustomerRequest.State

_NAMES = {
    Kind.FAULT: ("Störung ist gemeldet", "Störungen sind gemeldet"),
    Kind.WITHDRAWAL: ("Widerruf ist eingegangen", "Widerrufe sind eingegangen"),
    Kind.NOTICE: ("Kündigung ist eingegangen", "Kündigungen sind eingegangen"),
    Kind.MOVE: ("Kunde meldet Verkauf oder Auszug", "Kunden melden Verkauf oder Auszug"),
    Kind.CAPACITY: ("Kunde möchte eine andere Leistung", "Kunden möchten eine andere Leistung"),
    Kind.INSTALMENT: ("Kunde möchte einen anderen Abschlag", "Kunden möchten andere Abschläge"),
    Kind.MESSAGE: ("Nachricht wartet auf Antwort", "Nachrichten warten auf Antwort"),
    Kind.CALL: ("Anruf ist offen", "Anrufe sind offen"),
    Kind.COMPLAINT: ("Beschwerde ist offen", "Beschwerden sind offen"),
    Kind.FOLLOW_UP: ("Wiedervorlage ist offen", "Wiedervorlagen sind offen"),
}
_RIGHTS = {Kind.FAULT: Right.COMMISSIONING, Kind.INSTALMENT: Right.BILLING}
_IN_A_PANEL = 10

registry.nav(Section.CUSTOMERS, "Anliegen", "workflows:requests", 25)
registry.searchable(
    CustomerRequest,
    ("number", "text"),
    describe=lambda request: " · ".join(
        filter(None, (request.sender_name, request.get_state_display(), request.text[:100]))
    ),
    order=70,
    shortest=3,
)


@registry.worklist
def _open_requests(user: User, today: date) -> Iterator[WorkItem]:
    listed = reverse("workflows:requests")
    requests = visible(CustomerRequest.objects.filter(state__in=OPEN), user).order_by()
    unclaimed = requests.filter(queries.UNCLAIMED).exclude(state=State.UNSIGNED)
    groups = unclaimed.values_list("kind")
    for kind, count, pk, since in groups.annotate(Count("pk"), Min("pk"), Min("received_at")):
        yield WorkItem(
            german.counted(count, *_NAMES[Kind(kind)]),
            reverse("workflows:request", args=[pk])
            if count == 1
            else f"{listed}?state=open&kind={kind}&wer=niemand",
            Urgency.BLOCKED if kind == Kind.FAULT else Urgency.DUE,
            detail=f"Offen seit dem {german.day(timezone.localdate(since))}.",
            right=_RIGHTS.get(Kind(kind)),
        )
    if count := requests.filter(queries.is_overdue(today)).exclude(owner=user).count():
        yield WorkItem(
            f"{german.counted(count, 'Anliegen ist', 'Anliegen sind')} bei anderen überfällig",
            f"{listed}?wer=saeumig",
            Urgency.NOTICE,
        )
    if count := requests.filter(state=State.UNSIGNED).count():
        yield WorkItem(
            f"{german.counted(count, 'Kündigung ist', 'Kündigungen sind')} angekündigt",
            f"{listed}?state={State.UNSIGNED}",
            Urgency.NOTICE,
            detail="Das unterschriebene Schreiben steht noch aus.",
        )


@registry.panel(Customer, 70)
@registry.panel(Contract, 70)
def _requests(request: HttpRequest, record: Customer | Contract) -> Panel | None:
    rows = visible(record.requests.select_related("contract", "owner"), user_of(request))
    rows = rows[:_IN_A_PANEL]
    return table_panel("Anliegen", RequestTable(list(rows)), empty="") if rows else None
