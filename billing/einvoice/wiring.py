from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest

from billing.einvoice.models import PlanFailure
from billing.instalments.models import Plan
from core import german, registry
from core.access import visible
from core.models import User
from core.pages import facts_panel
from core.registry import Panel, Urgency, WorkItem


@registry.worklist
def _unsent_plans(user: User, today: date) -> Iterator[WorkItem]:
    failures = visible(PlanFailure.objects.filter(plan__withdrawn=False), user)
    if first := failures.select_related("plan").first():
        count = german.counted(failures.count(), "Abschlagsplan ist", "Abschlagspläne sind")
        url = first.plan.get_absolute_url()
        yield WorkItem(f"{count} nicht zugestellt", url, Urgency.BLOCKED, detail=first.message)


@registry.panel(Plan, order=10)
def _failure(request: HttpRequest, plan: Plan) -> Panel | None:
    failure = PlanFailure.objects.filter(plan=plan).first()
    if failure is None:
        return None
    return facts_panel(
        "Nicht zugestellt",
        [
            ("Ursache", failure.message),
            ("Kunde", plan.contract.customer),
            ("Abhilfe", "Tragen Sie die Angabe nach und senden Sie das Schreiben erneut."),
        ],
    )
