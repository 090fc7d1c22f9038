from datetime import UTC, datetime, timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from core import jobs
from core.errors import Refused
from core.jobs import broker, queue, runner
from core.models import Job

pytestmark = pytest.mark.django_db


@pytest.fixture
def count_to(monkeypatch):
    monkeypatch.setattr(queue, "_schedule", [])

    @jobs.task("tests.count", "Zählen")
    def count(progress, *, last=1):
        if last < 0:
            raise Refused("Rückwärts wird nicht gezählt.")
        progress.update(last, total=last)
        return jobs.Result(f"Ein {last}-tel ist {1 / last}.", "/kunden/")

    yield count
    del queue.tasks["tests.count"]


def _after_running(job):
    jobs.run_pending()
    job.refresh_from_db()
    return job


def test_a_job_keeps_its_progress_and_result(count_to, office):
    job = _after_running(jobs.enqueue(count_to, last=4))
    assert (job.state, job.done, job.message) == ("done", 4, "Ein 4-tel ist 0.25.")
    polled = office.get(job.get_absolute_url(), headers={"HX-Request": "true"})
    assert polled["HX-Redirect"] == "/kunden/"


def test_a_refusal_is_shown_and_a_crash_is_not(count_to):
    refused, crashed = jobs.enqueue(count_to, last=-1), jobs.enqueue(count_to, last=0)
    assert _after_running(refused).message == "Rückwärts wird nicht gezählt."
    assert "unerwarteter Fehler" in _after_running(crashed).message
    assert refused.state == crashed.state == "failed"


def test_a_celery_message_runs_one_job_so_that_a_stopping_worker_starts_no_other(
    count_to, monkeypatch
):
    messages = []
    monkeypatch.setattr(broker, "notify", lambda: messages.append("work"))
    jobs.enqueue(count_to), jobs.enqueue(count_to)
    broker.work()
    assert (Job.objects.filter(state="queued").count(), messages) == (1, ["work"])
    broker.work()
    assert (Job.objects.filter(state="queued").count(), messages) == (0, ["work"])


def test_a_rolled_back_operation_leaves_no_job(count_to):
    with pytest.raises(Refused), transaction.atomic():
        jobs.enqueue(count_to)
        raise Refused("Nein.")
    assert not Job.objects.exists()


def test_a_job_whose_worker_died_runs_again(count_to):
    job, now = jobs.enqueue(count_to), timezone.now()
    Job.objects.update(state=Job.State.RUNNING, attempts=1, heartbeat_at=now)
    runner.tick(now + timedelta(seconds=10))
    assert _after_running(job).state == "running"
    runner.tick(now + timedelta(seconds=61))
    assert (_after_running(job).state, job.attempts) == ("done", 2)


def test_a_job_that_keeps_killing_its_worker_is_given_up(count_to):
    job, now = jobs.enqueue(count_to), timezone.now()
    Job.objects.update(state=Job.State.RUNNING, attempts=3, heartbeat_at=now)
    runner.tick(now + timedelta(minutes=5))
    assert _after_running(job).state == "failed"


def test_a_daily_task_is_queued_once_a_day_from_its_hour(count_to):
    jobs.daily(hour=5)(count_to)
    counts = []
    for day, hour in [(1, 3), (1, 4), (1, 20), (2, 9)]:  # UTC, an hour behind Berlin
        runner.tick(datetime(2026, 2, day, hour, tzinfo=UTC))
        counts.append(Job.objects.count())
    assert counts == [0, 1, 1, 2]
