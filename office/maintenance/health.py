"""Whether the parts of the installation answer."""

import logging
import uuid
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import lru_cache

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from core.jobs import liveness
from core.models import User

logger = logging.getLogger(__name__)

# Anybody may ask, so the store is written to no more often than this.
_PROBE_SECONDS = 10


def _database_answers(now: datetime) -> bool:
    User.objects.exists()
    return True


def _storage_keeps_a_file(now: datetime) -> bool:
    return _probe(int(now.timestamp()) // _PROBE_SECONDS)


@lru_cache(maxsize=1)
def _probe(slot: int) -> bool:
    content = uuid.uuid4().hex
    name = default_storage.save(f"health/{content}", ContentFile(content.encode()))
    try:
        with default_storage.open(name) as file:
            return bool(file.read() == content.encode())
    finally:
        default_storage.delete(name)


PARTS: dict[str, Callable[[datetime], bool]] = {
    "database": _database_answers,
    "worker": liveness.worker_is_alive,
    "storage": _storage_keeps_a_file,
}


def health(now: datetime, parts: Iterable[str] = PARTS) -> dict[str, bool]:
    answers = {}
    for part in parts:
        try:
            answers[part] = PARTS[part](now)
        except Exception as error:  # each storage backend has errors of its own
            logger.warning("The health check of the %s failed: %s", part, error)
            answers[part] = False
    return answers
