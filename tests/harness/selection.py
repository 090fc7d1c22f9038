"""Markers that follow from a test's folder, fixtures and module, so that new tests need none."""

import subprocess

from django.db import connection

from tests import processes

STORIES = ("tests/journeys/", "tests/town/")
ON_ONE_DATABASE = (*STORIES, "tests/docs/")
QUICK_APPS = {"core", "customers", "tariffs", "meters", "contracts", "billing"}
SLOW_FIXTURES = {"client", "office", "examples"}
MARKERS = {
    "one_database": "does the same on every database, so .ci/run runs it on SQLite only",
    "quick": "run by ./scripts/test --quick",
}


def pytest_configure(config):
    for name, meaning in MARKERS.items():
        config.addinivalue_line("markers", f"{name}: {meaning}")


def pytest_itemcollected(item):
    if _needs_one_database(item):
        item.add_marker("one_database")
    if _is_quick(item):
        item.add_marker("quick")


def takes_long(item):
    return item.nodeid.startswith(STORIES) or _imports(item, processes.empty_database)


def _is_quick(item):
    if takes_long(item) or item.get_closest_marker("real_pdfs") or _imports(item, subprocess):
        return False
    if not _meets_a_database(item):
        return True
    return item.nodeid.split("/")[1] in QUICK_APPS and not SLOW_FIXTURES & set(item.fixturenames)


def _needs_one_database(item):
    if item.nodeid.startswith(ON_ONE_DATABASE):
        return True
    may_skip_sqlite = item.get_closest_marker("skipif")
    return not (may_skip_sqlite or _meets_a_database(item))


def _meets_a_database(item):
    """pytest-django refuses a query to any test that has not asked for the database."""
    return (
        item.get_closest_marker("django_db")
        or {"django_db_setup", "live_server"} & set(item.fixturenames)
        or _imports(item, processes.empty_database, connection)
    )


def _imports(item, *things):
    return any(value is thing for value in vars(item.module).values() for thing in things)
