"""Background work with progress, on the embedded worker or on Celery.

A task can be started again after a crash, so it must be safe to repeat.
"""

from core.jobs.queue import Progress, Result, Task, daily, enqueue, every, somebody_waits, task
from core.jobs.runner import run_pending

__all__ = [
    "Progress",
    "Result",
    "Task",
    "daily",
    "enqueue",
    "every",
    "run_pending",
    "somebody_waits",
    "task",
]
