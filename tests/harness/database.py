"""The tests' database. On SQLite it is a copy of one that was migrated earlier."""

import fcntl
import hashlib
import os
import shutil
import sqlite3
from pathlib import Path

import django
import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.db.models.signals import post_migrate
from django.test import TransactionTestCase

from core import immutable, schema

ROOT = Path(__file__).parents[2]
CACHE = Path(os.environ.get("TEST_CACHE_DIR") or ROOT / ".venv" / "test-cache")
KEPT_SECONDS = 7 * 24 * 3600
SHAPING = (
    "*/migrations/*.py",
    "*/fields.py",
    "*/models/fields.py",
    "core/migration_operations.py",
    "heatcrm/settings.py",
    "requirements.txt",
    "tests/harness/database.py",
)


def _shapers(root=ROOT):
    """A line for each thing that shapes the tables. Triggers and reference rows are added anew."""
    paths = sorted(path for pattern in SHAPING for path in root.glob(pattern))
    files = [f"{p.relative_to(root)} {hashlib.sha256(p.read_bytes()).hexdigest()}" for p in paths]
    return [f"{django.__version__} {sqlite3.sqlite_version}", *files]


def fingerprint(root=ROOT):
    return hashlib.sha256("".join(_shapers(root)).encode()).hexdigest()[:20]


def _start_from_an_earlier_one():
    """One that only lacks some migrations, which is much quicker than starting from nothing."""
    own, earlier = set(_shapers()), {}
    for listing in CACHE.glob("*.txt"):
        if (shapers := set(listing.read_text().splitlines())) <= own:
            earlier[len(shapers)] = listing.with_suffix(".sqlite3")
    if earlier and (nearest := earlier[max(earlier)]).exists():
        shutil.copyfile(nearest, connection.settings_dict["NAME"])


def _migrate_into(template):
    core = apps.get_app_config("core")
    post_migrate.disconnect(schema.after_migrate, sender=core)
    try:
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    finally:
        post_migrate.connect(schema.after_migrate, sender=core)
    connection.close()  # moves the write-ahead log into the file
    draft = template.with_suffix(".draft")
    shutil.copyfile(connection.settings_dict["NAME"], draft)
    draft.replace(template)


def _copy_migrated_tables():
    CACHE.mkdir(parents=True, exist_ok=True)
    template = CACHE / f"{fingerprint()}.sqlite3"
    with template.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if template.exists():
            shutil.copyfile(template, connection.settings_dict["NAME"])
            template.touch()
            return
        _start_from_an_earlier_one()
        _migrate_into(template)
        template.with_suffix(".txt").write_text("\n".join(_shapers()))
    for old in CACHE.iterdir():
        if old.stat().st_mtime < template.stat().st_mtime - KEPT_SECONDS:
            old.unlink(missing_ok=True)


@pytest.fixture(scope="session")
def django_db_setup(request, django_test_environment, django_db_blocker):
    if connection.vendor != "sqlite":
        request.getfixturevalue("django_db_setup")  # that of pytest-django
        return
    connection.close()
    connection.settings_dict["NAME"] = connection.settings_dict["TEST"]["NAME"]
    with django_db_blocker.unblock():
        _copy_migrated_tables()
        schema.after_migrate()


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    """The triggers would refuse the flush after a transactional test. The flush puts them back."""
    flush = TransactionTestCase._fixture_teardown

    def drop_and_flush(self):
        immutable.drop_triggers()
        flush(self)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", drop_and_flush)
        yield
