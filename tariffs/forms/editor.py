"""The component editor. It shows the tariff file's fields and reads them by the same rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from core import german
from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.records import AMOUNT, DAY, FLAG, NUMBER, Field, Invalid, Kind, Record, text
from tariffs.engine.series import FREQUENCIES
from tariffs.engine.terms import Component
from tariffs.engine.trial import Sample
from tariffs.models import Series

_LISTS: dict[str, tuple[str, Record[Any]]] = {
    field.attribute: (field.key, field.kind)
    for field in codec.COMPONENT.fields
    if isinstance(field.kind, Record)
}
_TRIED = Field("tried", "probe", "Probewert", NUMBER, "Wird nicht gespeichert.")
_NEW_SERIES = Field(
    "frequency",
    "takt",
    "Reihe neu anlegen",
    Kind(str, choices=FREQUENCIES),
    "Falls es die Reihe noch nicht gibt.",
)
_EXTRAS = {"inputs": (_TRIED, _NEW_SERIES)}
_SAMPLE = Record(
    Sample,
    "Proberechnung",
    Field("day", "tag", "Stichtag", DAY),
    Field("capacity_kw", "kw", "Leistung in kW", AMOUNT),
    Field("return_temperature", "grad", "Rücklauf in °C", AMOUNT),
    Field("meter_size", "groesse", "Zählergröße", AMOUNT),
    Field("building_type", "art", "Gebäudeart", text(60)),
)

Values = dict[str, str]


@dataclass(frozen=True, slots=True)
class Control:
    name: str
    label: str
    value: str
    help: str = ""
    choices: Mapping[str, str] | None = None
    is_flag: bool = False
    error: str = ""


class ComponentEditor:
    """Holds what was typed as text, so that nothing is lost when it is refused."""

    def __init__(self, data: Mapping[str, str]) -> None:
        self.values = _typed(codec.COMPONENT.fields, data, "")
        self.sample = _typed(_SAMPLE.fields, data, "sample-")
        self.lists: dict[str, list[Values]] = {}
        for name, (_, record) in _LISTS.items():
            fields = (*record.fields, *_EXTRAS.get(name, ()))
            prefixes = [f"{name}-{index}-" for index in range(record.most + 1)]
            self.lists[name] = [
                _typed(fields, data, prefix)
                for prefix in prefixes
                if any(prefix + field.attribute in data for field in fields)
            ]
        self.refusal: Refused | None = None

    @classmethod
    def showing(cls, component: Component | None, today: date) -> "ComponentEditor":
        editor = cls({"price_rounding": "2", "sample-day": german.day(today)})
        editor.sample["kw"] = "15"
        if component:
            written = codec.COMPONENT.write(component)
            for name, (key, _) in _LISTS.items():
                editor.lists[name] = written.pop(key, [])
            editor.values = written
            row = component.price_rows[0]
            editor.sample["art"] = "".join(row.building_types[:1])
            if component.rows_by == "meter_size" and row.up_to:
                editor.sample["groesse"] = AMOUNT.write(row.up_to)
        return editor

    def add(self, name: str) -> None:
        if name in self.lists and len(self.lists[name]) < _LISTS[name][1].most:
            self.lists[name].append({})

    def remove(self, place: str) -> None:
        for name, items in self.lists.items():
            items[:] = [item for index, item in enumerate(items) if f"{name}-{index}" != place]

    def component(self) -> Component:
        raw: dict[str, Any] = dict(self.values)
        for name, (key, record) in _LISTS.items():
            own = {field.key for field in record.fields}
            raw[key] = [{k: v for k, v in item.items() if k in own} for item in self.lists[name]]
        return codec.COMPONENT.read(raw)

    def new_series(self, component: Component) -> list[Series]:
        return [
            Series(
                code=one.series,
                name=one.label or one.series,
                frequency=frequency,
                base_year=one.base_year,
            )
            for one, item in zip(component.inputs, self.lists["inputs"], strict=True)
            if (frequency := item.get(_NEW_SERIES.key)) in FREQUENCIES
        ]

    def trial_inputs(self, component: Component) -> tuple[Sample, dict[str, Decimal]]:
        pairs = zip(component.inputs, self.lists["inputs"], strict=True)
        tried = {one.symbol: item[_TRIED.key] for one, item in pairs if item.get(_TRIED.key)}
        return _SAMPLE.read(self.sample), {symbol: NUMBER.read(v) for symbol, v in tried.items()}

    def controls(self) -> dict[str, Any]:
        """By attribute; a list holds the controls of each of its entries."""
        shown: dict[str, Any] = self._controls(codec.COMPONENT, (), self.values, "")
        shown["sample"] = self._controls(_SAMPLE, (), self.sample, "sample-")
        for name, (_, record) in _LISTS.items():
            shown[name] = [
                self._controls(record, _EXTRAS.get(name, ()), item, f"{name}-{index}-")
                for index, item in enumerate(self.lists[name])
            ]
        return shown

    def _controls(
        self, record: Record[Any], extras: tuple[Field, ...], values: Values, prefix: str
    ) -> dict[str, Control]:
        errors = {}
        if isinstance(self.refusal, Invalid):
            errors["-".join(map(str, self.refusal.path))] = self.refusal.cause
        controls = {}
        for field in (*record.fields, *extras):
            if isinstance(field.kind, Record):
                continue
            name, value = prefix + field.attribute, values.get(field.key, "")
            choices = field.kind.choices
            if choices and not record.defaults.get(field.attribute):
                choices = {"": "–", **choices}
            if field.kind is DAY and len(parts := value.split("-")) == 3:
                value = ".".join(reversed(parts))
            controls[field.attribute] = Control(
                name,
                field.label,
                value,
                field.help,
                choices,
                field.kind is FLAG,
                errors.get(name, ""),
            )
        return controls


def _typed(fields: tuple[Field, ...], data: Mapping[str, str], prefix: str) -> Values:
    return {
        field.key: data.get(prefix + field.attribute, "")
        for field in fields
        if isinstance(field.kind, Kind)
    }
