"""Claiming and running jobs, the same for the embedded worker and for Celery."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from core.errors import Refused
from core.jobs import liveness
from core.jobs.queue import Progress, Result, enqueue_scheduled, tasks, wake_worker
from core.models import Job

logger = logging.getLogger(__name__)

SILENCE = timedelta(seconds=60)
"""A running job without a heartbeat for this long has lost its worker."""
_MOST_ATTEMPTS = 3
_KEPT = timedelta(days=30)


def run_pending() -> int:
    """Runs jobs until none waits, and says how many ran."""
    count = 0
    while run_next():
        count += 1
    return count


def run_next() -> bool:
    job = _claim()
    if job is None:
        return False
    progress = Progress(actor=job.created_by)
    state = Job.State.FAILED
    try:
        with _heartbeat(job, progress):
            result = tasks[job.task].function(progress, **job.arguments) or Result()
        state = Job.State.DONE
    except Refused as refusal:
        result = Result(refusal.message)
    except (OperationalError, InterfaceError):
        # The job stays claimed and falls silent, so that a later tick queues it again.
        logger.exception("Job %s (%s) lost the database", job.pk, job.task)
        connection.close()
        return False
    except Exception:
        logger.exception("Job %s (%s) failed", job.pk, job.task)
        result = Result("Ein unerwarteter Fehler ist aufgetreten. Er steht im Serverprotokoll.")
    _this_attempt(job).update(
        state=state,
        done=progress.done,
        total=progress.total,
        message=result.message,
        result_url=result.url,
        finished_at=timezone.now(),
    )
    liveness.forget_job(job.pk)
    return True


def tick(now: datetime) -> None:
    """Queues what the schedule asks for and what a dead worker left behind."""
    liveness.note_tick(now)
    since = now - SILENCE
    silent = Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=since)
    ids = silent.values_list("pk", flat=True)
    silent = silent.filter(pk__in=[pk for pk in ids if not liveness.job_showed_life(pk, since)])
    silent.filter(attempts__gte=_MOST_ATTEMPTS).update(
        state=Job.State.FAILED,
        message="Der Hintergrundprozess wurde mehrmals unterbrochen.",
        finished_at=now,
    )
    silent.update(state=Job.State.QUEUED)
    Job.objects.filter(
        state=Job.State.DONE, created_by=None, key__contains="@", finished_at__lt=now - _KEPT
    ).delete()
    enqueue_scheduled(now)


@transaction.atomic
def retry(job: Job) -> None:
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if not failed.update(state=Job.State.QUEUED, message="", finished_at=None, dismissed=False):
        raise Refused("Nur ein fehlgeschlagener Hintergrundprozess lässt sich wiederholen.")
    wake_worker()


def _claim() -> Job | None:
    waiting = Job.objects.filter(state=Job.State.QUEUED)
    while job := waiting.order_by("-priority", "pk").first():
        claimed = waiting.filter(pk=job.pk, attempts=job.attempts).update(
            state=Job.State.RUNNING, attempts=F("attempts") + 1, heartbeat_at=timezone.now()
        )
        if claimed:
            job.attempts += 1
            return job
    return None


def _this_attempt(job: Job) -> QuerySet[Job, Any]:
    return Job.objects.filter(pk=job.pk, attempts=job.attempts)


@contextmanager
def _heartbeat(job: Job, progress: Progress) -> Iterator[None]:
    """Beats on a connection of its own, so progress shows while the task is in a transaction."""
    if settings.JOB_RUNNER == "eager":
        yield
        return
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(1):
            liveness.note_job(job.pk, timezone.now())
            try:
                if connection.vendor == "sqlite":
                    # Waiting for the write lock would hold up the next sign of life.
                    with connection.cursor() as cursor:
                        cursor.execute("PRAGMA busy_timeout = 500")
                _this_attempt(job).update(
                    heartbeat_at=timezone.now(),
                    done=progress.done,
                    total=progress.total,
                    message=progress.message,
                )
            except (DatabaseError, InterfaceError):
                with suppress(DatabaseError):
                    connection.close()
        connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
