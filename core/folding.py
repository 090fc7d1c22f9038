"""`core.spelling` in the database: `name__folded` and `phone__digits`."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models import CharField, TextField, Transform

from core import spelling

_COLUMN = "{0}"
# Most texts are plain ASCII, and are spared the work.
POSTGRESQL_FOLDED = (
    "(CASE WHEN octet_length({0}) = length({0}) THEN lower({0}) ELSE translate("
    f"replace(lower({_COLUMN}), 'ß', 'ss'), "
    f"'{''.join(spelling.PLAIN)}{spelling.MARKS}', '{''.join(spelling.PLAIN.values())}') END)"
)
_SQLITE_FOLDED = (
    "(CASE WHEN length(CAST({0} AS BLOB)) = length({0}) THEN {0} ELSE heatcrm_fold({0}) END)"
)
"""SQLite's LIKE ignores the case of ASCII by itself."""
_SEPARATORS = " /-()."
DIGITS = f"{'replace(' * len(_SEPARATORS)}{_COLUMN}" + "".join(f", '{c}', '')" for c in _SEPARATORS)


class _Rewritten(Transform):
    def expression(self, vendor: str) -> str:
        raise NotImplementedError

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **kwargs: Any) -> Any:
        column, params = compiler.compile(self.lhs)
        expression = self.expression(connection.vendor)
        return expression.format(column), list(params) * expression.count(_COLUMN)


class _Folded(_Rewritten):
    lookup_name = "folded"

    def expression(self, vendor: str) -> str:
        return POSTGRESQL_FOLDED if vendor == "postgresql" else _SQLITE_FOLDED


class _Digits(_Rewritten):
    lookup_name = "digits"

    def expression(self, vendor: str) -> str:
        return DIGITS


def _teach_sqlite(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function(
            "heatcrm_fold", 1, lambda text: text and spelling.fold(text), deterministic=True
        )


def install() -> None:
    for field in (CharField, TextField):
        field.register_lookup(_Folded)
        field.register_lookup(_Digits)
    connection_created.connect(_teach_sqlite)
