from meters.table_imports import wiring as _table_imports  # noqa: F401
