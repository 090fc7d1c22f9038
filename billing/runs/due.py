"""The contracts that have a billing period which is over and on no invoice."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet, Subquery

from billing.invoices.models import Invoice
from billing.runs.models import BillingRun, Outcome
from contracts.models import Conditions, Takeover
from core import audit
from core.access import visible
from core.models import User
from core.periods import DAY, Period

_RHYTHM = ("billing_start_month", "billing_months")
_EARLIEST_YEAR = 2000


def due_by_year(user: User, today: date) -> Iterator[tuple[int, int]]:
    """Yields each year in which such periods end, with the number of contracts.

    Final bills, cancelled invoices and what a run has found blocked have items of their own.
    Years before the one that preceded this installation count only where somebody has started
    their run, or for a contract that the previous system is known to have left earlier.
    """
    rhythms = set(Conditions.objects.order_by().values_list(*_RHYTHM).distinct())
    if not rhythms:
        return
    runs = BillingRun.objects.filter(contract=None).exclude(year=None).order_by()
    begun = set(runs.values_list("year", flat=True).distinct())
    own_from = min(audit.first_day() or today, today).year - 1
    left_off = Takeover.objects.aggregate(day=Min("billed_until"))["day"]
    taken_over_from = max((left_off + DAY).year, _EARLIEST_YEAR) if left_off else own_from
    changes = _rhythm_changes()
    cuts = {day - DAY for day in changes.order_by().values_list("valid_from", flat=True).distinct()}
    for year in range(
        min(own_from, taken_over_from, *filter(None, begun), today.year), today.year + 1
    ):
        is_own = year >= own_from or year in begun
        if not (is_own or year >= taken_over_from):
            continue
        ending = Q()
        for day, kinds in _period_ends(year, rhythms).items():
            ending |= _in_force(day) & kinds & _unbilled(day) if day < today else Q()
        for day in (day for day in cuts if day.year == year and day < today):
            ending |= Q(pk__in=changes.filter(valid_from=day + DAY).values("pk")) & _unbilled(day)
        if not ending:
            continue
        blocked = Outcome.objects.filter(Q(run__year=year) | Q(run__year=None), unresolved=True)
        rows = Conditions.objects.filter(ending).exclude(contract__in=blocked.values("contract"))
        if not is_own:
            rows = rows.filter(contract__takeover__billed_until__isnull=False)
        if count := visible(rows, user).order_by().values("contract").distinct().count():
            yield year, count


def _period_ends(year: int, rhythms: set[tuple[int, int]]) -> dict[date, Q]:
    """The year's days on which a period ends, each with the rhythms that end one there."""
    ends: dict[date, Q] = defaultdict(Q)
    for month in Period.year(year).months():
        following = (month.last + DAY).month
        for start, months in sorted(rhythms):
            if (following - start) % months == 0:
                ends[month.last] |= Q(billing_start_month=start, billing_months=months)
    return ends


def _in_force(day: date) -> Q:
    later = Conditions.objects.filter(
        contract=OuterRef("contract"), valid_from__gt=OuterRef("valid_from"), valid_from__lte=day
    )
    return Q(valid_from__lte=day) & Q(~Exists(later))


def _unbilled(day: date) -> Q:
    invoices = Invoice.objects.filter(
        contract=OuterRef("contract"), first_day__lte=day, last_day__gte=day
    )
    goes_on = Q(contract__supply_end=None) | Q(contract__supply_end__gt=day)
    left_off = "contract__takeover__billed_until"
    is_ours = Q((left_off, None)) | Q((f"{left_off}__lt", day))
    return Q(contract__fixed_prices_from__lte=day) & goes_on & is_ours & Q(~Exists(invoices))


def _rhythm_changes() -> QuerySet[Conditions]:
    """The conditions that cut the period before them short."""
    earlier = Conditions.objects.filter(
        contract=OuterRef("contract"), valid_from__lt=OuterRef("valid_from")
    ).order_by("-valid_from")
    before = {f"old_{name}": Subquery(earlier.values(name)[:1]) for name in _RHYTHM}
    later = Conditions.objects.filter(valid_from__gt=Conditions.FROM_THE_START).alias(**before)
    return later.exclude(**{name: F(f"old_{name}") for name in _RHYTHM})
