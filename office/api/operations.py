"""What the API writes. The rules are those of the staff's forms."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db import IntegrityError, transaction

from core import audit, german
from core.errors import Refused
from customers.models import Customer
from customers.operations import save_customer
from meters.models import Meter
from meters.outcomes import Outcome, Taken
from meters.readings.intake import Entry, take_readings
from networks.models import Supplier
from office.api import versions
from office.api.tokens import Caller


@transaction.atomic
def create_customer(values: Mapping[str, object], supplier_code: str, caller: Caller) -> Customer:
    supplier = caller.own(Supplier.objects.filter(code=supplier_code)).first()
    if supplier is None:
        raise Refused(
            f"Für den Versorger „{supplier_code}“ gilt dieser Schlüssel nicht.", field="supplier"
        )
    customer = Customer(**values)
    _save(customer, caller, "Angelegt")
    customer.suppliers.add(supplier)
    return customer


@transaction.atomic
def change_customer(
    customer: Customer,
    values: Mapping[str, object],
    caller: Caller,
    *,
    if_match: str = "",
    tagged: Sequence[str] = (),
) -> None:
    """`if_match` is the ETag, over the fields `tagged`, of the record as the caller read it."""
    customer.refresh_from_db(from_queryset=Customer.objects.select_for_update())
    values = versions.own_changes(customer, values, tagged, if_match)
    changed = {name: value for name, value in values.items() if getattr(customer, name) != value}
    for name, value in changed.items():
        setattr(customer, name, value)
    if changed:
        _save(customer, caller, "Geändert")


def _save(customer: Customer, caller: Caller, verb: str) -> None:
    customer.full_clean(exclude=[] if customer.number or customer.pk else ["number"])
    customer._history_user = caller.actor  # type: ignore[attr-defined]
    try:
        save_customer(customer)
    except IntegrityError:
        raise Refused("Diese Kundennummer wurde soeben vergeben.", field="number") from None
    audit.record(caller.actor, customer, f"{verb} über den {caller.token}")


@transaction.atomic
def report_readings(entries: Sequence[Entry], caller: Caller, today: date) -> list[Outcome]:
    meters = caller.own(Meter.objects.all())
    outcomes = take_readings(entries, actor=caller.actor, today=today, meters=meters)
    if stored := sum(isinstance(one, Taken) and one is not Taken.UNCHANGED for one in outcomes):
        counted = german.counted(stored, "Zählerstand", "Zählerstände")
        audit.record(caller.actor, caller.token, f"{counted} gemeldet")
    return outcomes
