"""Counts attempts in the database, so that a limit holds across processes and restarts."""

import ipaddress
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from core import german
from core.security.models import Attempts

WINDOW = timedelta(minutes=15)


class TooManyAttempts(Exception):
    def __init__(self, wait: timedelta) -> None:
        self.seconds = math.ceil(wait.total_seconds())
        minutes = german.counted(math.ceil(self.seconds / 60), "Minute", "Minuten")
        self.message = f"Das waren zu viele Versuche. Bitte warten Sie {minutes}."
        super().__init__(self.message)


@dataclass(frozen=True)
class Limit:
    what: str
    most: int

    @property
    def key(self) -> str:
        return salted_hmac("throttling", ascii(self.what), algorithm="sha256").hexdigest()


@transaction.atomic
def count(*limits: Limit, now: datetime) -> None:
    """Counts an attempt before it is made, so that parallel ones cannot slip past a limit.

    A refused attempt counts for no limit. Call it outside any transaction that may roll back.
    """
    for limit in limits:
        row, _ = Attempts.objects.select_for_update().get_or_create(
            key=limit.key, defaults={"until": now + WINDOW}
        )
        if row.until <= now:
            row.count, row.until = 0, now + WINDOW
        if row.count >= limit.most:
            raise TooManyAttempts(row.until - now)
        row.count += 1
        row.save()


def take_back(*limits: Limit) -> None:
    """For an attempt that succeeded, where only failures count."""
    for limit in limits:
        Attempts.objects.filter(key=limit.key, count__gt=0).update(count=F("count") - 1)


@contextmanager
def counting_failures(*limits: Limit, now: datetime) -> Iterator[None]:
    """The block fails by raising."""
    count(*limits, now=now)
    yield
    take_back(*limits)


def client_address(request: HttpRequest) -> str:
    """Each proxy appends whom it heard from. What stands further left, the client wrote itself."""
    address = str(request.META.get("REMOTE_ADDR", ""))
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    if 0 < settings.PROXIES <= len(forwarded):
        address = forwarded[-settings.PROXIES].strip() or address
    if address.startswith("[") or address.count(":") == 1:  # some proxies add the port
        address = address.rpartition("]" if "]" in address else ":")[0].lstrip("[")
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return "unknown"
    if isinstance(parsed, ipaddress.IPv4Address):
        return str(parsed)
    # One household commands a whole /64.
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
