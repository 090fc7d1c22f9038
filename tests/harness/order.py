"""No test may depend on what ran before it. `--shuffle SEED` looks for one that does."""

import hashlib

import pytest
from django.core.cache import cache

from tests import serials
from tests.harness.selection import takes_long


def pytest_addoption(parser):
    parser.addoption("--shuffle", metavar="SEED", help="run in the random order of this seed")


def pytest_report_header(config):
    if seed := config.getoption("shuffle"):
        return f"order: --shuffle {seed}"


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    """Folders and modules stay together, so that their fixtures are built once.

    This undoes pytest-django's sorting, which would set a module's transactional tests apart.
    """
    collected = {item: place for place, item in enumerate(items)}
    result = yield
    if seed := config.getoption("shuffle"):
        items.sort(key=lambda item: _drawn(seed, item))
    else:  # a long module at the end would keep one process busy after the others are done
        items.sort(key=lambda item: (not takes_long(item), collected[item]))
    return result


def _drawn(seed, item):
    """Any selection of the tests keeps the order that they have in the whole run."""
    return [hashlib.sha256(f"{seed} {node.nodeid}".encode()).digest() for node in item.listchain()]


@pytest.fixture(scope="module", autouse=True)
def _fresh_module():
    with serials.afresh(skipping=5000):  # a module's records stay clear of its tests'
        yield


@pytest.fixture(autouse=True)
def _fresh_test():
    cache.clear()
    with serials.afresh():
        yield
