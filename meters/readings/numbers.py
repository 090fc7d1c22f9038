"""Finds meters by the numbers in a file. Excel and M-Bus tools drop leading zeros, or add some."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q, QuerySet

from core import german
from core.chunks import chunks
from core.errors import Refused
from meters.models import Meter

_WIDEST = 14
_BATCH = 1000


class NoSuchMeter(Refused):
    def __init__(self, number: str) -> None:
        super().__init__(f"Den Zähler {number} gibt es nicht.", field="number")


def find_meters(numbers: Collection[str], meters: QuerySet[Meter]) -> dict[str, int | Refused]:
    """A meter's own number comes first, then its radio address, then either with other zeros."""
    found: dict[str, int | Refused] = dict(
        meters.filter(number__in=numbers).order_by().values_list("number", "pk")
    )
    missing = [number for number in numbers if number not in found]
    for chunk in chunks(missing, _BATCH):
        found |= _find_loosely(chunk, meters)
    return found


def _find_loosely(numbers: list[str], meters: QuerySet[Meter]) -> dict[str, int | Refused]:
    spellings = set(numbers)
    spellings |= {n.lstrip("0").zfill(width) for n in numbers for width in range(1, _WIDEST + 1)}
    candidates = meters.filter(
        Q(number__in=spellings) | Q(radio_id__in=spellings) & ~Q(radio_id="")
    )
    by_radio, alike = {}, defaultdict[str, dict[str, int]](dict)
    for pk, number, radio_id in candidates.order_by().values_list("pk", "number", "radio_id"):
        by_radio[radio_id] = pk
        for spelling in filter(None, (number, radio_id)):
            alike[spelling.lstrip("0")][number] = pk
    found: dict[str, int | Refused] = {}
    for number in numbers:
        matches = alike[number.lstrip("0")]
        if number and number in by_radio:
            found[number] = by_radio[number]
        elif len(matches) > 1:
            found[number] = Refused(
                f"Die Nummer {number} kann {german.listed(sorted(matches), 'oder')} meinen. "
                "Bitte geben Sie sie mit ihren führenden Nullen an.",
                field="number",
            )
        else:
            found[number] = next(iter(matches.values()), NoSuchMeter(number))
    return found
