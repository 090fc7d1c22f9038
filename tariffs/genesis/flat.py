"""The flat files: a row per figure since 2024, before that a column per measure."""

import re
from collections.abc import Iterable, Iterator
from datetime import date

from core.tables import Cell
from core.tables.cells import shown
from tariffs.genesis.figures import (
    SUBJECT,
    Fault,
    Figure,
    NotGenesis,
    Topic,
    base_year_in,
    is_rate,
    part_of_year,
    qualifiers,
    year_of,
)

_OLD_WORDS = {
    "statistik": "statistics",
    "zeit": "time",
    "merkmal": "variable",
    "auspraegung": "variable_attribute",
    "ausprägung": "variable_attribute",
}


def _key(heading: str) -> str:
    return "_".join(_OLD_WORDS.get(word, word) for word in re.split("[_ -]", heading.lower()))


def is_header(cells: list[Cell]) -> bool:
    return {"statistics_code", "time"} <= {_key(shown(cell)) for cell in cells}


def read_flat(
    header: list[Cell], rows: Iterable[tuple[int, list[Cell]]]
) -> Iterator[Figure | Fault]:
    headings = [shown(cell) for cell in header]
    keys = [_key(heading) for heading in headings]
    numbers = [key.split("_")[0] for key in keys if re.fullmatch("[0-9]+_variable_code", key)]
    measures = [
        (position, parts[1].replace("_", " "), parts[2])
        for position, heading in enumerate(headings)
        if len(parts := heading.split("__")) == 3 and parts[2] != "q"
    ]
    if not measures and not {"value", "value_unit"} <= set(keys):
        raise NotGenesis("Der GENESIS-Tabelle fehlen die Spalten mit den Werten und ihrer Einheit.")
    needed = max(n for n, key in enumerate(keys, 1) if key and not key.endswith("_q"))
    for number, cells in rows:
        texts = [shown(cell) for cell in cells]
        if texts == headings or not any(texts[2:]):
            continue
        if len(cells) < needed or any(texts[len(keys) :]):
            yield Fault(number, f"Die Zeile hat {len(cells)} Felder, die Überschrift {len(keys)}.")
            continue
        row = dict(zip(keys, texts, strict=False))
        own = measures or [
            (keys.index("value"), row.get("value_variable_label", ""), row["value_unit"])
        ]
        try:
            frequency, start, subject, others = _describe(row, numbers)
        except NotGenesis as error:
            yield Fault(number, error.message)
            continue
        for position, measure, unit in own:
            if not (is_rate(unit) or is_rate(measure)):
                base_year = base_year_in(unit)
                topic = Topic(
                    row["statistics_code"], measure, *subject, others, "" if base_year else unit
                )
                yield Figure(number, topic, frequency, start, base_year, cells[position])


def _describe(
    row: dict[str, str], numbers: list[str]
) -> tuple[str, date, tuple[str, str, str], tuple[str, ...]]:
    year = year_of(row["time"].removesuffix(".0"))
    if year is None:
        raise NotGenesis(f"„{row['time'][:40]}“ ist keine Jahreszahl.")
    frequency, month, subject, labels = "annual", 1, ("", "", ""), []
    for number in numbers:
        variable = row[f"{number}_variable_code"]
        code = row.get(f"{number}_variable_attribute_code", "")
        label = row.get(f"{number}_variable_attribute_label", "")
        if variable.upper() == "MONAT" or variable.upper().startswith("QUART"):
            if (part := part_of_year(code)) is None:
                raise NotGenesis(f"„{code[:40]}“ ist weder ein Monat noch ein Quartal.")
            frequency, month = part
        elif SUBJECT.fullmatch(code) and not subject[0]:
            subject = code, label, variable
        else:
            labels.append(label or code)
    return frequency, date(year, month, 1), subject, qualifiers(labels)
