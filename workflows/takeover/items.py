"""A row on its way through the steps of the import."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from contracts.models import Contract
from core.errors import Refused
from core.imports.importer import UPDATE_HINT, Run
from core.tables import Row
from customers.models import Customer
from networks.models import SupplyPoint
from tariffs.models import Tariff
from workflows.takeover.columns import COLUMNS

_BY_KEY = {column.key: column for column in COLUMNS}


class Differs(Refused):
    """An import adds what is missing, and overwrites only when it is told to."""


@dataclass
class Item:
    row: Row
    tariff: Tariff
    customer: Customer = field(init=False)
    supply_point: SupplyPoint = field(init=False)
    contract: Contract = field(init=False)
    is_new: bool = False
    is_completed: bool = False
    """The contract was there, and the row added something to it."""
    remarks: list[str] = field(default_factory=list)
    """What of the row was left out."""
    former_address: str = ""
    """The customer's before the row corrected it. A house that had it follows."""
    doubtful: int = 0
    """How many of its readings wait for review."""
    refusal: Refused | None = None

    def __getitem__(self, key: str) -> Any:
        return self.row.values[key]


def passing(items: Iterable[Item], step: Callable[[Item], None]) -> list[Item]:
    """Takes the step for each item, and returns those that it did not refuse."""
    passed = []
    for item in items:
        try:
            step(item)
        except Refused as refusal:
            item.refusal = refusal
        else:
            passed.append(item)
    return passed


def check_same(
    subject: str, given: Mapping[str, Any], stored: Mapping[str, Any], remedy: str = ""
) -> None:
    """Both by column. A cell left empty says nothing against what is stored."""
    remedy = remedy or "Der Import überschreibt nichts."
    for key, value in stored.items():
        if given[key] not in (None, "") and given[key] != value:
            column = _BY_KEY[key]
            before = (
                "ohne diese Angabe" if value in (None, "") else f"mit „{column.display(value)}“"
            )
            raise Differs(
                f"{subject} ist schon {before} erfasst, hier steht „{column.display(given[key])}“. "
                + remedy,
                field=key,
            )


def differences(
    run: Run | None,
    item: Item,
    subject: str,
    given: Mapping[str, Any],
    stored: Mapping[str, Any],
    hint: str = "",
) -> dict[str, Any]:
    """The row's values that differ, each listed as a change of `run`. Without one, it refuses."""
    if run is None:
        check_same(subject, given, stored, UPDATE_HINT + hint)
        return {}
    found = {key: given[key] for key, old in stored.items() if given[key] not in (None, "", old)}
    for key, value in found.items():
        column = _BY_KEY[key]
        old, new = column.display(stored[key]), column.display(value)
        run.changed(item.row.number, subject, column.label, old, new)
    return found
