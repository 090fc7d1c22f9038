"""Elvaco's value reports. Each kind of meter brings a new header, with or without a leading #.

A value's column is named description,unit,function,tariff,subunit,storage.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from meters.telegrams import records, status, values
from meters.telegrams.records import Record
from meters.telegrams.values import NoReading, Passed, Telegram, Unreadable

METER_COLUMN = "device-identification"

_QUANTITIES = {
    "energy": records.ENERGY,
    "volume": records.VOLUME,
    "power": records.POWER,
    "flow-temp": records.FLOW,
    "return-temp": records.RETURN,
    "date": records.CLOCK,
    "datetime": records.CLOCK,
    "error-flags-dev-spec": records.ERRORS,
}


@dataclass(frozen=True, slots=True)
class _Header:
    separator: str
    names: Sequence[str]
    columns: dict[int, Record]


def is_header(line: str) -> bool:
    """Without its #, only the names of the values tell it from a table's headings."""
    return METER_COLUMN in line and (line.startswith("#") or ",inst-value," in line)


def read(lines: Iterable[str]) -> Iterator[Telegram | Passed]:
    header = None
    for line, text in enumerate(lines, start=1):
        if not text.strip(' \t\r\n;,"'):
            continue
        try:
            if text.lstrip('" ').startswith("#") or METER_COLUMN in text:
                header = None  # So that rows below a damaged header are not read by the last one.
                header = _header(text)
            elif header is None:
                raise Unreadable("Über dieser Zeile fehlt eine lesbare Kopfzeile.")
            else:
                yield _telegram(line, header, _cells(text, header.separator))
        except (Unreadable, NoReading) as cause:
            yield Passed.because(line, cause)


def _cells(text: str, separator: str) -> list[str]:
    try:
        return [
            cell.strip() for cell in next(csv.reader([text.strip("\r\n")], delimiter=separator))
        ]
    except csv.Error:
        raise Unreadable("Die Zeile ist beschädigt.") from None


def _header(text: str) -> _Header:
    separator = next((mark for mark in ";\t|" if mark in text), ",")
    names = [name.lstrip("# ") for name in _cells(text, separator)]
    while names and not names[-1]:
        names.pop()
    if METER_COLUMN not in names or "created" not in names:
        raise Unreadable(f"In der Kopfzeile fehlt „{METER_COLUMN}“ oder „created“.")
    columns = {}
    for index, name in enumerate(names):
        match name.split(","):
            case [what, unit, "inst-value", "0", "0", storage] if re.fullmatch(
                "[0-9]{1,13}", storage
            ):
                if quantity := _QUANTITIES.get(what.removesuffix(" no-error")):
                    columns[index] = Record(quantity, unit, "", int(storage))
    return _Header(separator, names, columns)


def _telegram(line: int, header: _Header, cells: Sequence[str]) -> Telegram:
    if len(cells) < len(header.names) or any(cells[len(header.names) :]):
        raise Unreadable(
            f"Die Zeile hat {len(cells)} Felder, ihre Kopfzeile aber {len(header.names)}."
        )
    row = dict(zip(header.names, cells, strict=False))
    created = values.stamp(row["created"])
    if created is None:
        raise Unreadable(f"„{values.printable(row['created'])}“ ist kein gültiger Zeitpunkt.")
    found = [
        Record(column.quantity, column.unit, cells[index], column.storage)
        for index, column in header.columns.items()
        if cells[index]
    ]
    meter = values.identifier(row[METER_COLUMN])
    state = status.of_byte(row.get("status", ""), 10)
    return records.telegram(line, meter, row.get("device-type", ""), created, found, state)
