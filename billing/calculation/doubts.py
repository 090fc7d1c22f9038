"""What does not stop a bill from being calculated, but deserves a look."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from billing.calculation.inputs import Inputs
from core import german
from core.media import Medium
from core.periods import DAY, Period
from meters import units
from meters.consumption import Assessed, Consumption
from meters.registers import INTERPOLATED
from tariffs.engine.stretches import Stretch

_HALF_A_YEAR = 184
_MOST_FULL_LOAD_HOURS = 4000
"""A year has 8,760 hours. Heating a house takes about 1,500 to 2,500 at full load."""
_FEWEST_FULL_LOAD_HOURS = 20
_LEAST_SHARE = Fraction(1, 10)


def before_first_meter(inputs: Inputs) -> Period | None:
    """Days of supply on which the supply point had never had a meter yet.

    Not after a takeover: there the earlier meter is more likely missing from the files.
    """
    takeover, supplied = inputs.contract.takeover, inputs.supplied
    firsts = [meter.days.first for meter in inputs.metering.meters if meter.medium is Medium.HEAT]
    if not supplied or not firsts or (takeover and takeover.billed_until):
        return None
    if not supplied.first < min(firsts) <= supplied.last:
        return None
    days = Period(supplied.first, min(firsts) - DAY)
    return days if inputs.metering.gaps(days) == [days] else None


def without_use(inputs: Inputs, days: Period) -> Inputs:
    reason = f"Der erste Zähler wurde am {german.day(days.last + DAY)} eingebaut."
    assessments = (*inputs.metering.assessments, Assessed(days, 0, reason))
    return replace(inputs, metering=replace(inputs.metering, assessments=assessments))


def unread_at_takeover(inputs: Inputs, used: Consumption | None) -> Iterator[str]:
    """The previous system's closing register is not known, so kWh could be lost or billed twice."""
    takeover = inputs.contract.takeover
    if takeover is None or used is None:
        return
    for use in used.meters:
        opening = use.registers[0]
        if opening.day == takeover.billed_until and opening.kind == INTERPOLATED:
            yield (
                f"Der Stand des Zählers {use.meter.number} zur Übernahme am "
                f"{german.day(opening.day)} ist rechnerisch ermittelt. Erfassen Sie den Stand, "
                "bis zu dem das Altsystem abgerechnet hat, als Zählerstand dieses Tages."
            )


def unused_after_takeover(inputs: Inputs, used: Consumption | None) -> Iterator[str]:
    """No use in more than half a year most likely means that the old readings came in twice, and
    next to none that MWh were taken for kWh."""
    takeover, days = inputs.contract.takeover, inputs.supplied
    if not (takeover and takeover.billed_until and days and used):
        return
    if days.first != takeover.billed_until + DAY or days.days <= _HALF_A_YEAR:
        return
    capacity = max(row.capacity_kw or 0 for _, row in inputs.contract.stretches(used.period))
    if not used.total:
        yield (
            f"Für die Zeit vom {days} ergeben die Zählerstände 0 kWh. Wurde der alte Stand auch "
            "als neuer übernommen, berichtigen Sie den Zählerstand. Stand das Haus leer, stellen "
            "Sie die Rechnung so aus."
        )
    elif used.total < capacity * _FEWEST_FULL_LOAD_HOURS:
        yield (
            f"Für die Zeit vom {days} ergeben die Zählerstände nur {german.number(used.total)} "
            "kWh. Prüfen Sie, ob der Zähler in MWh zählt. Stand das Haus leer, stellen Sie die "
            "Rechnung so aus."
        )


def overfull_first_bill(inputs: Inputs, used: Consumption | None) -> Iterator[str]:
    """With no earlier use to compare, a digit too many shows only against the capacity."""
    contract, takeover = inputs.contract, inputs.contract.takeover
    if used is None or (takeover and takeover.last_year_kwh):
        return
    if any(invoice.kwh and invoice.days < inputs.period.days for invoice in inputs.invoiced):
        return
    capacity = max(row.capacity_kw or 0 for _, row in contract.stretches(used.period))
    # Hot water and processes need heat in summer too.
    share = max(inputs.profile.share(used.period), Fraction(used.period.days, 366), _LEAST_SHARE)
    if capacity and (hours := Fraction(used.total / capacity) / share) > _MOST_FULL_LOAD_HOURS:
        yield (
            f"{german.number(used.total)} kWh bei {units.shown(Decimal(capacity), 'kW')} sind aufs "
            f"Jahr gerechnet {german.number(hours, 0)} Vollbenutzungsstunden; üblich sind 1.500 "
            "bis 2.500. Prüfen Sie Zählerstände, Einheit und Leistung."
        )


def reasons(unmetered: Period | None, used: Iterable[Consumption]) -> Iterator[str]:
    if unmetered:
        yield (
            f"Vom {unmetered} war noch kein Zähler eingebaut; dafür ist kein Verbrauch berechnet. "
            "Floss schon Wärme, tragen Sie an der Abnahmestelle einen Ersatzwert ein."
        )
    for use in (use for one in used for use in one.meters if use.passed_over):
        yield (
            f"Der Stand des Zählers {use.meter.number} vom {german.day(use.passed_over[0])} "
            "wartet auf Prüfung und ist nicht berücksichtigt. Mit ihm verteilt sich der Verbrauch "
            "anders."
        )


def cooling_as_heat(inputs: Inputs) -> Iterator[str]:
    """A meter without a medium counts as heat, even where it took a cooling meter's place."""
    meters, days = inputs.metering.meters, inputs.supplied
    replaced = {meter.replaces_id for meter in meters}
    for old in (one for one in meters if one.medium is Medium.COOLING and one.id not in replaced):
        for new, _ in inputs.metering.during(days) if days else ():
            follows = 0 <= (new.days.first - old.days.last).days <= 1
            if follows and not (new.stated_medium or new.replaces_id):
                yield (
                    f"Zähler {new.number} folgt auf den Kältezähler {old.number}, ist aber als "
                    "Wärme berechnet. Bitte tragen Sie am Zähler das Medium ein."
                )


def uncharged(inputs: Inputs, stretches: Sequence[Stretch]) -> Iterator[str]:
    """Meters whose use would drop out of the bill in silence."""
    metering, days = inputs.metering, inputs.supplied
    if days is None:
        return
    if not any(stretch.medium is Medium.COOLING for stretch in stretches):
        for meter, _ in metering.during(days, Medium.COOLING):
            yield f"Für den Kältezähler {meter.number} hat der Tarif keinen Preis."
    yield from dict.fromkeys(one.message for one in metering.unclear if one.days.overlap(days))
    for meter in metering.sub_meters:
        if meter.days.overlap(days) and meter.medium not in metering.media(days):
            yield (
                f"Der Unterzähler {meter.number} ist nicht abgezogen: Er misst "
                f"{meter.medium.label}, und das misst hier kein Zähler."
            )
