"""Signs of life of workers and of running jobs.

While a long transaction holds SQLite's write lock, no heartbeat reaches the job table. All its
workers share one data folder, though, so there a sign of life is also the time of a file.
"""

import os
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import connection

from core.models import Job, Pulse

# Several ticks, and longer than a tick can wait for SQLite.
_WORKER_SILENCE = timedelta(seconds=150)
_WORKER = "worker"


def note_tick(now: datetime) -> None:
    _touch(_WORKER, now)
    Pulse.objects.update_or_create(pk=1, defaults={"at": now})


def note_job(job_id: int, now: datetime) -> None:
    _touch(_WORKER, now)
    _touch(str(job_id), now)


def forget_job(job_id: int) -> None:
    with suppress(OSError):
        _path(str(job_id)).unlink()


def job_showed_life(job_id: int, since: datetime) -> bool:
    return _touched(str(job_id), since)


def worker_is_alive(now: datetime) -> bool:
    """A worker does not tick while it runs a job, so a job's heartbeat counts too."""
    since = now - _WORKER_SILENCE
    return (
        _touched(_WORKER, since)
        or Pulse.objects.filter(at__gte=since).exists()
        or Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__gte=since).exists()
    )


def _path(name: str) -> Path:
    return Path(settings.DATA_DIR, "heartbeats", name)


def _touch(name: str, now: datetime) -> None:
    if connection.vendor == "sqlite":
        with suppress(OSError):
            _path(name).parent.mkdir(exist_ok=True)
            _path(name).touch()
            os.utime(_path(name), (now.timestamp(), now.timestamp()))


def _touched(name: str, since: datetime) -> bool:
    try:
        return _path(name).stat().st_mtime >= since.timestamp()
    except OSError:
        return False
