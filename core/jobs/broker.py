"""Celery's part. A message only says "there is work", so a lost queue loses nothing."""

import logging
from functools import cache

from celery import Celery, shared_task
from django.conf import settings
from django.utils import timezone
from kombu.exceptions import OperationalError

from core.jobs import runner
from core.models import Job

logger = logging.getLogger(__name__)

_MOST_WAKE_UPS = 16


@shared_task(name="heatcrm.work")
def work() -> None:
    """Runs one job and asks for the next, so that a worker told to stop starts no other."""
    if runner.run_next() and Job.objects.filter(state=Job.State.QUEUED).exists():
        notify()


@shared_task(name="heatcrm.tick")
def tick() -> None:
    runner.tick(timezone.now())
    for _ in Job.objects.filter(state=Job.State.QUEUED).values("pk")[:_MOST_WAKE_UPS]:
        notify()


@cache
def _sender(url: str) -> Celery:
    app = Celery(broker=url, set_as_current=False)
    app.conf.broker_transport_options = {"max_retries": 0, "socket_connect_timeout": 2}
    return app


def notify() -> None:
    try:
        app = _sender(settings.REDIS_URL)
        # A connection of its own, since a kept one would fail once after Redis has restarted.
        with app.connection_for_write() as connection:
            app.send_task("heatcrm.work", retry=False, ignore_result=True, connection=connection)
    except OperationalError:
        logger.warning("Redis does not answer; the job waits for the next tick")
