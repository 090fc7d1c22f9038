"""The duties that lead to an invoice."""

from billing.instalments.tasks import plan_instalments
from billing.invoices import operations as invoices
from billing.invoices import queries
from billing.invoices.models import Invoice
from billing.one_offs.models import OneOffLine
from billing.one_offs.operations import invoice_lines
from billing.one_offs.queries import left_over
from billing.runs import execution, tasks
from billing.runs import operations as runs
from billing.runs.models import BillingRun, Outcome
from contracts.models import Contract
from core.jobs import Progress, enqueue
from meters.queries import in_review
from meters.readings.operations import accept_reading
from tests.town.story import require


def review_readings(desk, items):
    for reading in in_review().order_by("day"):
        accept_reading(reading, actor=None)


def start_runs(desk, items):
    """Bills once a year, whatever the contracts' rhythm."""
    today = desk.town.today
    years = [int(name.rpartition("=")[2]) for name in items if name.startswith("billing:run-new")]
    if (year := min(years, default=today.year)) < today.year:
        execution.execute(runs.create_run(year=year, actor=None), today=today)
        return True
    for run in BillingRun.objects.filter(outcomes__unresolved=True).distinct():
        tasks.estimate.function(Progress(), run_id=run.pk)
    left = [outcome.reason for outcome in Outcome.objects.filter(unresolved=True)]
    require(not left, "every contract can be billed", left)
    return False


def invoice_left_over_lines(desk, items):
    for line in left_over(OneOffLine.objects.all()):
        invoice_lines(line.contract, [line], subject=line.label, property_work=False, **desk.now)


def see_to_invoices(desk, items):
    today, wanted = desk.town.today, set()
    if "billing:final-bills" in items:
        wanted |= set(queries.due_final_bills(today).values_list("pk", flat=True))
    if "billing:invoices?state=rebill" in items:
        wanted |= set(queries.awaiting_rebill().values_list("contract", flat=True))
    drafts = Invoice.objects.drafts()
    for contract in Contract.objects.filter(pk__in=wanted).exclude(invoices__in=drafts):
        runs.bill_contract(contract, **desk.now)
    for run in BillingRun.objects.filter(pk__in=drafts.filter(hold_reason="").values("run")):
        execution.issue_drafts(run, today=today, progress=Progress())
    for draft in drafts.order_by("last_day", "pk"):
        try:
            invoices.issue(draft, **desk.now)
        except invoices.StaleDraft:
            invoices.issue(invoices.recalculate(draft, **desk.now), **desk.now)
    return True


def set_missing_plans(desk, items):
    enqueue(plan_instalments)
