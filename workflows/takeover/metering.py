"""The meter that a contract's row names, and its readings."""

from collections import defaultdict
from datetime import date

from core import german
from core.errors import Refused
from core.imports.importer import UPDATE_HINT, Run
from core.periods import DAY
from core.tables import Row
from core.tables.questions import Unanswered
from meters import units
from meters.installations.intake import Fitting
from meters.models import Installation, Meter
from meters.outcomes import Outcome, Taken
from meters.readings.intake import Entry, NotInstalled
from meters.table_imports import across
from meters.table_imports.columns import fitting_values
from meters.table_imports.fittings import CONFIRM_OVERFLOW, fitting_of, main_points, stored_numbers
from meters.table_imports.storing import correct_meter, store_fittings, store_readings
from workflows.takeover.dating import Read
from workflows.takeover.items import Differs, Item, passing

_READING_COLUMNS = (across.KEY, "takeover_value", "last_value")


def take_meters(run: Run, items: list[Item]) -> None:
    items = [item for item in items if _names_a_meter(item)]
    if not items:
        return
    meters = _Meters(run, items)
    passing(items, meters.take)
    rows = [item.row.number for item, _ in meters.fittings]
    outcomes = store_fittings(run, [fitting for _, fitting in meters.fittings], rows)
    for (item, _), outcome in zip(meters.fittings, outcomes, strict=True):
        _note(item, outcome)
    _take_readings(run, [item for item in items if not item.refusal and meters.has_meter(item)])


def _names_a_meter(item: Item) -> bool:
    """A medium alone does not: many sheets say „Fernwärme“ of every contract."""
    return bool(set(fitting_values(item.row.values)) - {"medium"} or item["readings"])


class _Meters:
    """Decides for each row whether its meter is there already, or from when it counts."""

    def __init__(self, run: Run, items: list[Item]) -> None:
        self._run = run
        self._numbers = stored_numbers(run, (item.row for item in items))
        self._mains = main_points(run, (item.row for item in items))
        places = [item.supply_point.pk for item in items]
        self._stored: dict[int, list[Installation]] = defaultdict(list)
        for row in Installation.objects.filter(supply_point__in=places).select_related("meter"):
            self._stored[row.supply_point_id].append(row)
        self._fitted = {(pk, row.meter.number) for pk, rows in self._stored.items() for row in rows}
        self._openings = {
            (pk, row.meter.number): (row.installed_on, row.opening_value)
            for pk, rows in self._stored.items()
            for row in rows
        }
        self._named = {self._key(item) for item in items}
        self.fittings: list[tuple[Item, Fitting]] = []

    def _key(self, item: Item) -> tuple[int, str]:
        return item.supply_point.pk, self._numbers.get(item["number"], item["number"])

    def has_meter(self, item: Item) -> bool:
        return self._key(item) in self._fitted

    def take(self, item: Item) -> None:
        if not item["number"]:
            raise Refused("Zu den Angaben zum Zähler fehlt die Zählernummer.", field="number")
        key = self._key(item)
        if key in self._fitted and not item["installed_on"] and not item["removed_on"]:
            self._take_over(item)
            self._compare(item)  # The meter of the customer before, or of an earlier import.
        elif row := self._with_start(item):
            fitting = fitting_of(self._run, row, key[0], self._numbers, self._mains)
            if key not in self._fitted:
                self._check_for_twin(item, fitting)
            self.fittings.append((item, fitting))
            self._fitted.add(key)
            self._openings[key] = fitting.installed_on, fitting.opening_value

    def _take_over(self, item: Item) -> None:
        """A successor's own "Einbaustand" is the reading at the change of customer."""
        (since, opening), value = self._openings[self._key(item)], item["opening_value"]
        day = item["supply_start"] - DAY
        if value not in (None, opening) and since <= day:
            table = self._run.table
            unit, heading = table.unit("opening_value", item.row), table.heading("opening_value")
            if (read := Read(day, value, unit, heading)) not in item["readings"]:
                item["readings"].insert(0, read)

    def _compare(self, item: Item) -> None:
        place, number = self._key(item)
        stored = next((row for row in self._stored[place] if row.meter.number == number), None)
        if stored is None or not self._run.journal.is_older(stored):
            return
        if not self._run.updates:
            if item["unit"] not in (None, stored.meter.unit):
                message = f"Zähler {number} zählt in {stored.meter.unit}. {UPDATE_HINT}"
                raise Differs(message, field="unit")
        elif item["opening_value"] is not None and stored.installed_on == item["supply_start"]:
            values = item.row.values | {"installed_on": stored.installed_on}
            values["unit"] = item["unit"] or stored.meter.unit
            row = Row(item.row.number, values, item.row.units)
            self.fittings.append(
                (item, fitting_of(self._run, row, place, self._numbers, self._mains))
            )
        else:
            plate = {"unit": item["unit"], "size": item["size"]}
            item.is_completed |= correct_meter(self._run, item.row.number, stored.meter, **plate)

    def _check_for_twin(self, item: Item, fitting: Fitting) -> None:
        """A stored meter that starts on the same day from the same reading is this one under
        another number. As a second meter, it would count the heat twice."""
        for row in self._stored[fitting.supply_point_id]:
            is_twin = (row.installed_on, row.opening_value) == (
                fitting.installed_on,
                fitting.opening_value,
            )
            is_named = (row.supply_point_id, row.meter.number) in self._named
            if not is_twin or is_named or not (row.opening_value or item["readings"][1:]):
                continue
            if not self._run.updates or Meter.objects.filter(number=fitting.number).exists():
                raise Differs(
                    f"Mit diesem Stand ist dort schon der Zähler {row.meter.number} erfasst. "
                    + UPDATE_HINT,
                    field="number",
                )
            item.is_completed |= correct_meter(
                self._run, item.row.number, row.meter, number=fitting.number
            )

    def _with_start(self, item: Item) -> Row | None:
        """The row with its meter's first day and reading. None where that reading is not known."""
        table, values = self._run.table, dict(item.row.values)
        named = [table.unit("opening_value", item.row), *(read.unit for read in item["readings"])]
        values["unit"] = values["unit"] or next(filter(None, named), "")
        if values["opening_value"] is None and (read := _first_reading(item)):
            if not values["unit"]:
                raise Unanswered(f"Zu Zähler {item['number']} fehlt die Einheit.", field="unit")
            is_first_day = read.day == item["supply_start"] == item["first_day"]
            values["installed_on"] = read.day if is_first_day else read.day + DAY
            unit = values["unit"]
            values["opening_value"] = units.convert(read.value, read.unit or unit, unit)
        elif values["opening_value"] is None:
            # A meter's first reading of years ago says nothing of where its last bill ended.
            is_old = (values["installed_on"] or item["supply_start"]) < item["first_day"]
            if is_old and any(map(table.has, _READING_COLUMNS)) and not item["removed_on"]:
                return self._go_without(item)
            values["opening_value"] = table.preset("opening_value")
            if values["opening_value"] is None:
                return self._go_without(item)
        values["installed_on"] = values["installed_on"] or item["supply_start"]
        return Row(item.row.number, values, item.row.units)

    def _go_without(self, item: Item) -> Row | None:
        """Refuses the row, unless its sheet has readings and this meter just was not read."""
        if item["removed_on"] or not any(map(self._run.table.has, _READING_COLUMNS)):
            message = f"Zu Zähler {item['number']} fehlt der Einbaustand."
            raise Unanswered(message, field="opening_value")
        day = max(item["installed_on"] or date.min, item["first_day"])
        is_new = day in (item["installed_on"], item["supply_start"])
        name = "Einbaustand" if is_new else "Stand bei Übernahme"
        item.remarks.append(
            f"Zu Zähler {item['number']} fehlt der Stand zu Beginn des {german.day(day)}. Er wird "
            "nicht eingebaut, und es entsteht keine Rechnung. Bauen Sie ihn an der Abnahmestelle "
            f'ein, oder importieren Sie erneut mit --set "{name}@{item.row.number}=…".'
        )
        return None


