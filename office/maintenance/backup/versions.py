"""The schema as it was after a given set of migrations."""

from collections.abc import Set

from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from core import immutable
from office.maintenance.backup.manifest import TooNew
from office.maintenance.backup.tables import Table, tables_of

Migrations = Set[tuple[str, str]]


def applied() -> Migrations:
    return set(MigrationRecorder(connection).applied_migrations())


def tables_after(migrations: Migrations) -> dict[str, Table]:
    loader = MigrationLoader(None)
    known = set(loader.graph.nodes)
    if migrations - known:
        raise TooNew
    if migrations == known:
        return tables_of(apps)
    return tables_of(loader.project_state(sorted(migrations)).apps)


def migrate_empty_database_to(migrations: Migrations) -> None:
    """Starts over if the database is ahead, since not every migration can be reversed."""
    if applied() - migrations:
        _drop_tables()
    executor = MigrationExecutor(connection)
    missing = migrations - applied()
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    if plan := [step for step in everything if (step[0].app_label, step[0].name) in missing]:
        immutable.drop_triggers()
        executor.migrate([], plan=plan)


def _drop_tables() -> None:
    names = tables_after(applied())
    with connection.schema_editor() as editor:
        immutable.drop_triggers()
        for name in names:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})
        MigrationRecorder(connection).flush()
