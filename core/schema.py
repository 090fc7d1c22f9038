"""What `migrate` does besides the migrations: triggers, search indexes and reference rows."""

from collections.abc import Callable
from typing import Any

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from core import immutable, registry, search
from core.errors import Refused
from core.models import User


def is_current() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def require_current() -> None:
    if not is_current():
        raise Refused(
            "Die Datenbank ist nicht eingerichtet oder nicht auf dem neuesten Stand. "
            "Bitte zuerst „heatcrm migrate“ ausführen."
        )


def has_rows(model: type[Model]) -> bool:
    """Also answers before the model's table exists, or while it lacks newer columns."""
    tables = connection.introspection.table_names()
    return model._meta.db_table in tables and model._base_manager.exists()


def migrate_if_unused(announce: Callable[[str], None]) -> None:
    """A database in use is migrated only on request, so that a backup can come first."""
    if has_rows(User):
        require_current()
    elif not is_current():
        announce("Die Datenbank wird eingerichtet …")
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def before_migrate(plan: list[Any] | None = None, **_: Any) -> None:
    # SQLite rebuilds a table to alter it, which fails while another table's trigger names it.
    if plan:
        immutable.drop_triggers()


def after_migrate(**_: Any) -> None:
    if is_current():
        immutable.install_triggers()
        search.install_indexes()
        for step in registry.after_migrate:
            step()
