"""Finds records by a number that may have lost its leading zeros in a spreadsheet."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)

_LONGEST_PADDED = 12


def without_zeros(number: str) -> str:
    return number.lstrip("0") if number.isdigit() else number


def by_number(queryset: QuerySet[M, Any], numbers: Iterable[str]) -> dict[str, M]:
    """By the number as asked for. Other zeros count only where just one record has such digits."""
    wanted = set(numbers)
    spellings = wanted | {
        without_zeros(number).zfill(length)
        for number in wanted
        if number.isdigit()
        for length in range(1, _LONGEST_PADDED + 1)
    }
    exact: dict[str, M] = {}
    alike: dict[str, list[M]] = defaultdict(list)
    for record in queryset.filter(number__in=spellings):
        number = record.serializable_value("number")
        exact[number] = record
        alike[without_zeros(number)].append(record)
    found = {}
    for number in wanted:
        if number in exact:
            found[number] = exact[number]
        elif len(candidates := alike[without_zeros(number)]) == 1:
            found[number] = candidates[0]
    return found
