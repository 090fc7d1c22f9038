"""A component while it is typed."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from core import german
from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.clause import free_symbols
from tariffs.engine.records import DAY, NUMBER, Field, Invalid, Kind, Record
from tariffs.engine.series import FREQUENCIES
from tariffs.engine.terms import UNITS, Component, Terms
from tariffs.forms.editor import months, shapes
from tariffs.forms.editor.shapes import Shape, Values, respelled
from tariffs.models import Series

LISTS: dict[str, Record[Any]] = {
    field.attribute: field.kind
    for field in codec.COMPONENT.fields
    if isinstance(field.kind, Record)
}
EXTRAS: dict[str, tuple[Field, ...]] = {
    "": (
        Field("release_on", "", "Gilt ab", DAY, "Mit dem Speichern ist der Preis freigegeben."),
        Field(
            "base_price_on", "", "Basispreis freigeben ab", DAY,
            "Nur wenn er an diesem Tag unverändert gilt. Sonst berechnen Sie den Preis danach.",
        ),
    ),
    "inputs": (
        Field("tried", "", "Probewert", NUMBER, "Nur für die Proberechnung."),
        Field(
            "frequency", "", "Reihe neu anlegen", Kind(str, choices=FREQUENCIES),
            "Falls es sie noch nicht gibt.",
        ),
        Field("named_for", "", "", NUMBER),
    ),
}  # fmt: skip
"""Fields of the editor that a tariff does not store, by list."""
_LIMITS = {"verbrauch": "kWh", "volllaststunden": "Stunden"}


class Draft:
    """Holds what was typed as text, so that nothing is lost when it is refused."""

    def __init__(self, data: Mapping[str, str]) -> None:
        self.values = _typed(codec.COMPONENT, "", data, "")
        self.lists: dict[str, list[Values]] = {}
        for name, record in LISTS.items():
            entries = (_typed(record, name, data, f"{name}-{n}-") for n in range(record.most + 1))
            self.lists[name] = [entry for entry in entries if entry]
        self._shape = shapes.named(data.get("shape", ""))
        self.refusal: Refused | None = None
        adjusted_in = months.adjustment_months(self.values)
        for entry in self.lists["inputs"]:
            months.keep_months(entry, months.anchor_month(entry, adjusted_in))

    @classmethod
    def new(cls, shape: Shape, terms: Terms, day: date | None) -> "Draft":
        """`day` is offered for the release."""
        draft = cls({"shape": shape.key, "price_rounding": "2", **shape.rules, **shape.usual})
        if shape is not shapes.ANY:
            code = unused_code(shape.code, {one.code for one in terms.components})
            draft.values |= {"code": code, "label": shape.label, "unit": shape.units[0]}
        if "applies_to" in shape.fields:
            usual = (one.code for one in terms.components if one.code in ("AP", "GP"))
            draft.values["applies_to"] = "; ".join(usual)
        draft.values["release_on"] = german.day(day) if day else ""
        draft.propose()
        return draft

    @classmethod
    def showing(cls, component: Component) -> "Draft":
        draft = cls({})
        draft.values = _written(codec.COMPONENT, component)
        for name, record in LISTS.items():
            draft.lists[name] = [_written(record, one) for one in getattr(component, name)]
        return draft

    @property
    def shape(self) -> Shape:
        return self._shape or shapes.shape_of(self.values)

    @property
    def has_formula(self) -> bool:
        return bool(self.values.get("formula", "").strip())

    @property
    def is_tiered(self) -> bool:
        return self.values.get("rows_by", "") not in ("", "keine")

    def add(self, name: str) -> None:
        if name in self.lists and len(self.lists[name]) < LISTS[name].most:
            self.lists[name].append({})

    def remove(self, place: str) -> None:
        for name, items in self.lists.items():
            items[:] = [item for index, item in enumerate(items) if f"{name}-{index}" != place]

    def propose(self, *, may_rename: bool = False) -> None:
        """Adds the entries that the typed values call for, and drops unused empty ones."""
        rows = self.lists["rows"]
        if not self.is_tiered:
            rows[:] = [row for row in rows if any(row.values())]
        elif not rows:
            rows += [{}, {}]
        self._propose_inputs(may_rename)

    def _propose_inputs(self, may_rename: bool) -> None:
        subs, inputs = self.lists["sub_formulas"], self.lists["inputs"]
        formulas = [one.get("formula", "") for one in (self.values, *subs)]
        try:
            code, symbols = free_symbols(
                [formula for formula in formulas if formula.strip()], self.values.get("code", "")
            )
        except Refused:
            return
        if may_rename:
            self.values["code"] = code
        if symbols and not inputs and not self.values.get("adjusts"):
            self.values["adjusts"] = "01.01."
            if (self.values.get("unit"), self.values.get("price_rounding")) == ("EUR/kWh", "2"):
                self.values["price_rounding"] = "4"
        wanted = [name for name in symbols if all(sub.get("symbol") != name for sub in subs)]
        inputs[:] = [
            one for one in inputs if one.get("symbol", "") in ("", *wanted) or _is_begun(one)
        ]
        known = {one.get("symbol") for one in inputs}
        inputs += [{"symbol": name} for name in wanted if name not in known]
        del inputs[LISTS["inputs"].most :]

    def component(self) -> Component:
        raw = self._raw(codec.COMPONENT, self.values)
        for field in codec.COMPONENT.fields:
            if isinstance(field.kind, Record):
                raw[field.key] = [self._raw(field.kind, one) for one in self.lists[field.attribute]]
        if self.values.get("medium") == shapes.UNCHOSEN:
            raise Invalid("Bitte wählen Sie, für welches Wasser der Preis gilt.", path=("medium",))
        self._require_months()
        return codec.COMPONENT.read(raw)

    def _raw(self, record: Record[Any], values: Values) -> dict[str, Any]:
        units = {"minimum_kwh": "kWh", "minimum_hours": "Stunden", "minimum_kw": "kW"}
        if limit := _LIMITS.get(self.values.get("rows_measure", "")):
            units["up_to"] = limit
        unit = UNITS.get(values.get("unit") or self.values.get("unit", ""))
        if unit and record is not LISTS["inputs"]:
            units["base"] = unit.printed
        return {
            field.key: respelled(
                field, values.get(field.attribute, ""), units.get(field.attribute, "")
            )
            for field in record.fields
        }

    def _require_months(self) -> None:
        """A file may leave the months out and mean 0; a blank list has not been looked at."""
        for index, entry in enumerate(self.lists["inputs"]):
            for attribute in month_fields(entry) if "named_for" in entry else ():
                if not entry.get(attribute):
                    place = f"Index {entry.get('symbol') or index + 1}"
                    cause = "Bitte wählen Sie den Monat."
                    raise Invalid(cause, (place,), ("inputs", index, attribute))

    def release_day(self) -> date | None:
        field = EXTRAS[""][self.has_formula]
        typed = self.values.get(field.attribute, "").strip()
        try:
            return DAY.read(respelled(field, typed)) if typed else None
        except Refused as refusal:
            raise Invalid.within(refusal, field.label, field.attribute) from None

    def new_series(self, component: Component) -> list[Series]:
        return [
            Series(
                code=one.series,
                name=one.label or one.series,
                frequency=frequency,
                base_year=one.base_year,
            )
            for one, entry in zip(component.inputs, self.lists["inputs"], strict=True)
            if (frequency := entry.get("frequency")) in FREQUENCIES
        ]

    def tried_values(self, component: Component) -> dict[str, Decimal]:
        pairs = zip(component.inputs, self.lists["inputs"], strict=True)
        return {one.symbol: NUMBER.read(e["tried"]) for one, e in pairs if e.get("tried")}


def month_fields(entry: Values) -> tuple[str, ...]:
    """Those that the entry's kind of window needs."""
    single = {"monat": ("first",), "stand": ("first",), "zuletzt": ()}
    return single.get(entry.get("window", ""), ("first", "last"))


def unused_code(wanted: str, taken: set[str]) -> str:
    codes = (wanted, *(f"{wanted}{n}" for n in range(2, 100) if n % 10))
    return next(code for code in codes if code not in taken)


def _is_begun(entry: Values) -> bool:
    return any(entry.get(name) for name in ("label", "series", "role", "base", "first"))


def _typed(record: Record[Any], name: str, data: Mapping[str, str], prefix: str) -> Values:
    attributes = (field.attribute for field in (*record.fields, *EXTRAS.get(name, ())))
    return {one: data[prefix + one] for one in attributes if prefix + one in data}


def _written(record: Record[Any], value: object) -> Values:
    written = record.write(value, complete=True)
    plain = (field for field in record.fields if isinstance(field.kind, Kind))
    return {field.attribute: written.get(field.key, "") for field in plain}
