"""Which of a draft's fields the editor shows, where, and with what unit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.clause import base_names
from tariffs.engine.formula import names, parse
from tariffs.engine.records import DAY, FLAG, Field, Invalid, Kind, Record
from tariffs.engine.terms import Component
from tariffs.forms.editor import months, sample, shapes
from tariffs.forms.editor.draft import EXTRAS, LISTS, Draft, month_fields
from tariffs.forms.editor.shapes import UNIT_WORDS, Values

_WIDTHS = {
    "code": 3, "label": 5, "formula": 12, "note": 12, "rows_by": 8, "symbol": 3, "window": 12,
    "first": 6, "last": 6, "rows_measure": 6,
    "temperature_factor": 6, "temperature_surcharge": 6,
}  # fmt: skip
_RESHAPING = ("unit", "rows_by", "rows_measure", "window", "anchor")
"""Choosing one of these changes which other fields are shown."""
_ANCHORS = {
    "monat": "verschiebt sich mit jedem Termin",
    "jahr": "bleibt für alle Termine eines Jahres",
}


@dataclass(frozen=True, slots=True)
class Control:
    name: str
    label: str
    value: str
    help: str = ""
    choices: Mapping[str, str] | None = None
    is_flag: bool = False
    error: str = ""
    is_required: bool = False
    is_set: bool = False
    """It holds something other than its default, and so must not be hidden."""
    unit: str = ""
    width: int = 4
    suggestions: str = ""
    """The id of a datalist."""
    role: str = ""
    """A class by which the page knows to lay itself out anew."""


@dataclass(slots=True)
class Group:
    shown: list[Control] = field(default_factory=list)
    folded: list[Control] = field(default_factory=list)
    hidden: list[Control] = field(default_factory=list)
    name: str = ""
    title: str = ""

    @property
    def is_open(self) -> bool:
        return any(one.is_set or one.error for one in self.folded)


@dataclass(frozen=True, slots=True)
class Entries:
    name: str
    noun: str
    groups: list[Group]


class _Controls:
    """One record's controls, handed out to groups. What is never taken ends up hidden."""

    def __init__(
        self,
        record: Record[Any],
        extras: Iterable[Field],
        values: Values,
        prefix: str,
        refusal: Refused | None,
    ) -> None:
        path = "-".join(map(str, refusal.path)) if isinstance(refusal, Invalid) else None
        self.left: dict[str, Control] = {}
        for one in (*record.fields, *extras):
            if not isinstance(one.kind, Kind):
                continue
            name, value = prefix + one.attribute, values.get(one.attribute, "")
            default = record.defaults.get(one.attribute)
            is_required = one in record.fields and one.attribute not in record.defaults
            choices = one.kind.choices
            if choices and not default:
                choices = {"": "Bitte wählen" if is_required else "–", **choices}
            if one.kind is DAY and len(parts := value.split("-")) == 3:
                value = ".".join(reversed(parts))
            unset = "" if default in (None, "", ()) else one.kind.write(default)
            self.left[one.attribute] = Control(
                name,
                one.label,
                value,
                one.help,
                choices,
                one.kind is FLAG,
                refusal.cause if isinstance(refusal, Invalid) and name == path else "",
                is_required,
                value not in ("", unset),
                width=_WIDTHS.get(one.attribute, 4),
                role="reshapes" if one.attribute in _RESHAPING else "",
            )

    def change(self, attribute: str, **changes: Any) -> None:
        self.left[attribute] = replace(self.left[attribute], **changes)

    def take(self, attributes: Iterable[str]) -> list[Control]:
        return [self.left.pop(name) for name in list(attributes) if name in self.left]

    def group(self, shown: Iterable[str], folded: Iterable[str] = (), **naming: str) -> Group:
        """Takes all that is left."""
        group = Group(self.take(shown), self.take(folded), **naming)  # type: ignore[arg-type]
        for one in self.take(self.left):
            (group.folded if one.is_set or one.error else group.hidden).append(one)
        return group


