"""The one way in for installations and removals, from a form or a table."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from simple_history.utils import bulk_create_with_history, bulk_update_with_history

from core import german
from core.access import visible
from core.errors import Refused
from core.models import Actor
from meters import queries, units
from meters.installations import rules
from meters.models import Installation, Meter, Reading
from meters.outcomes import Outcome, Taken
from networks.models import SupplyPoint

_DETAILS = (
    "medium",
    "size",
    "marking_year",
    "remote_readable",
    "manufacturer",
    "model",
    "digits",
    "radio_id",
)
_CLOSING = ["removed_on", "closing_value", "closing_carry"]


@dataclass(frozen=True, slots=True)
class Fitting:
    """Details that are left out stay as the meter has them."""

    supply_point_id: int
    number: str
    unit: str
    installed_on: date
    opening_value: Decimal
    size: Decimal | None = None
    removed_on: date | None = None
    closing_value: Decimal | None = None
    overflow: bool = False
    marking_year: int | None = None
    remote_readable: bool | None = None
    manufacturer: str = ""
    model: str = ""
    digits: int | None = None
    radio_id: str = ""
    medium: str = ""
    deducted_from_id: int | None = None
    """The supply point behind whose main meter this one sits."""


@transaction.atomic
def take_fittings(rows: Sequence[Fitting], *, actor: Actor, today: date) -> list[Outcome]:
    """An outcome for each row, in their order."""
    batch = _Batch(rows, actor, today)
    outcomes: dict[int, Outcome] = {}
    # By date, so that a meter is removed before it goes in elsewhere.
    for index, row in sorted(enumerate(rows), key=lambda pair: pair[1].installed_on):
        try:
            outcomes[index] = batch.take(row)
        except Refused as refusal:
            outcomes[index] = refusal
    batch.save()
    return [outcomes[index] for index in range(len(rows))]


def relink(supply_point_ids: Sequence[int], actor: Actor) -> None:
    by_place = defaultdict(list)
    for row in Installation.objects.filter(supply_point__in=supply_point_ids).select_related(
        "meter"
    ):
        by_place[row.supply_point_id].append(row)
    changed = [row for rows in by_place.values() for row in rules.link_exchanges(rows)]
    if changed:
        # Cleared first, since a link may pass from one row to another.
        Installation.objects.filter(pk__in=[row.pk for row in changed]).update(replaces=None)
        bulk_update_with_history(
            changed, Installation, ["replaces", "first_day"], default_user=actor
        )


def pass_on_deductions(
    supply_point_ids: Collection[int], before: Mapping[int, int | None], actor: Actor
) -> None:
    """A sub-meter's successors are deducted where it is.

    `before` has the installations that are new or changed, with what they were deducted from.
    """
    places = Installation.objects.filter(supply_point__in=supply_point_ids)
    if not any(before.values()):
        places = places.filter(
            supply_point__in=places.exclude(deducted_from=None).values("supply_point")
        )
    by_place, before, changed = defaultdict(list), dict(before), []
    for row in places.select_related("meter"):
        by_place[row.supply_point_id].append(row)
    for rows in by_place.values():
        for row in rows:
            old = rules.predecessor(row, rows)
            if old is None or not {old.pk, row.pk} & set(before):
                continue
            if row.deducted_from_id == before.get(old.pk) != old.deducted_from_id:
                before[row.pk], row.deducted_from_id = row.deducted_from_id, old.deducted_from_id
                changed.append(row)
    if changed:
        bulk_update_with_history(changed, Installation, ["deducted_from"], default_user=actor)


class _Batch:
    def __init__(self, rows: Sequence[Fitting], actor: Actor, today: date) -> None:
        self.actor, self.today = actor, today
        ids = {pk for row in rows for pk in (row.supply_point_id, row.deducted_from_id) if pk}
        places = visible(SupplyPoint.objects.filter(pk__in=ids), actor)
        places = places.select_related("network").select_for_update(of=["self"]).order_by("pk")
        self.places = {place.pk: place for place in places}
        known = Meter.objects.select_for_update().order_by("pk")
        radio_ids = {row.radio_id for row in rows} - {""}
        known = known.filter(Q(number__in={row.number for row in rows}) | Q(radio_id__in=radio_ids))
        self.meters = {meter.number: meter for meter in known}
        self.radio_ids = {meter.radio_id: meter.number for meter in self.meters.values()}
        stored = Installation.objects.filter(meter__in=[m.pk for m in self.meters.values()])
        self.installations: dict[str, list[Installation]] = defaultdict(list)
        locked = stored.select_related("meter", "supply_point").select_for_update(of=["self"])
        for installation in locked.order_by("pk"):
            self.installations[installation.meter.number].append(installation)
        last = Reading.objects.filter(pk__in=stored.values_list(queries.last_real()))
        self.last_readings = {reading.installation_id: reading for reading in last}
        self.changed_meters: set[str] = set()
        self.new: list[Installation] = []
        self.removed: list[Installation] = []
        self.deducted: list[Installation] = []

    def take(self, row: Fitting) -> Taken:
        place = self.places.get(row.supply_point_id)
        if place is None:
            raise Refused("Diese Abnahmestelle gibt es nicht.", field="supply_point_id")
        meter, is_changed = self._meter(row, place.network.supplier_id)
        wanted = Installation(
            meter=meter,
            supply_point=place,
            installed_on=row.installed_on,
            first_day=row.installed_on,
            opening_value=row.opening_value,
            removed_on=row.removed_on,
            closing_value=row.closing_value,
            deducted_from=self.places.get(row.deducted_from_id or 0),
        )
        if row.deducted_from_id and wanted.deducted_from is None:
            raise Refused("Diese Abnahmestelle gibt es nicht.", field="deducted_from")
        rules.check_deduction(wanted)
        rules.check_ends(wanted, self.today)
        others = self.installations[row.number]
        key = (place.pk, row.installed_on)
        same = next((i for i in others if (i.supply_point_id, i.installed_on) == key), None)
        if same:
            is_deducted = self._adds_deduction(same, wanted)
            is_removed = self._complete(same, wanted, row.overflow)
            if is_deducted:
                same.deducted_from = wanted.deducted_from
                self.deducted += [same] if same.pk else []
            taken = Taken.REPLACED if is_removed or is_changed or is_deducted else Taken.UNCHANGED
        else:
            if meter.retired_on and (row.removed_on or date.max) > meter.retired_on:
                raise Refused(f"Zähler {row.number} ist ausgemustert.", field="number")
            rules.check_free(wanted, others)
            wanted.closing_carry = rules.closing_carry(wanted, None, overflow=row.overflow)
            others.append(wanted)
            self.new.append(wanted)
            taken = Taken.CREATED
        if is_changed:
            self.meters[row.number] = meter
            self.radio_ids[meter.radio_id] = row.number
            self.changed_meters.add(row.number)
        return taken

    def save(self) -> None:
        meters = [self.meters[number] for number in sorted(self.changed_meters)]
        if known := [meter for meter in meters if meter.pk]:
            bulk_update_with_history(known, Meter, list(_DETAILS), default_user=self.actor)
        bulk_create_with_history([m for m in meters if not m.pk], Meter, default_user=self.actor)
        if self.removed:
            bulk_update_with_history(self.removed, Installation, _CLOSING, default_user=self.actor)
        for installation in self.new:
            installation.meter = self.meters[installation.meter.number]
        bulk_create_with_history(self.new, Installation, default_user=self.actor)
        relink([row.supply_point_id for row in (*self.new, *self.removed)], self.actor)
        if self.deducted:
            bulk_update_with_history(
                self.deducted, Installation, ["deducted_from"], default_user=self.actor
            )
        if news := [*self.new, *self.deducted]:
            before = dict.fromkeys(row.pk for row in news)
            pass_on_deductions({row.supply_point_id for row in news}, before, self.actor)

    def _adds_deduction(self, stored: Installation, wanted: Installation) -> bool:
        if wanted.deducted_from_id in (None, stored.deducted_from_id):
            return False
        if stored.deducted_from:
            raise Refused(
                f"Zähler {wanted.meter.number} wird schon an der Abnahmestelle "
                f"{stored.deducted_from.number} abgezogen.",
                field="deducted_from",
            )
        return True

    def _meter(self, row: Fitting, supplier_id: int) -> tuple[Meter, bool]:
        """A copy with the row's details, and whether it differs from the stored meter."""
        known = self.meters.get(row.number)
        meter = copy(known or Meter(supplier_id=supplier_id, number=row.number, unit=row.unit))
        if meter.supplier_id != supplier_id:
            raise Refused(f"Zähler {row.number} gehört einem anderen Versorger.", field="number")
        if meter.unit != row.unit:
            raise Refused(
                f"Zähler {row.number} zählt in {meter.unit}, nicht in {row.unit}.", field="unit"
            )
        units.check_medium(row.unit, row.medium)
        is_open = not meter.medium and (meter.is_water or not self.installations[row.number])
        if row.medium and row.medium != meter.measures and not is_open:
            raise Refused(f"Zähler {row.number} ist als {meter.noun} erfasst.", field="medium")
        if row.size is not None and row.size <= 0:
            raise Refused("Die Größe muss über null liegen.", field="size")
        if row.size and meter.size and row.size != meter.size:
            size = units.shown(meter.size, "m³/h")
            raise Refused(f"Zähler {row.number} ist mit der Größe {size} erfasst.", field="size")
        if row.radio_id and self.radio_ids.get(row.radio_id, row.number) != row.number:
            raise Refused("Diese Adresse gehört schon zu einem anderen Zähler.", field="radio_id")
        details = {name: getattr(row, name) for name in _DETAILS}
        news = {n: v for n, v in details.items() if v not in (None, "", getattr(meter, n))}
        for name, value in news.items():
            setattr(meter, name, value)
        if news or not known:
            try:
                meter.clean_fields(exclude=["supplier"])
            except ValidationError as error:
                name, messages = next(iter(error.message_dict.items()))
                raise Refused(messages[0], field=name) from None
        return meter, bool(news) or not known

    def _complete(self, stored: Installation, wanted: Installation, overflow: bool) -> bool:
        """Adds the removal to an installation that is known without it."""
        number, unit = wanted.meter.number, wanted.meter.unit
        if stored.opening_value != wanted.opening_value:
            raise Refused(
                f"Zähler {number} ist mit dem Einbaustand "
                f"{units.shown(stored.opening_value, unit)} erfasst.",
                field="opening_value",
            )
        closing = (wanted.removed_on, wanted.closing_value)
        if wanted.removed_on is None or closing == (stored.removed_on, stored.closing_value):
            return False
        if stored.removed_on and stored.closing_value is not None:
            raise Refused(
                f"Zähler {number} wurde schon am {german.day(stored.removed_on)} mit dem Stand "
                f"{units.shown(stored.closing_value, unit)} ausgebaut.",
                field="removed_on",
            )
        wanted.first_day = stored.first_day
        rules.check_ends(wanted, self.today)
        last = self.last_readings.get(stored.pk)
        stored.closing_carry = rules.closing_carry(wanted, last, overflow=overflow)
        stored.removed_on, stored.closing_value = closing
        if stored.pk:
            self.removed.append(stored)
        return True
