from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.periods import Period
from meters import providers, units
from meters.estimates.queries import propose
from meters.ledger import check_value
from meters.models import AssessedUse, Reading
from meters.readings.intake import check_day
from networks.models import SupplyPoint


@transaction.atomic
def estimate_missing(
    supply_point: SupplyPoint,
    day: date,
    *,
    actor: Actor,
    today: date,
    yearly_kwh: Decimal | None = None,
    only: Collection[int] | None = None,
) -> list[Reading]:
    """Stores an estimate for each of the supply point's meters that lacks a reading for `day`.

    `only` names the installations that are asked for.
    """
    check_day(day, today)
    locked = {row.pk: row for row in supply_point.installations.select_for_update().order_by("pk")}
    readings = []
    for proposal in propose(supply_point, day, yearly_kwh, only=only):
        point, installation = proposal.point, locked[proposal.meter.id]
        check_value(point.value, field="yearly_kwh")
        readings.append(
            installation.readings.create(
                day=day, value=point.value, carry=int(point.carry), kind=point.kind, note=point.note
            )
        )
        shown = units.shown(point.value, proposal.meter.unit)
        text = f"Stand {shown} vom {german.day(day)} geschätzt. {point.note}"
        audit.record(actor, installation.meter, text)
    return readings


@transaction.atomic
def estimate_for_bill(
    supply_point: SupplyPoint, day: date, *, actor: Actor, today: date
) -> list[Reading]:
    """All that the supply point's bill lacks: also the sub-meters that are deducted there."""
    behind = list(supply_point.sub_meters.select_related("supply_point").order_by("pk"))
    only, readings = {row.pk for row in behind}, []
    for place in dict.fromkeys(row.supply_point for row in behind if day in row.days):
        readings += estimate_missing(place, day, actor=actor, today=today, only=only)
    return readings + estimate_missing(supply_point, day, actor=actor, today=today)


@transaction.atomic
def assess_use(
    supply_point: SupplyPoint,
    *,
    first_day: date,
    last_day: date,
    kwh: int,
    reason: str,
    actor: Actor,
) -> AssessedUse:
    if last_day < first_day:
        raise Refused("Das Ende liegt vor dem Beginn.", field="last_day")
    SupplyPoint.objects.select_for_update().get(pk=supply_point.pk)
    item, created = supply_point.assessments.get_or_create(
        first_day=first_day, last_day=last_day, kwh=kwh, reason=reason
    )
    if created:
        audit.record(actor, supply_point, f"{item} angesetzt: {reason}")
    return item


@transaction.atomic
def withdraw_assessment(item: AssessedUse, *, actor: Actor) -> list[providers.Billed]:
    """Returns the invoices over its days."""
    audit.record(actor, item.supply_point, f"Ansatz von {item} zurückgenommen")
    item.delete()
    return providers.invoices(item.supply_point_id, Period(item.first_day, item.last_day))
