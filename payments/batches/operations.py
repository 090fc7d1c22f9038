from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.account import ledger
from core import audit, documents, german, numbering
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from core.workdays import TARGET, is_working_day, working_day_from
from customers.mandates.identifiers import EEA, BadIdentifier, checked_iban
from customers.models import Customer
from networks.models import Supplier
from payments.batches import references
from payments.batches.models import Batch, Item
from payments.formats import pain

_SERIES = "payments.batch"
_FURTHEST = timedelta(days=15)
"""German banks need not accept a file earlier than that before its day."""

_B = TypeVar("_B", bound=Batch)


class BatchClosed(Refused):
    def __init__(self, batch: Batch) -> None:
        super().__init__(f"Der {batch} ist schon {batch.get_state_display().lower()}.")


class NothingByHand(Refused):
    def __init__(self, batch: Batch) -> None:
        super().__init__(
            f"Im {batch} ist nichts von Hand gebucht. Hat ein Kontoauszug ihn gebucht, heben Sie "
            "die Zuordnung des Bankumsatzes auf."
        )


def settled_by_hand(batch: Any) -> QuerySet[Any]:
    """The items of a debit or refund batch that count as executed on a clerk's word alone."""
    items: QuerySet[Any] = batch.items.filter(state=Item.State.SETTLED)
    return items.exclude(assignments__isnull=False)


def take_turn() -> None:
    """Whatever changes batches or bank lines queues here, before it locks any contract."""
    numbering.take(_SERIES, 0)


def lock_contracts(contract_ids: Iterable[int]) -> None:
    """All at once and ascending, since later steps come to them in any order."""
    for chunk in chunks(sorted(set(contract_ids))):
        ledger.lock(chunk)


def next_reference(prefix: str, today: date) -> str:
    return references.batch_reference(prefix, today, numbering.take(_SERIES)[0])


def still_open(batch: _B) -> _B:
    take_turn()
    batch.refresh_from_db()
    if batch.state != Batch.State.OPEN:
        raise BatchClosed(batch)
    return batch


def latest_day(today: date) -> date:
    return today + _FURTHEST


def check_day(day: date, *, earliest: date, today: date | None = None) -> None:
    if day < earliest:
        cause = f"Der früheste mögliche Tag ist der {german.day(earliest)}."
    elif day > latest_day(today or earliest):
        cause = (
            f"Banken müssen eine Datei höchstens {_FURTHEST.days} Tage im Voraus annehmen. Diesen "
            f"Lauf können Sie ab dem {german.day(day - _FURTHEST)} erstellen."
        )
    elif not is_working_day(day, TARGET):
        following = german.day(working_day_from(day, TARGET))
        cause = f"Der {german.day(day)} ist kein Bankarbeitstag. Der nächste ist der {following}."
    else:
        return
    raise Refused(cause, field="day")


def check_account(supplier: Supplier) -> None:
    try:
        checked_iban(supplier.iban)
    except BadIdentifier as fault:
        cause = fault.message if supplier.iban else "Die IBAN fehlt."
        raise Refused(f"Bitte prüfen Sie das Konto von {supplier.name}. {cause}") from None


def order_for(batch: Batch) -> pain.Order:
    supplier = batch.supplier
    address = pain.Address(supplier.street, supplier.postcode, supplier.city, "DE")
    owner = pain.Party(supplier.name, supplier.iban, supplier.bic, address)
    return pain.Order(batch.reference, timezone.localtime(), batch.day, owner)


def party_for(holder: str, iban: str, bic: str, customer_id: int) -> pain.Party:
    """Only an account outside the EEA needs an address (Regulation (EU) 2023/1113, Art. 5)."""
    if iban[:2] in EEA:
        return pain.Party(holder, iban, bic)
    customer = Customer.objects.get(pk=customer_id)
    address = pain.Address(customer.street, customer.postcode, customer.city, customer.country)
    return pain.Party(holder, iban, bic, address)


def attach_file(batch: Batch, content: bytes, actor: Actor) -> None:
    batch.file = documents.store(
        batch,
        content=content,
        filename=f"{batch.reference}.xml",
        title=str(batch),
        kind="sepa",
        actor=actor,
    )
    batch.save(update_fields=["file"])
    items = german.counted(batch.count, "Posten", "Posten")
    audit.record(actor, batch, f"Erstellt: {items} über {german.euro(batch.total)}")


@transaction.atomic
def mark_submitted(batch: Batch, *, today: date, actor: Actor) -> None:
    still_open(batch).submitted_on = today
    batch.save(update_fields=["submitted_on"])
    audit.record(actor, batch, "Bei der Bank eingereicht")
