from collections.abc import Iterator
from datetime import date

from django.db.models import Count
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import SafeString

from core import german, registry
from core.access import visible
from core.display import phone_link
from core.models import User
from core.pages import Column, Fact, Link, Panel, Table, facts_of, facts_panel, table_panel
from core.registry import Urgency, WorkItem
from workflows.faults import queries
from workflows.interruptions.models import Interruption
from workflows.requests.models import OPEN, CustomerRequest
from workflows.requests.views import RequestTable

_SHOWN = 100


def _link(label: str, name: str, pk: int, *, primary: bool = False) -> Link:
    return Link(label, reverse(f"workflows:{name}", args=[pk]), primary)


@registry.action(CustomerRequest)
def _steps(fault: CustomerRequest) -> Iterator[Link]:
    if fault.kind != CustomerRequest.Kind.FAULT or not fault.is_open:
        return
    label = "Termin ändern" if fault.visit_on else "Termin vereinbaren"
    yield _link(label, "fault-visit", fault.pk, primary=not fault.visit_on)
    yield _link("Bericht schreiben", "fault-report", fault.pk, primary=bool(fault.visit_on))
    if fault.contract and queries.loose_faults().filter(pk=fault.pk).exists():
        network_id = fault.contract.supply_point.network_id
        yield _link("Störungen zusammenfassen", "faults-combine", network_id)


@registry.panel(CustomerRequest)
def _visit(request: HttpRequest, fault: CustomerRequest) -> Panel | None:
    if fault.kind != CustomerRequest.Kind.FAULT:
        return None
    facts: list[Fact] = [
        ("Termin", fault.visit or ("noch keiner" if fault.is_open else "")),
        ("Technik", str(fault.technician or "")),
        *(facts_of(fault.contract.supply_point, "station_room") if fault.contract else ()),
        *facts_of(fault, "interruption", "report"),
    ]
    return facts_panel("Einsatz", facts) if any(value for _, value in facts) else None


def _is_under_way(interruption: Interruption) -> bool:
    """Announced, and either not yet over or with faults that are still open."""
    if not interruption.unplanned or interruption.state != Interruption.State.ANNOUNCED:
        return False
    has_faults = interruption.faults.filter(state__in=OPEN).exists()
    return has_faults or interruption.ends_at > timezone.now()


@registry.action(Interruption)
def _endings(interruption: Interruption) -> Iterator[Link]:
    if _is_under_way(interruption):
        yield _link("Als behoben melden", "interruption-resolve", interruption.pk, primary=True)
        yield _link("Ende verschieben", "interruption-prolong", interruption.pk)


@registry.panel(Interruption)
def _faults(request: HttpRequest, interruption: Interruption) -> Panel | None:
    rows = list(interruption.faults.select_related("contract")[:_SHOWN])
    table = RequestTable(rows, exclude=["kind", "owner", "due_on"])
    return table_panel("Gemeldete Störungen", table, empty="") if rows else None


class _PhoneTable(Table):
    supply_point__street = Column("Abnahmestelle")
    customer = Column(linkify=True)
    customer__phone = Column("Telefon")

    def render_customer__phone(self, value: str) -> SafeString:
        return phone_link(value)


@registry.panel(Interruption)
def _to_phone(request: HttpRequest, interruption: Interruption) -> Panel | None:
    if not (interruption.is_too_short_for_letters and _is_under_way(interruption)):
        return None
    contracts = queries.to_be_phoned(interruption)
    if not (count := contracts.count()):
        return None
    shown = f"{_SHOWN} von {german.number(count)}" if count > _SHOWN else count
    table = _PhoneTable(list(contracts[:_SHOWN]))
    return table_panel(f"Ohne E-Mail, bitte anrufen: {shown}", table, empty="")


@registry.worklist
def _outages(user: User, today: date) -> Iterator[WorkItem]:
    loose = visible(queries.loose_faults().exclude(contract=None), user).order_by()
    networks = loose.values_list(queries.NETWORK, f"{queries.NETWORK}__name")
    places = Count("contract__supply_point", distinct=True)
    for pk, name, count in networks.annotate(places=places).filter(places__gt=1):
        yield WorkItem(
            f"Störungen in {count} Häusern im Netz {name}",
            reverse("workflows:faults-combine", args=[pk]),
            Urgency.BLOCKED,
            detail="Bei gemeinsamer Ursache fassen Sie sie zu einer Unterbrechung zusammen.",
        )
    overdue = Interruption.objects.filter(
        pk__in=queries.open_faults().values("interruption"),
        state=Interruption.State.ANNOUNCED,
        ends_at__lte=timezone.now(),
    )
    for interruption in visible(overdue, user):
        yield WorkItem(
            f"{interruption}: Das genannte Ende ist vorbei",
            interruption.get_absolute_url(),
            Urgency.BLOCKED,
            detail="Bitte als behoben melden oder das Ende verschieben.",
        )
