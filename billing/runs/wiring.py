from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Exists, OuterRef
from django.urls import reverse

from billing.invoices.models import Invoice
from billing.runs.models import BillingRun, Outcome
from contracts.queries import billable
from core import german, registry
from core.access import visible
from core.models import User
from core.periods import Period
from core.registry import Section, Urgency, WorkItem

_MOST_RUNS = 5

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
    for run in runs.filter(finished_at=None).select_related("job")[:_MOST_RUNS]:
        if not (run.job and run.job.is_open):
            yield WorkItem(f"{run} ist nicht beendet", run.get_absolute_url(), detail=run.scope)


@registry.worklist
def _last_year(user: User, today: date) -> Iterator[WorkItem]:
    """Until somebody starts that run; from then on its outcomes say what is left."""
    year = Period.year(today.year - 1)
    started = BillingRun.objects.filter(year=year.last.year, contract=None)
    if visible(started, user).exists() or started.filter(supplier=None).exists():
        return
    billed = Invoice.objects.for_supply().filter(contract=OuterRef("pk"), last_day__gte=year.first)
    waiting = billable(year).exclude(takeover__billed_until__gte=year.last).exclude(Exists(billed))
    if visible(waiting, user).exists():
        url = reverse("billing:run-new", query={"year": year.last.year})
        yield WorkItem(
            f"Die Abrechnung {year.last.year} steht an",
            url,
            detail="Zuerst entstehen Entwürfe. Sie sehen, was fehlt oder auffällt, und stellen "
            "erst dann aus.",
            button="Jetzt abrechnen",
        )
