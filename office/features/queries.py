from collections.abc import Collection
from functools import cache
from typing import Any

from django.db import connection

from core import features
from office.features.models import UnwantedFeature


def hidden_keys() -> set[str]:
    """The features that are neither wanted nor in use."""
    unwanted = set(UnwantedFeature.objects.values_list("key", flat=True)) & set(features.catalogue)
    return unwanted - in_use(unwanted)


def in_use(keys: Collection[str]) -> set[str]:
    """Goes by the records, so it does not matter whether a page, import or program made them."""
    probes = [(key, *probe) for key in sorted(keys) for probe in _probes(key)]
    if not probes:
        return set()
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT " + ", ".join(f"EXISTS({sql})" for _, sql, _ in probes),
            [value for _, _, values in probes for value in values],
        )
        return {key for (key, _, _), found in zip(probes, cursor.fetchone(), strict=True) if found}


@cache
def _probes(key: str) -> list[tuple[str, tuple[Any, ...]]]:
    """Compiled once, since every page of a small installation asks about thirty tables."""
    records = features.catalogue[key].records
    return [rows.order_by().values("pk").query.sql_with_params() for rows in records]
