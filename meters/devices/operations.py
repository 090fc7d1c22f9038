from collections.abc import Sequence
from copy import copy
from datetime import date

from django.db import transaction
from simple_history.utils import bulk_create_with_history

from core import german
from core.errors import Refused
from core.models import Actor
from core.periods import Period
from meters import providers, units
from meters.models import Meter


@transaction.atomic
def stock_meters(template: Meter, numbers: Sequence[str], *, actor: Actor) -> list[Meter]:
    """A delivery of like meters."""
    if taken := list(Meter.objects.filter(number__in=numbers).values_list("number", flat=True)):
        raise Refused(f"Schon erfasst: {german.listed(taken[:20])}.", field="numbers")
    meters = []
    for number in dict.fromkeys(numbers):
        meters.append(copy(template))
        meters[-1].number = number
    created: list[Meter] = bulk_create_with_history(meters, Meter, default_user=actor)
    return created


@transaction.atomic
def save_meter(meter: Meter) -> list[providers.Billed]:
    """Returns the invoices that rest on a unit, medium or size that has changed."""
    stored = Meter.objects.select_for_update().get(pk=meter.pk)
    installations = list(meter.installations.all())
    if installations and stored.is_water != meter.is_water:
        raise Refused("Ein schon eingebauter Zähler bleibt Wärme- oder Wasserzähler.", field="unit")
    if meter.retired_on and any(
        (i.removed_on or date.max) > meter.retired_on for i in installations
    ):
        raise Refused("An diesem Tag ist der Zähler noch eingebaut.", field="retired_on")
    units.check_medium(meter.unit, meter.medium)
    meter.save()
    if (stored.unit, stored.measures, stored.size) == (meter.unit, meter.measures, meter.size):
        return []
    places: list[tuple[int, Period]] = [(i.supply_point_id, i.days) for i in installations]
    return [billed for place, days in places for billed in providers.invoices(place, days)]
