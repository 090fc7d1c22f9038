from dataclasses import asdict, dataclass, replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from core import audit, german
from core.errors import Refused, fields_named
from core.models import Actor
from core.periods import DAY, Period
from meters import providers, queries, units
from meters.installations import rules
from meters.installations.intake import Fitting, pass_on_deductions, relink, take_fittings
from meters.models import Installation, Meter
from meters.outcomes import Taken, insist
from networks.models import SupplyPoint


@dataclass(frozen=True, slots=True)
class NewMeter:
    """A meter by its plate. One of that number in stock is taken from there."""

    number: str
    unit: str
    size: Decimal | None = None
    marking_year: int | None = None
    remote_readable: bool | None = None
    manufacturer: str = ""
    model: str = ""
    digits: int | None = None
    radio_id: str = ""
    medium: str = ""


@transaction.atomic
def install_meter(
    supply_point: SupplyPoint,
    meter: Meter | NewMeter,
    *,
    day: date,
    value: Decimal,
    actor: Actor,
    today: date,
    deducted_from: SupplyPoint | None = None,
) -> Installation:
    """With `deducted_from`, it is a sub-meter behind that supply point's main meter."""
    plate = NewMeter(meter.number, meter.unit) if isinstance(meter, Meter) else meter
    row = Fitting(
        supply_point.pk,
        installed_on=day,
        opening_value=value,
        deducted_from_id=deducted_from.pk if deducted_from else None,
        **asdict(plate),
    )
    with fields_named(installed_on="day", opening_value="value"):
        outcomes = take_fittings([row], actor=actor, today=today)
        insist(outcomes)
    installation = supply_point.installations.get(meter__number=plate.number, installed_on=day)
    until = installation.meter.calibrated_until
    if until and until < day:
        raise Refused(
            f"Die Eichfrist des Zählers {plate.number} endete am {german.day(until)}.",
            field="marking_year",
        )
    if outcomes == [Taken.CREATED]:
        _log(actor, installation, "eingebaut", day, value)
    return installation


@transaction.atomic
def remove_meter(
    installation: Installation,
    *,
    day: date,
    value: Decimal,
    actor: Actor,
    today: date,
    overflow: bool = False,
) -> Installation:
    row = Fitting(
        installation.supply_point_id,
        installation.meter.number,
        installation.meter.unit,
        installation.installed_on,
        installation.opening_value,
        removed_on=day,
        closing_value=value,
        overflow=overflow,
    )
    with fields_named(removed_on="day", closing_value="value"):
        outcomes = take_fittings([row], actor=actor, today=today)
        insist(outcomes)
    if outcomes == [Taken.REPLACED]:
        # Estimates and open doubts past the removal have no meter left to belong to.
        installation.readings.filter(day__gte=day).exclude(queries.REAL).delete()
        _log(actor, installation, "ausgebaut", day, value)
    return Installation.objects.get(pk=installation.pk)


@transaction.atomic
def exchange_meter(
    installation: Installation,
    meter: Meter | NewMeter,
    *,
    day: date,
    closing_value: Decimal,
    opening_value: Decimal,
    actor: Actor,
    today: date,
    overflow: bool = False,
) -> Installation:
    """Returns the new meter's installation."""
    if (meter.unit == units.WATER) != installation.meter.is_water:
        raise Refused("Wärme- und Wasserzähler können einander nicht ersetzen.", field="unit")
    old, stocked = installation.meter, Meter.objects.filter(number=meter.number).first()
    medium = meter.medium or (stocked.medium if stocked else "") or old.medium
    if not rules.is_alike(old, Meter(unit=meter.unit, medium=medium)):
        raise Refused(f"Einen {old.noun} ersetzt nur ein {old.noun}.", field="medium")
    plate = NewMeter(meter.number, meter.unit) if isinstance(meter, Meter) else meter
    meter = replace(plate, medium=medium)
    with fields_named(value="closing_value"):
        remove_meter(
            installation, day=day, value=closing_value, actor=actor, today=today, overflow=overflow
        )
    with fields_named(value="opening_value"):
        place = installation.supply_point
        return install_meter(place, meter, day=day, value=opening_value, actor=actor, today=today)


