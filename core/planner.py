"""Keeps PostgreSQL's query planner informed.

A first run or import multiplies a table within seconds. Autovacuum looks once a minute at best and
never inside a transaction, and until then the planner takes the table for empty and scans it whole.
"""

from typing import Any

from django.db import connection

# Compiling a query to machine code takes PostgreSQL longer than any of ours takes to run. And its
# default price for an index lookup is that of a spinning disk; an operator's own setting stays.
_SETTINGS = """
    SET jit = off;
    SELECT set_config(name, '1.1', false) FROM pg_settings
    WHERE name = 'random_page_cost' AND source = 'default'
"""
_GROWN = """
    SELECT oid::regclass::text FROM pg_class
    WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace
        AND pg_has_role(relowner, 'USAGE')
        AND pg_relation_size(oid) / current_setting('block_size')::int > 4 * relpages + 8
"""


def prepare_connection(connection: Any, **_: Any) -> None:
    if connection.vendor == "postgresql":
        connection.connection.execute(_SETTINGS)


def notice_growth() -> None:
    """Call it between chunks. It samples the tables that have grown fourfold, and never waits."""
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(_GROWN)
        if tables := [name for (name,) in cursor.fetchall()]:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(tables)}")
