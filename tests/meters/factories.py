from datetime import date
from decimal import Decimal

from core.periods import DAY
from meters.models import Installation, Meter, Reading
from tests.networks.factories import make_supplier, make_supply_point
from tests.serials import Serials

_numbers = Serials(70_000_001)
_OF_THE_METER = ("number", "unit", "size", "remote_readable", "marking_year", "digits", "radio_id")


def make_meter(*, supplier=None, **overrides):
    values = {"number": str(next(_numbers)), "unit": "kWh", "size": Decimal("1.5"), **overrides}
    return Meter.objects.create(supplier=supplier or make_supplier(), **values)


def make_installation(*, supply_point=None, meter=None, installed_on=date(2024, 1, 1), **overrides):
    """Also takes the meter's fields. With `replaces`, it is charged from the next day."""
    supply_point = supply_point or make_supply_point()
    plate = {name: overrides.pop(name) for name in _OF_THE_METER if name in overrides}
    installation = Installation.objects.create(
        supply_point=supply_point,
        meter=meter or make_meter(supplier=supply_point.network.supplier, **plate),
        installed_on=installed_on,
        first_day=installed_on + DAY if overrides.get("replaces") else installed_on,
        **{"opening_value": 0, **overrides},
    )
    return Installation.objects.select_related("meter").get(pk=installation.pk)


def make_reading(installation, day, value, kind="staff", **overrides):
    """Stored as it is, without any check."""
    return Reading.objects.create(
        installation=installation, day=day, value=Decimal(value), kind=kind, **overrides
    )
