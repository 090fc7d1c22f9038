from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Exists, OuterRef, Q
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
_YEARS_BACK = 3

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
def _past_years(user: User, today: date) -> Iterator[WorkItem]:
    """Last year, until somebody starts its run; from then on the outcomes say what is left.

    A run says nothing about contracts entered after it, such as the buyer's in a sale that is
    reported late. They put their year back on the list.
    """
    runs = BillingRun.objects.filter(year__gte=today.year - _YEARS_BACK, contract=None)
    own = runs.filter(Q(supplier=None) | Q(pk__in=visible(runs, user).values("pk")))
    reached = {today.year - 1: 0}
    running = set()
    for number, key, finished_at in own.values_list("year", "reached", "finished_at"):
        assert number is not None
        reached[number] = max(key, reached.get(number, 0))
        if finished_at is None:
            running.add(number)
    for number in sorted(reached.keys() - running):
        if number < today.year and _has_unbilled(user, Period.year(number), reached[number]):
            yield WorkItem(
                f"Die Abrechnung {number} steht an",
                reverse("billing:run-new", query={"year": number}),
                detail="Zuerst entstehen Entwürfe. Sie sehen, was fehlt oder auffällt, und stellen "
                "erst dann aus.",
                button="Jetzt abrechnen",
            )


def _has_unbilled(user: User, year: Period, after_key: int) -> bool:
    billed = Invoice.objects.for_supply().filter(contract=OuterRef("pk"), last_day__gte=year.first)
    waiting = billable(year).filter(~Exists(billed), pk__gt=after_key)
    return visible(waiting.exclude(takeover__billed_until__gte=year.last), user).exists()
