"""libmbus' XML, plain ("Energy (10 kWh)") or normalised to Wh. A file may hold many readouts."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from meters.telegrams import records, status, values
from meters.telegrams.records import Record
from meters.telegrams.values import NoReading, Passed, Telegram, Unreadable

_START = re.compile(r"<MBusData[\s>]")
_END = "</MBusData>"
_MOST_CHARACTERS = 1_000_000
_PLAIN = re.compile(r"([^()]*)\((.*)\)")
_QUANTITIES = {
    "energy": records.ENERGY,
    "volume": records.VOLUME,
    "power": records.POWER,
    "flow temperature": records.FLOW,
    "return temperature": records.RETURN,
    "error flags": records.ERRORS,
}


def read(text: str) -> Iterator[Telegram | Passed]:
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise Unreadable("XML-Dateien mit DOCTYPE oder Entitäten werden nicht gelesen.")
    starts = [found.start() for found in _START.finditer(text)]
    if not starts:
        raise Unreadable("Die XML-Datei enthält keine M-Bus-Auslesung (MBusData).")
    line, counted = 1, 0
    for start, following in zip(starts, [*starts[1:], len(text)], strict=True):
        line, counted = line + text.count("\n", counted, start), start
        try:
            yield _telegram(line, _readout(text[start:following]))
        except (Unreadable, NoReading) as cause:
            yield Passed.because(line, cause)


def _readout(text: str) -> Element:
    body, end, _ = text.partition(_END)
    if len(body) > _MOST_CHARACTERS:
        raise Unreadable("Die Auslesung ist größer, als ein Zähler sie senden kann.")
    try:
        readout: Element = fromstring(body + end, forbid_dtd=True)
    except (ParseError, DefusedXmlException, ValueError):
        raise Unreadable("Die Auslesung ist unvollständig oder kein gültiges XML.") from None
    return readout


def _telegram(line: int, readout: Element) -> Telegram:
    meter = values.identifier(readout.findtext("SlaveInformation/Id"))
    return records.telegram(
        line,
        # The address has eight digits, and libmbus drops its leading zeros.
        meter.zfill(8),
        readout.findtext("SlaveInformation/Medium", ""),
        values.stamp(readout.findtext("DataRecord/Timestamp"), utc=True),
        list(filter(None, map(_record, readout.iterfind("DataRecord")))),
        status.of_byte(readout.findtext("SlaveInformation/Status", ""), 16),
    )


def _record(element: Element) -> Record | None:
    def text(tag: str, default: str = "") -> str:
        return element.findtext(tag, default).strip()

    storage = text("StorageNumber", "0")
    if (
        text("Function") not in ("Instantaneous value", "Actual value")
        or (text("Tariff", "0"), text("Device", "0")) != ("0", "0")
        or not re.fullmatch("[0-9]{1,13}", storage)
    ):
        return None
    name, unit = text("Quantity"), text("Unit")
    if not name and (plain := _PLAIN.fullmatch(unit)):
        name, unit = plain[1].strip(), plain[2]
    elif not name and unit.endswith(("Wh", "J")):
        name = "energy"  # Frames of fixed layout give only the unit.
    name = (name or unit).lower()
    quantity = records.CLOCK if name.startswith("time point") else _QUANTITIES.get(name)
    return Record(quantity, unit, text("Value"), int(storage)) if quantity else None
