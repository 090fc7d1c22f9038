"""What the end of a contract means for its customer's address."""

from collections.abc import Mapping
from datetime import date

from contracts.models import Contract
from contracts.operations import guards
from contracts.providers import SupplyDates
from core.models import Actor
from core.streets import place_key
from customers import moves
from customers.addresses import Address
from customers.models import Move

_ADDRESS = ("street", "postcode", "city", "country")


def note_move(
    contract: Contract, *, moves_out: bool, forwarding: Address | None, today: date, actor: Actor
) -> None:
    """Records the move that goes with the contract's end. `moves_out` says that one is known."""
    assert contract.supply_end
    point = contract.supply_point
    house = Address(point.street, point.postcode, point.city)
    moves.record_move(
        contract.customer,
        contract_number=contract.number,
        last_day=contract.supply_end,
        left=house if moves_out and not _stays_in_the_house(contract) else None,
        forwarding=forwarding,
        today=today,
        actor=actor,
    )


def planned_move(contract: Contract) -> dict[str, str]:
    """The move that an earlier end has brought, in the form that `restore_move` takes."""
    planned = Move.objects.filter(contract_number=contract.number)
    return dict(planned.values("left_place", *_ADDRESS).first() or {})


def planned_address(planned: Mapping[str, str]) -> Address | None:
    return Address(*(planned[name] for name in _ADDRESS)) if planned.get("street") else None


def restore_move(contract: Contract, planned: Mapping[str, str], today: date, actor: Actor) -> None:
    if planned and contract.supply_end:
        moves_out, address = bool(planned["left_place"]), planned_address(planned)
        note_move(contract, moves_out=moves_out, forwarding=address, today=today, actor=actor)


def _stays_in_the_house(contract: Contract) -> bool:
    """Whether another of the customer's contracts goes on at the same address."""
    others = contract.customer.contracts.filter(state__in=guards.RUNNING).exclude(
        supply_end__lte=contract.supply_end
    )
    places = others.values_list("supply_point__street", "supply_point__postcode")
    point = contract.supply_point
    return place_key(point.street, point.postcode) in {place_key(*place) for place in places}


def follow_supply_end(contract: Contract, before: SupplyDates, today: date, actor: Actor) -> None:
    """Shifts the move with a corrected last day, and takes it back with the end itself."""
    if before.supply_end in (None, contract.supply_end):
        return
    if contract.supply_end is None:
        moves.take_back_move(contract.customer, contract.number, today=today, actor=actor)
    else:
        moves.shift_move(contract.customer, contract.number, contract.supply_end, today=today)