def _first_reading(item: Item) -> Read | None:
    """The reading from which a meter without "Einbaustand" counts, if it leaves no day out."""
    reads = [
        read for read in item["readings"] if read.day + DAY >= (item["installed_on"] or date.min)
    ]
    if not reads or item["removed_on"]:
        return None
    first: Read = reads[0]
    is_in_time = first.day < max(item["first_day"], item["installed_on"] or date.min)
    is_the_last = not item["billed_until"] and item["last_value"] is not None
    return first if is_in_time or first.day == item["supply_start"] or is_the_last else None


def _take_readings(run: Run, items: list[Item]) -> None:
    pairs = [(item, read) for item in items for read in item["readings"]]
    entries = [
        Entry(
            number=item["number"],
            day=read.day,
            value=read.value,
            unit=read.unit or item["unit"],
            overflow=CONFIRM_OVERFLOW.name in run.switches,
            note=f"Im bisherigen System bis {german.day(read.day)} abgerechnet"
            if read.day == item["billed_until"]
            else "",
            checked=read.day < item["first_day"],
        )
        for item, read in pairs
    ]
    outcomes = store_readings(run, entries, [item.row.number for item, _ in pairs])
    for (item, read), outcome in zip(pairs, outcomes, strict=True):
        if isinstance(outcome, NotInstalled) and read.heading != run.table.heading(
            "takeover_value"
        ):
            item.remarks.append(f"„{read.heading}“ bleibt weg: {outcome.message}")
        elif isinstance(outcome, Refused):
            item.refusal = item.refusal or Refused(outcome.message, field=read.heading)
        else:
            item.doubtful += outcome is Taken.DOUBTFUL
            _note(item, outcome)


def _note(item: Item, outcome: Outcome) -> None:
    if isinstance(outcome, Refused):
        item.refusal = outcome
    elif outcome is not Taken.UNCHANGED:
        item.is_completed = True
