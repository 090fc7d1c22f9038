"""Plays a scenario in a transaction that is rolled back, and shrinks one that fails."""

import gc
import traceback
from contextlib import contextmanager
from dataclasses import dataclass, replace

import time_machine
from django.conf import settings
from django.db import transaction
from django.test import override_settings

from billing.account.models import Entry
from core.rights import Role
from tests.core.factories import make_user
from tests.town.papers import without_layout
from tests.town.scenario import Scenario
from tests.town.story import Broken, Story
from tests.town.town import Town

_IN_MEMORY = {"default": {"BACKEND": "django.core.files.storage.InMemoryStorage"}}


@dataclass
class Result:
    scenario: Scenario
    story: Story
    broken: Broken | None

    def report(self):
        return f"{self.scenario}\n\n{self.story.told(self.broken.house)}\n\nBROKEN: {self.broken}"


@contextmanager
def _old_objects_set_aside():
    """So that they are not searched for garbage again and again."""
    gc.collect()
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def run(scenario):
    broken = None
    with (
        _old_objects_set_aside(),
        time_machine.travel(0, tick=False) as clock,
        override_settings(STORAGES=settings.STORAGES | _IN_MEMORY),
        without_layout(),
        transaction.atomic(),
    ):
        town = Town(scenario, clock, make_user(role=Role.ADMIN, is_superuser=True))
        try:
            town.live()
        except Broken as error:
            broken = error
        except Exception as error:
            trace = "".join(traceback.format_exception(error)[-12:])
            broken = Broken(f"no {type(error).__name__} is raised", trace)
        if broken:
            town.story.add(town.today, None, f"The town stops.{_account(town, broken.customer)}")
        transaction.set_rollback(True)
    return Result(scenario, town.story, broken)


def _account(town, customer):
    entries = Entry.objects.filter(contract=town.desk.contract_ids.get(customer, 0))
    rows = entries.order_by("pk").values_list("date", "amount", "open_item__amount", "text")
    return "".join(
        f"\n  {day} {amount:>9} {f'open {rest}' if rest else '':14}{text}"
        for day, amount, rest, text in (rows if customer else ())
    )


def shrink(result, run=run):
    """Leaves out houses, then incidents, for as long as the same rule breaks."""

    def attempt(**changes):
        nonlocal result
        scenario = replace(result.scenario, **changes)
        kept = tuple(one for one in scenario.incidents if one.house in scenario.houses)
        smaller = run(replace(scenario, incidents=kept)) if scenario.houses else None
        if fails := bool(smaller and smaller.broken and smaller.broken.rule == result.broken.rule):
            result = smaller
        return fails

    if house := result.broken.house:
        attempt(houses=(house,))
    for name in ("houses", "incidents"):
        size = len(getattr(result.scenario, name))
        while size:
            size, start = size // 2 or 1, 0
            while start < len(parts := getattr(result.scenario, name)):
                if not attempt(**{name: parts[:start] + parts[start + size :]}):
                    start += size
            size -= size == 1
    return result
