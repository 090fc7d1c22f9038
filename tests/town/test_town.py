"""TOWN_SEED and TOWN_COUNT call for towns of full size in the place of the small ones."""

import os
from collections import Counter

import pytest

from tests.town.mishaps import CATALOGUE
from tests.town.running import run, shrink
from tests.town.scenario import deal

_SMALL = [deal(seed, households=10, share=1) for seed in (1, 3)]
_IS_WIDE = "TOWN_SEED" in os.environ or "TOWN_COUNT" in os.environ
_FIRST, _COUNT = (int(os.environ.get(name, 1)) for name in ("TOWN_SEED", "TOWN_COUNT"))


def _counts_of_a_town_that_holds(scenario):
    result = run(scenario)
    if result.broken:
        shrunk = result if os.environ.get("TOWN_SHRINK") == "0" else shrink(result)
        pytest.fail(shrunk.report(), pytrace=False)
    return dict.fromkeys(CATALOGUE, 0) | result.story.counts


@pytest.mark.skipif(_IS_WIDE, reason="a wide search was asked for")
def test_small_towns_hold_through_every_mishap(db, record_property):
    counts = Counter()
    for scenario in _SMALL:
        counts.update(_counts_of_a_town_that_holds(scenario))
    record_property("mishaps", dict(counts))

    assert [name for name, count in counts.items() if not count] == []


@pytest.mark.skipif(not _IS_WIDE, reason="set TOWN_SEED or TOWN_COUNT")
@pytest.mark.parametrize("seed", range(_FIRST, _FIRST + _COUNT))
def test_a_town_of_full_size_holds(db, seed, record_property):
    record_property("mishaps", _counts_of_a_town_that_holds(deal(seed)))
