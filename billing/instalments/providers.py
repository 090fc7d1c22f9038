"""What the higher apps do when instalments change. Their wiring registers the functions.

All are called in the transaction that makes the change.
"""

from collections.abc import Callable, Collection, Mapping
from datetime import date

from django.db.models import QuerySet

from billing.account.models import Entry
from core.models import Actor
from core.registry import Hooks

dropping: Hooks[Callable[[QuerySet[Entry], date, Actor], None]] = Hooks()
"""Told of instalments that are no longer owed, with today's date, before they are reversed."""

rebooked: Hooks[Callable[[Mapping[int, int]], None]] = Hooks()
"""Told, by a dropped instalment's id, of the entry that takes its place."""

replanned: Hooks[Callable[[Collection[int]], None]] = Hooks()
"""Told of the contracts whose instalment has a new amount."""