@transaction.atomic
def correct_installation(
    installation: Installation,
    *,
    installed_on: date,
    opening_value: Decimal,
    removed_on: date | None,
    closing_value: Decimal | None,
    reason: str,
    actor: Actor,
    today: date,
    overflow: bool = False,
) -> list[providers.Billed]:
    """Returns the invoices that rest on what was changed."""
    row = _locked(installation)
    changed_days = []
    if (installed_on, opening_value) != (row.installed_on, row.opening_value):
        until = queries.days_resting_on(row, row.first_day - DAY).last
        changed_days.append(Period(min(installed_on, row.installed_on), max(installed_on, until)))
    if (removed_on, closing_value) != (row.removed_on, row.closing_value):
        since = min(removed_on or date.max, row.removed_on or date.max)
        changed_days.append(Period(queries.days_resting_on(row, since).first, date.max))
    row.installed_on = row.first_day = installed_on
    row.opening_value, row.removed_on, row.closing_value = opening_value, removed_on, closing_value
    rules.check_ends(row, today)
    rules.check_free(row, row.meter.installations.exclude(pk=row.pk))
    real = row.readings.filter(queries.REAL).order_by("day")
    first = real.first()
    if first and (first.day < installed_on or first.value + first.carry < opening_value):
        raise Refused(
            f"Das passt nicht zum ersten Stand ({first.shown} am {german.day(first.day)}).",
            field="installed_on" if first.day < installed_on else "opening_value",
        )
    row.closing_carry = rules.closing_carry(row, real.last(), overflow=overflow)
    row.save()
    relink([row.supply_point_id], actor)
    audit.record(actor, row.meter, f"Einbau oder Ausbau korrigiert. Grund: {reason}")
    found = (b for days in changed_days for b in providers.invoices(row.supply_point_id, days))
    return list(dict.fromkeys(found))


@transaction.atomic
def set_deduction(
    installation: Installation, deducted_from: SupplyPoint | None, *, actor: Actor
) -> list[providers.Billed]:
    """Also for the meters that followed it. Returns the invoices that this would have changed."""
    row = _locked(installation)
    before, row.deducted_from = row.deducted_from_id, deducted_from
    if row.deducted_from_id == before:
        return []
    rules.check_deduction(row)
    row.save()
    pass_on_deductions([row.supply_point_id], {row.pk: before}, actor)
    where = f"Abnahmestelle {deducted_from.number}" if deducted_from else "keiner Abnahmestelle"
    audit.record(actor, row.meter, f"Abzug von {where}")
    days = Period(row.first_day, date.max)
    places = filter(None, (before, row.deducted_from_id))
    return [billed for place in places for billed in providers.invoices(place, days)]


@transaction.atomic
def delete_installation(installation: Installation, *, actor: Actor) -> None:
    """For one that was entered by mistake. The meter goes back to stock."""
    row = _locked(installation)
    if billed := providers.invoices(row.supply_point_id, row.days):
        numbers = german.listed(invoice.number for invoice in billed)
        raise Refused(f"Diese Zeit ist schon abgerechnet. Stornieren Sie zuerst {numbers}.")
    if row.readings.filter(queries.REAL).exists() or row.tests.exists():
        raise Refused("Zu diesem Einbau gibt es schon Zählerstände oder eine Befundprüfung.")
    audit.record(
        actor, row.meter, f"Einbau an der Abnahmestelle {row.supply_point.number} gelöscht"
    )
    row.readings.all().delete()
    row.delete()
    relink([installation.supply_point_id], actor)


def _locked(installation: Installation) -> Installation:
    SupplyPoint.objects.select_for_update().get(pk=installation.supply_point_id)
    Meter.objects.select_for_update().get(pk=installation.meter_id)
    return Installation.objects.select_for_update().get(pk=installation.pk)


def _log(actor: Actor, installation: Installation, what: str, day: date, value: Decimal) -> None:
    meter, place = installation.meter, installation.supply_point
    text = (
        f"Zähler {meter.number} am {german.day(day)} an der Abnahmestelle {place.number} {what}, "
        f"Stand {units.shown(value, meter.unit)}"
    )
    audit.record(actor, meter, text)
    audit.record(actor, place, text)
