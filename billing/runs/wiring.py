from collections.abc import Iterator
from datetime import date

from django.db.models import Count
from django.urls import reverse

from billing.runs.due import due_by_year
from billing.runs.models import BillingRun, Outcome
from core import german, registry
from core.access import visible
from core.models import Job, User
from core.registry import Section, Urgency, WorkItem

_MOST_RUNS = 5
_AT_WORK = (Job.State.QUEUED, Job.State.RUNNING)

registry.nav(Section.BILLING, "Abrechnungsläufe", "billing:runs", 10)


@registry.worklist
def _runs_to_see_to(user: User, today: date) -> Iterator[WorkItem]:
    runs = visible(BillingRun.objects.select_related("supplier", "network", "contract"), user)
    unresolved = Outcome.objects.filter(unresolved=True, run__in=runs.values("pk"))
    counts = dict(unresolved.values_list("run").annotate(Count("pk")).order_by("-run")[:_MOST_RUNS])
    for run in runs.filter(pk__in=counts):
        count = german.counted(counts[run.pk], "Vertrag lässt", "Verträge lassen")
        text = f"{run}: {count} sich nicht abrechnen"
        yield WorkItem(text, run.get_absolute_url(), Urgency.BLOCKED, run.scope)
    for run in runs.filter(finished_at=None).exclude(job__state__in=_AT_WORK)[:_MOST_RUNS]:
        yield WorkItem(f"{run} ist nicht beendet", run.get_absolute_url(), detail=run.scope)


@registry.worklist
def _years_to_bill(user: User, today: date) -> Iterator[WorkItem]:
    """A year stays for as long as a contract is due in it, unless its run is at work."""
    due = list(due_by_year(user, today))
    at_work = BillingRun.objects.filter(finished_at=None, job__state__in=_AT_WORK)
    running = set(visible(at_work, user).values_list("year", flat=True)) if due else set()
    for year, count in due:
        if year not in running:
            yield WorkItem(
                f"Die Abrechnung {year} steht an",
                reverse("billing:run-new", query={"year": year}),
                detail=f"{german.counted(count, 'Vertrag ist', 'Verträge sind')} fällig. Zuerst "
                "entstehen Entwürfe. Sie sehen, was fehlt oder auffällt, bevor Sie ausstellen.",
                button="Jetzt abrechnen",
            )
