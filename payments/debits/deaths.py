"""What return code MD07, "the account holder has died", says about the customer."""

from collections.abc import Sequence
from datetime import date

from core import german
from core.models import Actor
from customers.estates import record_death, remove_estate
from customers.models import Estate
from payments.debits.models import DebitItem
from payments.formats.text import words

_DECEASED = "MD07"
_NO_NAMES = frozenset({"DR", "PROF", "HERR", "FRAU", "FAMILIE", "EHELEUTE", "UND", "ODER"})


def note_deaths(items: Sequence[DebitItem], *, today: date, actor: Actor) -> None:
    """Records the customer's death, unless the account is plainly somebody else's."""
    for item in items:
        if item.return_code != _DECEASED:
            continue
        customer = item.contract.customer
        known = customer.estates.filter(kind=Estate.Kind.DEATH).exists()
        if not (known or customer.erased_on) and may_be_one(item.mandate.holder, customer.name):
            record_death(customer, source=_source(item), today=today, actor=actor)


def forget_death(item: DebitItem, *, today: date, actor: Actor) -> None:
    """Takes back the death that only this return has reported, before the return itself goes."""
    if item.return_code == _DECEASED:
        reported = item.contract.customer.estates.filter(reference=_source(item), name="", day=None)
        for estate in reported:
            remove_estate(estate, reason="Rückgabe aufgehoben", today=today, actor=actor)


def may_be_one(holder: str, customer: str) -> bool:
    """Whether one name is contained in the other, in any order and without titles or initials."""
    first, second = (
        {word for word in words(name) if len(word) > 1} - _NO_NAMES for name in (holder, customer)
    )
    return first <= second or second <= first


def _source(item: DebitItem) -> str:
    assert item.returned_on
    return f"Rücklastschrift vom {german.day(item.returned_on)}: Der Kontoinhaber ist verstorben"
