"""The meter that a contract's row names, and its reading at the takeover."""

from core import german
from core.errors import Refused
from core.imports.importer import Run
from core.periods import DAY
from core.tables import Row
from meters.installations.intake import Fitting, take_fittings
from meters.models import Installation
from meters.outcomes import Outcome, Taken
from meters.readings.intake import Entry, take_readings
from meters.table_imports.columns import fitting_values
from meters.table_imports.fittings import CONFIRM_OVERFLOW, fitting_of, main_points, stored_numbers
from workflows.takeover.items import Item, passing


def take_meters(run: Run, items: list[Item]) -> None:
    items = [item for item in items if _names_a_meter(item)]
    if not items:
        return
    numbers = stored_numbers(run, (item.row for item in items))
    mains = main_points(run, (item.row for item in items))
    places = [item.supply_point.pk for item in items]
    stored = Installation.objects.filter(supply_point__in=places)
    fitted = set(stored.values_list("supply_point_id", "meter__number"))
    fittings: list[tuple[Item, Fitting]] = []

    def take(item: Item) -> None:
        if not item["number"]:
            raise Refused("Zu den Angaben zum Zähler fehlt die Zählernummer.", field="number")
        if item["takeover_value"] is not None and not item["billed_until"]:
            raise Refused("Zum Stand bei Übernahme fehlt sein Tag.", field="billed_until")
        key = (item.supply_point.pk, numbers.get(item["number"], item["number"]))
        if key in fitted and not item["installed_on"] and not item["removed_on"]:
            return  # The meter of the customer before, or of an earlier import.
        fittings.append((item, fitting_of(run, _with_start(run, item), key[0], numbers, mains)))
        fitted.add(key)

    passing(items, take)
    outcomes = take_fittings([fitting for _, fitting in fittings], actor=run.actor, today=run.today)
    for (item, _), outcome in zip(fittings, outcomes, strict=True):
        _note(item, outcome)
    _take_readings(run, [item for item in items if not item.refusal])


def _names_a_meter(item: Item) -> bool:
    """A medium alone does not: many sheets say „Fernwärme“ of every contract."""
    return (
        bool(set(fitting_values(item.row.values)) - {"medium"})
        or item["takeover_value"] is not None
    )


def _with_start(run: Run, item: Item) -> Row:
    values = dict(item.row.values)
    if values["unit"] is None:
        values["unit"] = run.table.unit("opening_value") or run.table.unit("takeover_value")
    if not values["unit"]:
        raise Refused(f"Zu Zähler {item['number']} fehlt die Einheit.", field="unit")
    if values["opening_value"] is not None:
        values["installed_on"] = values["installed_on"] or item["supply_start"]
    elif item["takeover_value"] is not None and not values["installed_on"]:
        if run.table.unit("takeover_value") not in ("", values["unit"]):
            raise Refused(f"Der Zähler zählt in {values['unit']}.", field="takeover_value")
        values["installed_on"] = item["billed_until"] + DAY
        values["opening_value"] = item["takeover_value"]
    else:
        raise Refused(f"Zu Zähler {item['number']} fehlt der Einbaustand.", field="opening_value")
    return Row(item.row.number, values)


def _take_readings(run: Run, items: list[Item]) -> None:
    items = [item for item in items if item["takeover_value"] is not None]
    stored = Installation.objects.filter(supply_point__in=[item.supply_point.pk for item in items])
    openings = set(stored.values_list("supply_point_id", "first_day", "opening_value"))
    items = [
        item
        for item in items
        if (item.supply_point.pk, item["billed_until"] + DAY, item["takeover_value"])
        not in openings
    ]
    entries = [
        Entry(
            number=item["number"],
            day=item["billed_until"],
            value=item["takeover_value"],
            unit=run.table.unit("takeover_value") or None,
            overflow=CONFIRM_OVERFLOW.name in run.switches,
            note=f"Im bisherigen System bis {german.day(item['billed_until'])} abgerechnet",
            checked=True,
        )
        for item in items
    ]
    outcomes = take_readings(entries, actor=run.actor, today=run.today)
    for item, outcome in zip(items, outcomes, strict=True):
        if isinstance(outcome, Refused):
            outcome = Refused(outcome.message, field="takeover_value")
        _note(item, outcome)


def _note(item: Item, outcome: Outcome) -> None:
    if isinstance(outcome, Refused):
        item.refusal = outcome
    elif outcome is not Taken.UNCHANGED:
        item.is_completed = True
