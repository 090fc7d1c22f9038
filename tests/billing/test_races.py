"""Real transactions in threads. SQLite has one writer at a time, so these need PostgreSQL."""

import contextlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
import time_machine
from django.db import IntegrityError, connection, transaction

from billing.account.queries import balance
from billing.invoices import corrections, operations
from billing.models import Invoice
from billing.runs import execution, steps, tasks
from billing.runs.operations import create_run
from core.errors import Refused
from core.jobs import Progress, enqueue, runner
from core.models import Job
from tests.billing.factories import make_billable, make_invoice
from tests.billing.running import TODAY, drafted, issued, run_year
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.meters.factories import make_reading
from tests.processes import wait_for

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "postgresql", reason="needs concurrent writers"),
]


@pytest.fixture(autouse=True)
def _leave_the_pdfs_queued(settings):
    settings.JOB_RUNNER = "embedded"


def at_once(*steps):
    """Each step's result, or its exception."""
    barrier = threading.Barrier(len(steps))

    def attempt(step):
        try:
            barrier.wait()
            return step()
        except (Refused, IntegrityError) as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(steps)) as pool:
        return list(pool.map(attempt, steps))


def test_runs_at_once_bill_nothing_twice(monkeypatch):
    monkeypatch.setattr(execution, "CHUNK_SIZE", 2)
    first = make_billable()
    contracts = [first, *(make_billable(like=first) for _ in range(6))]
    drafts = run_year(2025)
    one, other = (create_run(year=2025, issue=True, actor=None) for _ in range(2))
    at_once(
        lambda: execution.execute(one, today=TODAY),
        lambda: execution.execute(one, today=TODAY),
        lambda: execution.execute(other, today=TODAY),
        lambda: execution.issue_drafts(drafts, today=TODAY, progress=Progress()),
    )
    assert sorted(int(invoice.number[-6:]) for invoice in Invoice.objects.all()) == [*range(1, 8)]
    assert [balance(contract) for contract in contracts] == [1666] * 7
    for run in (one, other):
        assert run.outcomes.filter(state__in=["issued", "billed"]).count() == 7


def _shared_by_two_workers(monkeypatch, step, run, clerk):
    """Each of the two is held in its first part until the other is in one too."""
    both, arrived, perform = threading.Barrier(2, timeout=60), set(), steps.perform

    def meeting(*arguments):
        if threading.get_ident() not in arrived:
            arrived.add(threading.get_ident())
            both.wait()
        perform(*arguments)

    def second_worker():
        wait_for(Job.objects.filter(task=tasks.assist.name, state="queued").exists, seconds=60)
        runner.run_next()

    Job.objects.all().delete()
    tasks.start(step, run, actor=clerk)
    with monkeypatch.context() as patch:
        patch.setattr(steps, "perform", meeting)
        at_once(runner.run_next, second_worker)
    run.refresh_from_db()
    assert run.job.state == "done" and len(arrived) == 2


def test_workers_share_a_run_and_the_issuing_of_its_drafts(monkeypatch):
    monkeypatch.setattr(execution, "CHUNK_SIZE", 1)
    first, clerk = make_billable(), make_user()
    contracts = [first, *(make_billable(like=first) for _ in range(4))]
    make_billable(like=first, supply_start=date(2025, 8, 1), billing_start_month=7)
    run = create_run(year=2025, actor=clerk)
    with time_machine.travel(TODAY):
        _shared_by_two_workers(monkeypatch, tasks.calculate, run, clerk)
        assert (run.invoices.drafts().count(), run.not_due) == (5, 1)
        _shared_by_two_workers(monkeypatch, tasks.issue, run, clerk)
    assert run.job.message == "5 Rechnungen ausgestellt."
    assert sorted(int(invoice.number[-6:]) for invoice in Invoice.objects.all()) == [*range(1, 6)]
    assert {invoice.issued_by for invoice in Invoice.objects.all()} == {clerk}
    assert [balance(contract) for contract in contracts] == [1666] * 5


def test_an_assisting_worker_lets_a_persons_job_go_first(monkeypatch):
    monkeypatch.setattr(execution, "CHUNK_SIZE", 1)
    first = make_billable()
    make_billable(like=first), make_billable(like=first)
    run = create_run(year=2025, actor=None)

    def fail_after_recruiting(count):
        enqueue(tasks.assist, run_id=run.pk, step="calculate", day=str(TODAY), actor_id=None)
        raise Refused("Abgebrochen")

    with pytest.raises(Refused):
        execution.execute(run, today=TODAY, recruit=fail_after_recruiting)
    waiting = enqueue(tasks.discard, actor=make_user(), run_id=run.pk)
    with time_machine.travel(TODAY):
        runner.run_next()
    queued = Job.objects.filter(state="queued").order_by("pk").values_list("task", flat=True)
    assert (run.invoices.count(), list(queued)) == (1, [waiting.task, tasks.assist.name])


def test_a_successors_bill_waits_for_the_predecessors():
    first = make_billable(supply_end=date(2025, 6, 30))
    tariff = first.conditions.first().tariff
    second = make_contract(
        supply_point=first.supply_point, tariff=tariff, supply_start=date(2025, 7, 1)
    )
    issuing = threading.Event()

    def bill_the_first_slowly():
        with transaction.atomic():
            invoice = issued(first, 2025)
            issuing.set()
            time.sleep(0.7)
        return invoice

    def bill_the_second_after_a_late_reading():
        assert issuing.wait(30)
        make_reading(first.installation, date(2025, 6, 30), 11_000)
        run = run_year(2025, contract=second)
        return run.invoices.get()

    invoices = at_once(bill_the_first_slowly, bill_the_second_after_a_late_reading)
    assert sum(invoice.kwh for invoice in invoices) == 9000


def test_a_double_click_issues_once():
    draft = drafted(make_billable(), 2025)
    results = at_once(*[lambda: operations.issue(draft, today=TODAY, actor=None)] * 2)
    assert {type(result) for result in results} == {Invoice, operations.NotADraft}
    assert balance(draft.contract) == 1666


def test_a_double_click_cancels_once():
    invoice = issued(make_billable(), 2025)
    results = at_once(
        *[lambda: corrections.cancel(invoice, reason="x", today=TODAY, actor=None)] * 2
    )
    assert {type(result) for result in results} == {Invoice, corrections.NotCancellable}
    assert balance(invoice.contract) == 0


def test_the_trigger_alone_stops_writers_that_take_no_lock():
    contract = make_invoice(kind="one_off", period=None).contract
    both_written = threading.Barrier(2)

    def write():
        with transaction.atomic():
            invoice = make_invoice(contract)
            with contextlib.suppress(threading.BrokenBarrierError):
                both_written.wait(timeout=0.7)
            return invoice

    assert {type(result) for result in at_once(write, write)} == {Invoice, IntegrityError}
