from datetime import date

from django.db import transaction

from contracts.dates.rules import Ruling
from contracts.models import Contract, Event
from contracts.operations import guards
from contracts.operations.deadlines import refresh_at
from contracts.operations.endings import end_on
from contracts.operations.recording import record_event
from core import german
from core.models import Actor
from core.periods import DAY


@transaction.atomic
def end_by_agreement(
    contract: Contract, *, last_day: date, note: str, today: date, actor: Actor
) -> Event:
    """Both sides let the contract end, so no period of notice applies."""
    guards.lock(contract, *guards.RUNNING)
    guards.require_during(contract, last_day, field="day")
    guards.require_unbilled(contract, last_day + DAY, field="day")
    names = ("supply_start", "supply_end", "fixed_prices_from")
    previous = {name: getattr(contract, name) for name in names}
    end_on(contract, last_day, today)
    ruling = Ruling(last_day, f"Beide Seiten heben den Vertrag zum {german.day(last_day)} auf.")
    event = record_event(
        contract, Event.Kind.NOTICE, last_day, ruling, actor=actor, note=note, previous=previous
    )
    refresh_at([contract.supply_point_id], today)
    return event
