"""A sale or a move: from the last day on, post goes to the new address, or waits for one."""

from dataclasses import asdict
from datetime import date

from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.streets import place_key
from customers.addresses import Address
from customers.models import Customer, Estate, Move
from customers.operations import check_address, lock_customer, save_with_history
from customers.post import review_post

_NO_INVOICE_ADDRESS = {
    **dict.fromkeys(("invoice_name", "invoice_street", "invoice_postcode", "invoice_city"), ""),
    "invoice_country": "DE",
}


@transaction.atomic
def record_move(
    customer: Customer,
    *,
    contract_number: str,
    last_day: date,
    left: Address | None,
    forwarding: Address | None,
    today: date,
    actor: Actor,
) -> None:
    """`left` is the house that the customer leaves, if that is known."""
    left_place = place_key(left.street, left.postcode) if left else ""
    if forwarding:
        _check(forwarding, left_place)
    elif left is None:
        return
    lock_customer(customer)
    earlier = Move.objects.filter(contract_number=contract_number, applied_on=None).first()
    forwarding = forwarding or (earlier.address if earlier else None)
    Move.objects.filter(contract_number=contract_number).delete()
    move = Move.objects.create(
        customer=customer,
        contract_number=contract_number,
        last_day=last_day,
        left_place=left_place,
        **(asdict(forwarding) if forwarding else {}),
    )
    if last_day <= today:
        _apply(move, customer, today, actor)
    elif forwarding:
        audit.record(actor, customer, f"Anschrift ab dem {german.day(last_day)}: {forwarding}")


@transaction.atomic
def shift_move(customer: Customer, contract_number: str, last_day: date, *, today: date) -> None:
    """Follows a corrected end of supply, also back into the future."""
    if move := Move.objects.filter(contract_number=contract_number).first():
        lock_customer(customer)
        if move.applied_on and last_day > today:
            _undo(move, customer, today, None)
        move.last_day = last_day
        move.save()
        apply_due_moves(today, customer)


@transaction.atomic
def take_back_move(customer: Customer, contract_number: str, *, today: date, actor: Actor) -> None:
    if move := Move.objects.filter(contract_number=contract_number).first():
        lock_customer(customer)
        if move.applied_on:
            _undo(move, customer, today, actor)
        move.delete()


def apply_due_moves(today: date, customer: Customer | None = None) -> None:
    """Changes the addresses of those whose last day has come: of one customer, or of all."""
    due = Move.objects.filter(applied_on=None, last_day__lte=today)
    for move in due.filter(customer=customer) if customer else due:
        with transaction.atomic():
            mover = customer or move.customer
            lock_customer(mover)
            if current := due.filter(pk=move.pk).first():
                _apply(current, mover, today, None)


@transaction.atomic
def settle_address(
    customer: Customer, forwarding: Address | None, *, today: date, actor: Actor
) -> None:
    """Gives the new address or, with None, says that the present one stays right.

    It answers the question about a house that was left, or else corrects the next move.
    """
    lock_customer(customer)
    ahead = None if customer.left_place else customer.moves.filter(applied_on=None).first()
    if not (ahead or customer.left_place):
        raise Refused("Für diesen Kunden ist kein Umzug offen. Ändern Sie seine Anschrift direkt.")
    if forwarding:
        _check(forwarding, ahead.left_place if ahead else customer.left_place)
    if ahead is None:
        customer.left_place = ""
        if forwarding:
            _set(customer, _values(customer, forwarding))
        save_with_history(customer, actor)
        review_post(customer, today=today)
    elif forwarding:
        Move.objects.filter(pk=ahead.pk).update(**asdict(forwarding))
        apply_due_moves(today, customer)
    else:
        ahead.delete()
    answer = f"Neue Anschrift: {forwarding}" if forwarding else "Die Anschrift gilt weiter"
    audit.record(actor, customer, answer)


def _check(forwarding: Address, left_place: str) -> None:
    check_address(forwarding, prefix="forwarding_")
    if place_key(forwarding.street, forwarding.postcode) == left_place:
        raise Refused(
            "Das ist die Anschrift des Hauses, das der Kunde verlässt.", field="forwarding_street"
        )


def _resident(customer: Customer) -> Customer | Estate:
    """Whose address a move changes: after a death, it is the heirs who sell the house."""
    estate = customer.estate
    return estate if estate and estate.is_death and estate.name else customer


def _values(customer: Customer, address: Address) -> dict[str, str]:
    return asdict(address) | (_NO_INVOICE_ADDRESS if _resident(customer) is customer else {})


def _set(customer: Customer, values: dict[str, str]) -> None:
    resident = _resident(customer)
    for name, value in values.items():
        setattr(resident, name, value)
    if resident is not customer:
        resident.save()


def _apply(move: Move, customer: Customer, today: date, actor: Actor) -> None:
    post = customer.recipient()
    if customer.erased_on:
        pass
    elif move.address:
        values = _values(customer, move.address)
        move.previous = {name: getattr(_resident(customer), name) for name in values}
        _set(customer, values)
        save_with_history(customer, actor)
    elif move.left_place == place_key(post.street, post.postcode):
        customer.left_place = move.left_place
        Customer.objects.filter(pk=customer.pk).update(left_place=move.left_place)
        audit.record(actor, customer, "Ausgezogen: Briefe warten auf die neue Anschrift")
    move.applied_on = today
    move.save()
    review_post(customer, today=today)


def _undo(move: Move, customer: Customer, today: date, actor: Actor) -> None:
    """An address that somebody has changed since stays as it is."""
    resident = _resident(customer)
    if move.address and (resident.street, resident.postcode) == (move.street, move.postcode):
        known = {name: old for name, old in move.previous.items() if hasattr(resident, name)}
        _set(customer, known)
    if customer.left_place == move.left_place:
        customer.left_place = ""
    save_with_history(customer, actor)
    move.applied_on, move.previous = None, {}
    review_post(customer, today=today)