def sample_group(values: Values) -> Group:
    controls = _Controls(sample.SAMPLE, (), values, sample.PREFIX, None)
    for attribute in controls.left:
        controls.change(attribute, width=6, is_set=False, is_required=False)
    return controls.group(("kwh", "capacity_kw"), controls.left)


class Layout:
    """`may_release` while the component has no price yet."""

    def __init__(self, draft: Draft, *, may_release: bool, is_gross: bool) -> None:
        self.draft, self._values = draft, draft.values
        self._basis = "brutto" if is_gross else "netto"
        self._outline = shapes.outline(draft.values, draft.lists["rows"])
        unit = UNIT_WORDS.get(self._values.get("formula_unit") or self._values.get("unit", ""))
        self._price_unit = unit.printed if unit else ""
        self._noun = "Basispreis" if draft.has_formula else "Preis"
        controls = self._own_controls()
        shape = draft.shape

        def applying(attributes: Iterable[str]) -> list[str]:
            return [name for name in attributes if shapes.applies(name, self._outline)]

        release = ["release_on"] if may_release and not draft.has_formula else []
        self.price = controls.take(
            ["code", "label", "unit", *applying(["base", *shape.fields]), *release]
        )
        (self.formula,) = controls.take(["formula"])
        self.clause = Group(name="clause")
        if draft.has_formula:
            first_price = ["base_price_on"] if may_release else []
            self.clause.shown = controls.take(["adjusts", "price_rounding", *first_price])
            rare = applying(["term_rounding", "factor_rounding", "formula_unit"])
            self.clause.folded = controls.take(rare)
        unused = ("release_on", "base_price_on", "price_rounding")
        for attribute in (name for name in unused if name in controls.left):
            controls.change(attribute, is_set=False)
        never = (*unused, "term_rounding", "factor_rounding", "formula_unit")
        self.rules = controls.group((), [n for n in applying(controls.left) if n not in never])
        self.has_temperature_steps = bool(
            draft.lists["temperature_steps"] or applying(["temperature_steps"])
        )
        self.lists = {name: self._entries(name, record) for name, record in LISTS.items()}

    def _own_controls(self) -> _Controls:
        values, shape = self._values, self.draft.shape
        controls = _Controls(codec.COMPONENT, EXTRAS[""], values, "", self.draft.refusal)
        units = controls.left["unit"].choices or {}
        if values.get("unit") in shape.units and shape is not shapes.ANY:
            controls.change("unit", choices={word: units[word] for word in shape.units})
        controls.change(
            "base", label=f"{self._noun}, {self._basis}", unit=self._price_unit, help=""
        )
        for attribute in ("formula", "adjusts", "started_unit"):
            controls.change(attribute, role="proposes")
        controls.change("applies_to", is_required=True)
        if self._outline:
            self._fit(controls, self._outline)
        if "release_on" in values:
            controls.change("base", is_required=values.get("individual") != "ja")
        for attribute, word in shape.rules.items():
            controls.change(attribute, is_set=values.get(attribute) != word)
        return controls

    def _fit(self, controls: _Controls, one: Component) -> None:
        """Offers only the choices that such a price can have."""
        media, read = controls.left["medium"], shapes.kind_of(codec.COMPONENT, "medium").read
        if one.kind in ("energy", "water"):
            is_water = one.kind == "water"
            kept = {
                word: label
                for word, label in (media.choices or {}).items()
                if word and (read(word).is_water == is_water or word == media.value)
            }
            asks = {shapes.UNCHOSEN: "Bitte wählen"} if media.value == shapes.UNCHOSEN else {}
            choices = {**asks, **kept, "": "jedes Wasser"} if is_water else {"": "–", **kept}
            controls.change("medium", choices=choices, is_required=is_water)
        if one.kind == "percent":
            controls.change("base", label="Prozentsatz", help="Ein Rabatt ist negativ, etwa −4.")
        elif self._values.get("individual") == "ja" and one.kind != "once":
            about = "Nur zum Rechnen: Jeder Vertrag nennt seinen eigenen Basispreis."
            controls.change("base", label="Bezugswert", help=about, is_required=True)

    def _entries(self, name: str, record: Record[Any]) -> Entries:
        groups = []
        for index, entry in enumerate(self.draft.lists[name]):
            prefix = f"{name}-{index}-"
            controls = _Controls(record, EXTRAS.get(name, ()), entry, prefix, self.draft.refusal)
            arrange = {"rows": self._row, "inputs": self._input}.get(name, self._plain)
            shown, folded = arrange(controls, entry)
            title = f"{record.noun} {index + 1}"
            groups.append(controls.group(shown, folded, name=prefix[:-1], title=title))
        return Entries(name, record.noun, groups)

    def _plain(self, controls: _Controls, entry: Values) -> tuple[list[str], list[str]]:
        for attribute in {"symbol", "formula"} & set(controls.left):
            controls.change(attribute, role="proposes")
        return list(controls.left), []

    def _row(self, controls: _Controls, entry: Values) -> tuple[list[str], list[str]]:
        own = None if self._values.get("formula_unit") else UNIT_WORDS.get(entry.get("unit", ""))
        unit = own.printed if own else self._price_unit
        controls.change("base", label=self._noun, unit=unit, is_required=True)
        controls.change("up_to", unit=self._outline.limit_unit if self._outline else "")
        kind = UNIT_WORDS.get(self._values.get("unit", ""))
        choices = controls.left["unit"].choices or {}
        alike = {
            word: label
            for word, label in choices.items()
            if word in ("", entry.get("unit")) or not kind or UNIT_WORDS[word].kind == kind.kind
        }
        controls.change("unit", choices=alike, help="Etwa €/Jahr für eine pauschale erste Zone.")
        rows_by = self._values.get("rows_by")
        limits = {"gebaeudeart": ["building_types"], "zaehlergroesse": ["at_least", "up_to"]}
        return [*limits.get(rows_by or "", ["up_to"]), "base"], ["unit", "label"]

    def _input(self, controls: _Controls, entry: Values) -> tuple[list[str], list[str]]:
        adjusted_in = months.adjustment_months(self._values)
        anchor, needed = months.anchor_month(entry, adjusted_in), month_fields(entry)
        for attribute, label in (("first", "Von"), ("last", "Bis")):
            controls.change(
                attribute,
                label=label if len(needed) == 2 else "Monat",
                choices=months.choices(entry, attribute, anchor),
                is_required=True,
                is_set=False,
            )
        controls.change("named_for", value=str(anchor or ""), is_set=False)
        controls.change("anchor", label="Der Zeitraum", choices=_ANCHORS, is_set=False, width=6)
        moves = len(adjusted_in) > 1 and bool(needed)
        if moves and entry.get("anchor") != "jahr":
            controls.change("anchor", help="Die Monate oben gelten für den ersten Termin im Jahr.")
        for attribute in ("series", "weight_series"):
            controls.change(attribute, suggestions="reihen")
        controls.change("series", help="Code der Indexreihe, etwa GP19-353.", width=5)
        controls.change("base", is_required=self._names_base_of(entry.get("symbol", "")))
        controls.change("base_year", help="Nur bei einem Index.")
        weights = ["weights", "weight_series"] if entry.get("window") == "gewichtet" else []
        shown = ["symbol", "series", "role", "base", "base_year", "frequency", "window", *needed]
        shown += [*weights, *(["anchor"] if moves else [])]
        return shown, ["label", "rounding", "tried", "since"]

    def _names_base_of(self, symbol: str) -> bool:
        try:
            return bool(set(base_names(symbol)) & set(names(parse(self._values["formula"]))))
        except (KeyError, Refused):
            return False
