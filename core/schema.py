"""What `migrate` does besides the migrations: triggers and reference rows."""

from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from core import immutable, registry


def is_current() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def before_migrate(plan: list[Any] | None = None, **_: Any) -> None:
    # SQLite rebuilds a table to alter it, which fails while another table's trigger names it.
    if plan:
        immutable.drop_triggers()


def after_migrate(**_: Any) -> None:
    if is_current():
        immutable.install_triggers()
        for step in registry.after_migrate:
            step()
