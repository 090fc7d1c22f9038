"""A component's rules in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from core import german
from tariffs.engine import codec
from tariffs.engine.records import DAY, Kind
from tariffs.engine.terms import ROW_CHOICES, WINDOWS, Component, Input

_SHOWN_APART = ("code", "label", "formula", "base", "rows_by")


def describe(component: Component) -> Iterator[tuple[str, str]]:
    """A label and a text for each rule that the component sets."""
    written = codec.COMPONENT.write(component)
    for field in codec.COMPONENT.fields:
        if field.attribute == "base":
            yield from _price_list(component)
        if field.key not in written or field.attribute in _SHOWN_APART:
            continue
        if isinstance(field.kind, Kind):
            text = written[field.key]
            if field.kind is DAY:
                text = german.day(date.fromisoformat(text))
            elif field.attribute.endswith("_rounding"):
                text = f"auf {text.replace('; ', ', dann auf ')} Stellen"
            yield field.label, (field.kind.choices or {}).get(text, text)
        elif field.attribute == "temperature_steps":
            yield field.label, temperature_steps_text(component)


def temperature_steps_text(component: Component) -> str:
    texts = []
    for step in component.temperature_steps:
        limit = "darüber" if step.up_to is None else f"bis {german.number(step.up_to)} °C"
        texts.append(f"{limit} × {german.number(step.factor)}")
    return "; ".join(texts)


def _price_list(component: Component) -> Iterator[tuple[str, str]]:
    if component.rows:
        yield "Staffel", ROW_CHOICES[component.rows_by]
    for row in component.price_rows:
        base = "–" if row.base is None else f"{german.number(row.base)} {component.worked_in(row)}"
        if row.label or row.base is not None:
            yield f"Basispreis {row.label}".strip(), base


def describe_window(one: Input, adjusts: Sequence[tuple[int, int]] = ()) -> str:
    """With a single adjustment date a year, the months have names."""
    if len(adjusts) == 1 and one.anchor == "month" and (one.first or one.window != "in_force"):
        shift = adjusts[0][0] - 1
        one = replace(one, anchor="year", first=one.first + shift, last=one.last + shift)
    text = WINDOWS[one.window]
    is_mean = one.window in ("mean", "weighted")
    if is_mean and one.anchor == "year" and (one.first % 12, one.last - one.first) == (0, 11):
        text += f" {_year(one.first)}"
    elif is_mean and one.anchor == "month" and one.first < one.last < 0:
        text += f" vom {-one.first}. bis zum {-one.last}. Monat vor"
    elif is_mean and one.first != one.last:
        text += f", {_month(one, one.first)} bis {_month(one, one.last)}"
    elif one.window != "latest":
        text += f", {_month(one, one.first)}"
    if one.anchor == "month" and one.first and one.window != "latest":
        text += " der Anpassung"
    return f"{text} (ab {german.day(one.since)})" if one.since else text


def _month(one: Input, offset: int) -> str:
    if one.anchor == "month":
        if not offset:
            return "zur Anpassung"
        return f"{abs(offset)}. Monat {'vor' if offset < 0 else 'nach'}"
    return month_name(offset)


def month_name(offset: int) -> str:
    """Of the month that many after January of the adjustment's year."""
    return f"{german.MONTHS[offset % 12]} {_year(offset)}"


def _year(offset: int) -> str:
    names = {
        -2: "des Vorvorjahres",
        -1: "des Vorjahres",
        0: "des Anpassungsjahres",
        1: "des Folgejahres",
    }
    return names.get(
        offset // 12, f"{abs(offset // 12)} Jahre {'vorher' if offset < 0 else 'später'}"
    )
