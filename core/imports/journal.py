"""What an import has written, so that it can be taken back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.db.models import Max, Model, QuerySet

Values = dict[str, Any]


class Journal:
    """An importer says where it works, and `settle` finds out what has happened there.

    So a step that is rolled back leaves no trace.
    """

    def __init__(self, models: Iterable[type[Model]], *, is_needed: bool) -> None:
        self._is_needed = is_needed
        self._marks = {
            model: model._base_manager.aggregate(last=Max("pk"))["last"] or 0 for model in models
        }
        self._kept: dict[type[Model], dict[int, Values]] = defaultdict(dict)
        self._claims: list[QuerySet[Any]] = []
        self._created: dict[str, list[list[int]]] = defaultdict(list)
        self._changed: list[tuple[str, int, Values, Values]] = []
        self._removed: list[tuple[str, Values]] = []

    def keep(self, *scopes: QuerySet[Any]) -> None:
        """Call it before changing or deleting any of these records."""
        for rows in scopes:
            if self._is_needed and self._marks[rows.model]:
                for values in rows.filter(pk__lte=self._marks[rows.model]).order_by().values():
                    self._kept[rows.model].setdefault(values["id"], values)

    def claim(self, *scopes: QuerySet[Any]) -> None:
        """Those of these records that are new are the import's."""
        if self._is_needed:
            self._claims += scopes

    def is_older(self, record: Model) -> bool:
        """Whether it was there before the import. A row never corrects another of its file."""
        return bool(record.pk and record.pk <= self._marks[type(record)])

    def settle(self) -> None:
        for rows in self._claims:
            new = rows.filter(pk__gt=self._marks[rows.model]).order_by("pk")
            runs = self._created[rows.model._meta.label]
            for pk in new.values_list("pk", flat=True):
                if runs and runs[-1][0] <= pk <= runs[-1][1] + 1:
                    runs[-1][1] = max(pk, runs[-1][1])
                else:
                    runs.append([pk, pk])
        for model, before in self._kept.items():
            rows = model._base_manager.filter(pk__in=list(before)).order_by()
            now = {values["id"]: values for values in rows.values()}
            for pk, old in before.items():
                if pk not in now:
                    self._removed.append((model._meta.label, _plain(old, old)))
                elif names := [name for name in old if old[name] != now[pk][name]]:
                    change = (_plain(old, names), _plain(now[pk], names))
                    self._changed.append((model._meta.label, pk, *change))
        self._kept.clear()
        self._claims.clear()

    def stored(self) -> Values | None:
        self.settle()
        if not (any(self._created.values()) or self._changed or self._removed):
            return None
        return {"created": self._created, "changed": self._changed, "removed": self._removed}


def joined(earlier: Values | None, later: Values | None) -> Values | None:
    """The journal of an upload that went in by parts: first its good rows, then the others."""
    if not (earlier and later):
        return earlier or later
    labels = {*earlier["created"], *later["created"]}
    return {
        "created": {k: earlier["created"].get(k, []) + later["created"].get(k, []) for k in labels},
        **{part: earlier[part] + later[part] for part in ("changed", "removed")},
    }


def _plain(values: Values, names: Iterable[str]) -> Values:
    return {
        name: str(value) if isinstance(value := values[name], Decimal | date) else value
        for name in names
    }


@dataclass(frozen=True)
class Change:
    model: type[Model]
    pk: int
    old: Values
    new: Values


@dataclass(frozen=True)
class Written:
    """A stored journal, read again. `changes` has the latest first."""

    created: dict[type[Model], set[int]]
    changes: list[Change]
    removed: list[Model]

    @classmethod
    def of(cls, stored: Mapping[str, Any] | None) -> "Written":
        if not stored:
            return cls({}, [], [])
        created = {
            apps.get_model(label): {pk for first, last in runs for pk in range(first, last + 1)}
            for label, runs in stored["created"].items()
        }
        changes = [
            Change(apps.get_model(label), pk, dict(_typed(label, old)), dict(_typed(label, new)))
            for label, pk, old, new in reversed(stored["changed"])
        ]
        removed = [
            apps.get_model(label)(**dict(_typed(label, values)))
            for label, values in stored["removed"]
        ]
        return cls(created, changes, removed)

    def keys(self, model: type[Model]) -> set[int]:
        """Of the records that it has created or changed."""
        changed = {change.pk for change in self.changes if change.model is model}
        return self.created.get(model, set()) | changed


def _typed(label: str, values: Values) -> Iterator[tuple[str, Any]]:
    """Leaves out a field that a later version no longer has."""
    for field in apps.get_model(label)._meta.concrete_fields:
        if field.attname in values:
            value = values[field.attname]
            yield field.attname, None if value is None else field.to_python(value)
