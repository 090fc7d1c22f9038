from collections.abc import Iterable
from datetime import date

from django.db.models import Min, Q
from django.http import HttpRequest
from django.urls import reverse

from commissioning import contract_parts, examples
from commissioning.engine.steps import Step
from commissioning.models import Appointment, Case, Defect
from commissioning.operations.offers import note_signature
from commissioning.operations.review import note_withdrawal
from commissioning.views.lists import SEARCH_FIELDS, CaseTable
from contracts import providers
from contracts.documents import providers as printed
from contracts.models import Contract
from core import german, registry
from core.access import user_of, visible
from core.models import User
from core.pages import table_panel
from core.registry import Link, Panel, Section, Urgency, WorkItem
from customers.models import Customer
from networks.models import Network, SupplyPoint

registry.nav(Section.CONNECTIONS, "Anschlussvorgänge", "commissioning:cases", 10)
registry.nav(Section.CONNECTIONS, "Termine", "commissioning:appointments", 20)
registry.nav(Section.CONNECTIONS, "Mängel", "commissioning:defects", 30)
registry.nav(Section.CONNECTIONS, "Anschlussregeln", "commissioning:rulebooks", 40)
registry.searchable(
    Case, SEARCH_FIELDS, describe=lambda case: f"{case.get_kind_display()} · {case.address}"
)
registry.examples.at(40)(examples.load)
providers.concluded(note_signature)
providers.voided(note_withdrawal)
printed.connection_costs(contract_parts.connection_costs)
printed.designs(contract_parts.design)
printed.annexes(contract_parts.annex)
printed.fees.at(60)(contract_parts.fees)


@providers.steps
def _shutdown_step(contract: Contract) -> Iterable[tuple[Link, str]]:
    url = reverse("commissioning:order-new", args=[contract.pk])
    text = "Vorübergehend oder endgültig stilllegen, oder wieder in Betrieb nehmen."
    yield Link("Stilllegung oder Wiederinbetriebnahme", url), text


@registry.action(Contract)
def _shutdown_after_the_end(contract: Contract) -> Iterable[Link]:
    if contract.state == Contract.State.ENDED:
        yield Link("Anschluss stilllegen", reverse("commissioning:order-new", args=[contract.pk]))


@registry.action(Network)
def _rules(network: Network) -> Iterable[Link]:
    yield Link("Anschlussregeln", reverse("commissioning:rulebook", args=[network.pk]))


@registry.panel(Customer)
@registry.panel(SupplyPoint)
@registry.panel(Contract)
def _cases(request: HttpRequest, record: Customer | SupplyPoint | Contract) -> Panel | None:
    cases = list(visible(record.connection_cases.all(), user_of(request))[:20])
    table = CaseTable(cases, exclude=["applicant"])
    return table_panel("Anschlussvorgänge", table, empty="") if cases else None


@registry.worklist
def _work(user: User, today: date) -> Iterable[WorkItem]:
    cases = visible(Case.objects.filter(state=Case.State.OPEN), user)
    board = reverse("commissioning:cases")
    for step, singular, plural in (
        (Step.REVIEW, "Anschlussantrag prüfen", "Anschlussanträge prüfen"),
        (Step.CHECK, "Auslegung nach TAB prüfen", "Auslegungen nach TAB prüfen"),
        (Step.OFFER, "Anschlussangebot erstellen", "Anschlussangebote erstellen"),
        (Step.APPOINTMENT, "Termin vereinbaren", "Termine vereinbaren"),
    ):
        if count := (waiting := cases.filter(stage=step)).count():
            due = waiting.aggregate(first=Min("due_on"))["first"]
            yield WorkItem(
                german.counted(count, singular, plural), f"{board}?stage={step}", due=due
            )
    if count := cases.filter(due_on__lt=today).count():
        text = german.counted(count, "Anschlussvorgang ist", "Anschlussvorgänge sind")
        yield WorkItem(f"{text} überfällig", board)
    planned = Appointment.objects.filter(state=Appointment.State.PLANNED, day=today)
    if count := visible(planned, user).count():
        text = german.counted(count, "Termin an einer Station", "Termine an Stationen")
        yield WorkItem(f"{text} heute", reverse("commissioning:appointments"), Urgency.NOTICE)
    past = Appointment.objects.filter(state=Appointment.State.PLANNED, day__lt=today)
    if count := visible(past, user).count():
        text = german.counted(count, "vergangener Termin hat", "vergangene Termine haben")
        yield WorkItem(f"{text} noch kein Ergebnis", reverse("commissioning:appointments"))
    to_follow = Q(due_on__lt=today) | Q(reported_on__isnull=False)
    if count := visible(Defect.objects.filter(to_follow, fixed_on=None), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Mangel', 'Mängel')} nachprüfen",
            reverse("commissioning:defects"),
            detail="Als behoben gemeldet, oder die Frist ist abgelaufen.",
        )
