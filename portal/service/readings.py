"""A customer's own reading.

The staff's messages quote neighbouring readings and last year's use, which can be those of the
customer before or after. So this module words its own.
"""

from datetime import date
from decimal import Decimal

from django.db import transaction

from contracts.models import Contract
from contracts.queries import billed_until
from core import documents, german
from core.errors import Refused
from core.models import User
from meters import units
from meters.ledger import Falling, Overtaking
from meters.models import Installation, Reading
from meters.queries import REAL
from meters.readings.intake import DayTaken, check_day
from meters.readings.operations import record_reading
from portal import scope
from portal.service.models import ReadingPhoto
from portal.service.photos import tidied

_WRITE_TO_US = "Wenn Ihre Angabe stimmt, schreiben Sie uns bitte eine Nachricht mit Foto."


@transaction.atomic
def report_reading(
    contract: Contract,
    installation: Installation,
    *,
    day: date,
    value: Decimal,
    photo: bytes | None = None,
    today: date,
    actor: User,
) -> Reading:
    """An impossible value is refused. An odd one is kept for the staff to look at."""
    check_day(day, today)
    _check_own_day(contract, installation, day)
    photo = photo and tidied(photo)
    try:
        reading = record_reading(
            installation,
            day=day,
            value=value,
            kind=Reading.Kind.CUSTOMER,
            note="Im Kundenportal gemeldet" + (", mit Foto" if photo else ""),
            today=today,
            actor=actor,
        )
    except Falling:
        before = previous_reading(contract, installation, day)
        known = f" ({before.shown} am {german.day(before.day)})" if before else ""
        message = (
            f"Der Stand ist niedriger als der vorige{known}. Bitte prüfen Sie Ziffern und Komma."
        )
        raise Refused(f"{message} {_WRITE_TO_US}", field="value") from None
    except Overtaking:
        message = "Der Stand ist höher als ein später abgelesener. Bitte prüfen Sie das Datum."
        raise Refused(f"{message} {_WRITE_TO_US}", field="value") from None
    except DayTaken:
        message = f"Für den {german.day(day)} liegt uns schon ein anderer Stand vor."
        raise Refused(f"{message} {_WRITE_TO_US}", field="value") from None
    if photo:
        title = f"Foto: {reading}"
        document = documents.store(
            contract,
            content=photo,
            filename=f"Zähler {installation.meter.number} {day}.jpg",
            title=title,
            kind="reading_photo",
            for_customer=True,
            actor=actor,
        )
        ReadingPhoto.objects.create(
            contract=contract, installation=installation, day=day, document=document
        )
    return reading


def previous_reading(contract: Contract, installation: Installation, day: date) -> Reading | None:
    return scope.readings_of(contract).filter(REAL, installation=installation, day__lt=day).first()


def use_since_previous(contract: Contract, reading: Reading) -> str:
    """A sentence with a leading space, or nothing for the customer's first reading."""
    before = previous_reading(contract, reading.installation, reading.day)
    if before is None:
        return ""
    used = reading.value + reading.carry - before.value - before.carry
    shown = units.shown(used, reading.installation.meter.unit)
    return f" Seit dem {german.day(before.day)} sind das {shown}."


def _check_own_day(contract: Contract, installation: Installation, day: date) -> None:
    days = scope.days_of_supply(contract)
    if days is None or not scope.installations_of(contract).filter(pk=installation.pk).exists():
        raise Refused("Dieser Zähler gehört nicht zu Ihrem Vertrag.", field="installation")
    if day < days.first:
        raise Refused(f"Wir beliefern Sie erst seit dem {german.day(days.first)}.", field="day")
    if day > days.last:
        raise Refused(f"Ihre Belieferung endete am {german.day(days.last)}.", field="day")
    billed = billed_until([contract.pk]).get(contract.pk)
    if billed and day <= billed:
        raise Refused(
            f"Die Zeit bis zum {german.day(billed)} ist schon abgerechnet. Halten Sie die "
            "Rechnung für falsch, schreiben Sie uns bitte eine Nachricht.",
            field="day",
        )
