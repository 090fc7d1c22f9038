"""Declaring tasks and queueing jobs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from core.models import Actor, Job


@dataclass
class Progress:
    """A task's first argument. Updating it is free: the heartbeat writes it down."""

    actor: Actor = None
    done: int = 0
    total: int | None = None
    message: str = ""

    def update(self, done: int, total: int | None = None, message: str | None = None) -> None:
        self.done = done
        self.total = self.total if total is None else total
        self.message = self.message if message is None else message


@dataclass(frozen=True)
class Result:
    """What the job's page says at the end, and where it leads."""

    message: str = ""
    url: str = ""


@dataclass(frozen=True)
class Task:
    name: str
    title: str
    function: Callable[..., Result | None]
    priority: int


tasks: dict[str, Task] = {}
_schedule: list[tuple[Task, Callable[[datetime], str | None]]] = []


def task(
    name: str, title: str, *, background: bool = False
) -> Callable[[Callable[..., Result | None]], Task]:
    """The function takes a Progress and keyword arguments that JSON can hold.

    A `background` task waits for the tasks that somebody is watching.
    """

    def declare(function: Callable[..., Result | None]) -> Task:
        tasks[name] = Task(name, title, function, priority=-1 if background else 0)
        return tasks[name]

    return declare


def daily(*, hour: int = 5) -> Callable[[Task], Task]:
    """Runs a task once a day, at that hour or as soon after it as a worker is up."""
    return partial(_scheduled, lambda now: f"{now:%Y-%m-%d}" if now.hour >= hour else None)


def every(*, minutes: int, when: Callable[[], bool] = lambda: True) -> Callable[[Task], Task]:
    """Runs a task at most once in that many minutes, and only `when` there is a reason."""
    return partial(
        _scheduled, lambda now: str(int(now.timestamp()) // (60 * minutes)) if when() else None
    )


def _scheduled(slot: Callable[[datetime], str | None], scheduled: Task) -> Task:
    _schedule.append((scheduled, slot))
    return scheduled


def enqueue(
    queued: Task, *, actor: Actor = None, key: str | None = None, title: str = "", **arguments: Any
) -> Job:
    """The job starts after the commit. A `key` that was used before returns that job instead."""
    values = {
        "task": queued.name,
        "title": (title or queued.title)[:250],
        "arguments": arguments,
        "priority": queued.priority,
        "created_by": actor,
    }
    if key is None:
        job, created = Job.objects.create(**values), True
    else:
        job, created = Job.objects.get_or_create(key=key, defaults=values)
    if created:
        wake_worker()
    return job


def somebody_waits() -> bool:
    """Whether a long background task should queue its rest and let a person's job go first."""
    return (
        Job.objects.filter(state=Job.State.QUEUED, priority__gte=0)
        .exclude(created_by=None)
        .exists()
    )


def enqueue_scheduled(now: datetime) -> None:
    for scheduled, slot_at in _schedule:
        if slot := slot_at(timezone.localtime(now)):
            enqueue(scheduled, key=f"{scheduled.name}@{slot}")


def wake_worker() -> None:
    """The embedded worker needs no waking: it looks at the table by itself."""
    if settings.JOB_RUNNER == "celery":
        from core.jobs.broker import notify

        transaction.on_commit(notify)
    elif settings.JOB_RUNNER == "eager":
        from core.jobs.runner import run_pending

        transaction.on_commit(run_pending)
