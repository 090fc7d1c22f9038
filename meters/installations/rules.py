"""What must hold between an installation, its readings and its neighbours."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from core import german
from core.errors import Refused
from core.periods import DAY
from meters import units
from meters.ledger import Ledger, check_value
from meters.models import Installation, Meter, Reading
from meters.readings.intake import check_day
from meters.registers import Point


class Overlapping(Refused):
    pass


def check_ends(row: Installation, today: date) -> None:
    check_day(row.installed_on, today, field="installed_on")
    check_value(row.opening_value, row.meter.digits, field="opening_value")
    if row.removed_on is None and row.closing_value is None:
        return
    if row.removed_on is None:
        raise Refused("Zum Ausbaustand fehlt der Tag des Ausbaus.", field="removed_on")
    if row.closing_value is None:
        raise Refused("Zum Ausbau fehlt der Ausbaustand.", field="closing_value")
    check_day(row.removed_on, today, field="removed_on")
    check_value(row.closing_value, row.meter.digits, field="closing_value")
    if row.removed_on < row.first_day:
        raise Refused(
            f"Der Ausbau kann frühestens am {german.day(row.first_day)} sein, "
            f"denn der Zähler wurde am {german.day(row.installed_on)} eingebaut.",
            field="removed_on",
        )


def check_free(row: Installation, others: Iterable[Installation]) -> None:
    """A meter may move on the day of its removal, but is never in two places."""
    for other in others:
        before = other.removed_on is not None and other.removed_on <= row.installed_on
        after = row.removed_on is not None and row.removed_on <= other.installed_on
        if not before and not after:
            until = f" bis zum {german.day(other.removed_on)}" if other.removed_on else ""
            raise Overlapping(
                f"Zähler {row.meter.number} ist vom {german.day(other.installed_on)} an{until} "
                f"schon an der Abnahmestelle {other.supply_point.number} eingebaut.",
                field="number",
            )


def closing_carry(row: Installation, last: Reading | None, *, overflow: bool) -> int:
    """`last` is the installation's last real reading."""
    if row.removed_on is None or row.closing_value is None:
        return 0
    points = [Point(row.first_day - DAY, row.opening_value)]
    if last and last.day > row.removed_on:
        raise Refused(
            f"Zähler {row.meter.number} hat noch nach diesem Tag einen Stand "
            f"({units.shown(last.value, row.meter.unit)} am {german.day(last.day)}). "
            "Löschen Sie zuerst die Stände nach dem Ausbau.",
            field="removed_on",
        )
    if last:
        points.append(Point(last.day, last.value, Decimal(last.carry)))
    ledger = Ledger(row.meter.number, row.meter.unit, points, row.meter.digits)
    after = row.removed_on + DAY
    return int(ledger.carry_for(after, row.closing_value, overflow=overflow, field="closing_value"))


def is_alike(old: Meter, new: Meter) -> bool:
    """Whether one can take the other's place. Water of no stated medium is like any water."""
    return old.measures.includes(new.measures) or new.measures.includes(old.measures)


def check_deduction(row: Installation) -> None:
    main = row.deducted_from
    if main and main.pk == row.supply_point.pk:
        raise Refused(
            "Ein Unterzähler wird an einer anderen Abnahmestelle abgezogen als an der, an der er "
            "eingebaut ist.",
            field="deducted_from",
        )
    if main and main.network_id != row.supply_point.network_id:
        raise Refused(
            f"Die Abnahmestelle {main.number} liegt in einem anderen Netz.", field="deducted_from"
        )


def predecessor(row: Installation, rows: Sequence[Installation]) -> Installation | None:
    """Among one supply point's installations: the one that `row` replaced, else the last of its
    kind that was removed before it and that no other has followed."""
    if row.replaces_id:
        return next(other for other in rows if other.pk == row.replaces_id)
    alike = [other for other in rows if other is not row and is_alike(other.meter, row.meter)]
    removed = [one for one in alike if one.removed_on and one.removed_on < row.installed_on]
    last = max(removed, key=lambda other: other.days.last, default=None)
    if last and any(last.days.last <= other.installed_on < row.installed_on for other in alike):
        return None
    return last


def link_exchanges(rows: Sequence[Installation]) -> list[Installation]:
    """Pairs one supply point's stored installations: a meter that went in on the day another of
    its kind came out replaces it, and is charged from the next day. Returns those it changed."""
    by_id: dict[int | None, Installation] = {row.pk: row for row in rows}

    def fits(old: Installation | None, new: Installation) -> bool:
        return (
            old is not None
            and old.removed_on == new.installed_on != new.removed_on
            and is_alike(old.meter, new.meter)
        )

    replaced = {row.replaces_id for row in rows if fits(by_id.get(row.replaces_id), row)}
    changed = []
    for row in rows:
        if fits(by_id.get(row.replaces_id), row):
            old = by_id[row.replaces_id]
        else:
            free = [other for other in rows if other.pk not in replaced and fits(other, row)]
            same = (other for other in free if other.meter.measures is row.meter.measures)
            old = next(same, free[0] if free else row)
        link = (None, row.installed_on) if old is row else (old.pk, row.installed_on + DAY)
        replaced.add(link[0])
        if link != (row.replaces_id, row.first_day):
            row.replaces_id, row.first_day = link
            changed.append(row)
    return changed
