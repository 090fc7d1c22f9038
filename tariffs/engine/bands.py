"""Which steps and zones a year's use reaches."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from core import german
from core.media import Medium
from core.money import rounded, trimmed
from tariffs.engine.application import NotApplicable
from tariffs.engine.lines import Part
from tariffs.engine.stretches import Band


@dataclass(frozen=True, slots=True)
class Level:
    """The use that chooses the rows."""

    kwh: Decimal
    share: Fraction = Fraction(1)
    """Of a year; the limits shrink by it."""
    is_expected: bool = False


Levels = Callable[[Medium], Level]


def choose(parts: Iterable[Part], levels: Levels) -> list[Part]:
    """Keeps the step, or the zones, that the use reaches, and every part without a band.

    Raises NotApplicable above a closed last row. A use that is only expected stays in that row.
    """
    chosen = []
    for part in parts:
        if (band := part.stretch.band) is None:
            chosen.append(part)
            continue
        level = levels(band.medium)
        kwh, lower = Fraction(level.kwh), _limit(band.above, band, level)
        upper = kwh if band.up_to is None else _limit(band.up_to, band, level)
        if band.is_last and kwh > upper:
            if not level.is_expected:
                raise NotApplicable(
                    f"{part.stretch.label} ({part.stretch.component}) hat keinen Preis für einen "
                    f"Verbrauch von {_use(band, level)}."
                )
            upper = kwh
        if (band.above and kwh <= lower) or (kwh > upper and not band.is_zone):
            continue
        share = None
        if band.is_zone:
            share = (min(kwh, upper) - lower) / kwh if kwh > 0 else Fraction(1)
        if share != 0:
            chosen.append(replace(part, zone_share=share, remarks=_remarks(band, level)))
    return chosen


def _limit(limit: Decimal, band: Band, level: Level) -> Fraction:
    """In kWh."""
    shrunk = Fraction(limit) * level.share
    if band.kw is not None:
        return shrunk * Fraction(band.kw)
    return shrunk if level.share == 1 else Fraction(rounded(shrunk, 0))


def _use(band: Band, level: Level) -> str:
    text = f"{german.number(level.kwh)} kWh"
    if band.kw is None:
        return text
    hours = trimmed(rounded(Fraction(level.kwh) / Fraction(band.kw), 1))
    return f"{text} ÷ {german.number(band.kw)} kW = {german.number(hours)} Volllaststunden"


def _remarks(band: Band, level: Level) -> tuple[str, ...]:
    basis = "Erwarteter Jahresverbrauch" if level.is_expected else "Verbrauch im Abrechnungsjahr"
    remarks = [f"{basis}: {_use(band, level)}"]
    if level.share != 1:
        percent = german.number(trimmed(rounded(level.share * 100, 3)))
        remarks.append(f"Für diesen Teil des Jahres gelten {percent} % der Jahresgrenzen")
    return tuple(remarks)
