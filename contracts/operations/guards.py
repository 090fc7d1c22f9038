"""The checks that operations share: the lock, the steps between states, billed days, overlaps."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q

from contracts import providers
from contracts.models import Contract, Takeover
from contracts.occupancy import Occupancy, overlaps
from contracts.terms import Terms
from core import german
from core.errors import Refused
from networks.models import SupplyPoint

State = Contract.State

TRANSITIONS: Mapping[str, frozenset[str]] = {
    State.DRAFT: frozenset({State.SENT, State.SIGNED}),
    State.SENT: frozenset({State.DRAFT, State.SIGNED}),
    State.SIGNED: frozenset({State.IN_SUPPLY, State.TERMINATED, State.WITHDRAWN}),
    State.IN_SUPPLY: frozenset({State.TERMINATED, State.WITHDRAWN}),
    State.TERMINATED: frozenset({State.ENDED, State.WITHDRAWN}),
    State.ENDED: frozenset({State.TERMINATED}),
    State.WITHDRAWN: frozenset(),
    State.VOID: frozenset(),
}
UNSIGNED = (State.DRAFT, State.SENT)
RUNNING = (State.SIGNED, State.IN_SUPPLY, State.TERMINATED)
CONCLUDED = (*RUNNING, State.ENDED)

_LIMITS = {
    "capacity_kw": ("Die Leistung", 0, 1_000_000, "kW"),
    "hot_water_kw": ("Die Warmwasserleistung", 0, 1_000_000, "kW"),
    "return_temperature": ("Die Rücklauftemperatur", 5, 120, "°C"),
    "heated_area": ("Die Fläche", 0, 10_000_000, "m²"),
    "dwellings": ("Die Zahl der Wohneinheiten", 0, 100_000, "WE"),
    "flow": ("Der Volumenstrom", 10, 100_000_000, "l/h"),
}


class ImpossibleStep(Refused):
    pass


class ImpossibleDate(Refused):
    pass


class AlreadyBilled(Refused):
    pass


class Overlap(Refused):
    pass


def lock_supply_points(ids: Iterable[int]) -> dict[int, int]:
    """Supply points are locked before contracts, in the order of their keys. Gives the networks."""
    rows = SupplyPoint.objects.filter(pk__in=set(ids)).order_by("pk")
    return dict(rows.select_for_update(no_key=True).values_list("pk", "network_id"))


def lock(contract: Contract, *states: str) -> None:
    """Locks the contract, reads it afresh, and refuses it in any other state than those given."""
    lock_supply_points([contract.supply_point_id])
    try:
        contract.refresh_from_db(from_queryset=Contract.objects.select_for_update(no_key=True))
    except Contract.DoesNotExist:
        raise ImpossibleStep(f"Der {contract} wurde inzwischen verworfen.") from None
    if states and contract.state not in states:
        allowed = german.listed((f"„{State(state).label}“" for state in states), "oder")
        raise ImpossibleStep(
            f"Der {contract} hat den Status „{contract.get_state_display()}“. Dieser Schritt geht "
            f"nur im Status {allowed}."
        )


def move(contract: Contract, state: Contract.State) -> None:
    if state != contract.state and state not in TRANSITIONS[contract.state]:
        raise ImpossibleStep(
            f"Der {contract} kann nicht von „{contract.get_state_display()}“ nach "
            f"„{state.label}“ wechseln."
        )
    contract.state = state


def state_by_dates(
    supply_start: date | None, supply_end: date | None, today: date
) -> Contract.State:
    """Of a concluded contract."""
    if supply_end is None:
        return State.IN_SUPPLY if supply_start else State.SIGNED
    return State.ENDED if supply_end < today else State.TERMINATED


def require_past(day: date, today: date, *, field: str) -> None:
    if day > today:
        raise ImpossibleDate(
            f"Der {german.day(day)} liegt in der Zukunft. Bitte erfassen Sie das erst, wenn es "
            "geschehen ist.",
            field=field,
        )


def require_during(contract: Contract, day: date, *, field: str) -> None:
    """From the conclusion, or an earlier start, to the end of supply."""
    begun = [first for first in (contract.signed_on, contract.fixed_prices_from) if first]
    if begun and day < min(begun):
        raise ImpossibleDate(
            f"Der {german.day(day)} liegt vor dem Beginn des Vertrags am {german.day(min(begun))}.",
            field=field,
        )
    if contract.supply_end and day > contract.supply_end:
        raise ImpossibleDate(
            f"Der {german.day(day)} liegt nach dem Lieferende am "
            f"{german.day(contract.supply_end)}.",
            field=field,
        )


def require_uninvoiced(contract: Contract, first_day: date, *, field: str | None = None) -> None:
    """Refuses a change to `first_day` and later if a live invoice covers any of those days."""
    if numbers := [n for find in providers.invoices_from for n in find(contract.pk, first_day)]:
        invoices = "die Rechnung" if len(numbers) == 1 else "die Rechnungen"
        raise AlreadyBilled(
            "Die Änderung betrifft Tage, die schon abgerechnet sind. Stornieren Sie zuerst "
            f"{invoices} {german.listed(numbers)}, oder wählen Sie einen späteren Tag.",
            field=field,
        )


def require_unbilled(contract: Contract, first_day: date, *, field: str | None = None) -> None:
    """As `require_uninvoiced`, and the days that the previous system billed count too."""
    require_uninvoiced(contract, first_day, field=field)
    require_after_takeover(contract, first_day, field=field)


def require_after_takeover(contract: Contract, first_day: date, *, field: str | None) -> None:
    takeover = Takeover.objects.filter(contract=contract, billed_until__gte=first_day).first()
    if takeover and takeover.billed_until:
        raise AlreadyBilled(
            f"Der {contract} wurde im Altsystem bis zum {german.day(takeover.billed_until)} "
            "abgerechnet. Eine Änderung kann erst danach wirken.",
            field=field,
        )


def occupancies(
    supply_point_ids: Collection[int], *, without: int | None = None
) -> list[Occupancy]:
    """A signed contract holds its supply point from the agreed start, before any heat flows."""
    rows = Contract.objects.filter(
        Q(fixed_prices_from__isnull=False) | Q(state__in=RUNNING),
        supply_point__in=supply_point_ids,
    ).exclude(pk=without or 0)
    values = rows.values_list(
        "supply_point", "number", "fixed_prices_from", "agreed_start", "supply_end"
    )
    return [
        Occupancy(place, number, first, last)
        for place, number, owed_from, agreed, last in values
        if (first := owed_from or agreed) and first <= (last or date.max)
    ]


def require_free(contract: Contract, *, field: str | None = None) -> None:
    first, last = contract.fixed_prices_from or contract.agreed_start, contract.supply_end
    if first is None or first > (last or date.max):
        return
    others = occupancies([contract.supply_point_id], without=contract.pk)
    own = Occupancy(contract.supply_point_id, contract.number, first, last)
    if message := overlaps([*others, own]).get(contract.number):
        raise Overlap(message, field=field)


def require_term_to_end(terms: Terms, end: date | None, *, field: str = "first_term_end") -> None:
    if terms.open_ended and end:
        raise ImpossibleDate("Ein unbefristeter Vertrag hat kein Ende der Laufzeit.", field=field)


def check_figures(values: Mapping[str, Any]) -> None:
    for name, (label, lowest, highest, unit) in _LIMITS.items():
        value: Decimal | None = values.get(name)
        if value is not None and not lowest <= value <= highest:
            raise Refused(
                f"{label} muss zwischen {lowest} und {german.number(highest)} {unit} liegen.",
                field=name,
            )
    if values.get("billing_months", 12) not in (1, 3, 6, 12):
        raise Refused("Abgerechnet wird alle 1, 3, 6 oder 12 Monate.", field="billing_months")
    if not 1 <= values.get("billing_start_month", 1) <= 12:
        raise Refused("Der Monat muss zwischen 1 und 12 liegen.", field="billing_start_month")


def check_dates(
    *,
    supply_start: date | None,
    supply_end: date | None = None,
    fixed_prices_from: date | None = None,
    first_term_end: date | None = None,
) -> None:
    if supply_start is None:
        return
    start = german.day(supply_start)
    if supply_end and supply_end < supply_start:
        raise ImpossibleDate(
            f"Das Lieferende am {german.day(supply_end)} liegt vor dem Lieferbeginn am {start}.",
            field="supply_end",
        )
    if first_term_end and first_term_end < supply_start:
        raise ImpossibleDate(
            f"Das Ende der ersten Laufzeit am {german.day(first_term_end)} liegt vor dem "
            f"Lieferbeginn am {start}.",
            field="first_term_end",
        )
    if fixed_prices_from and fixed_prices_from > supply_start:
        raise ImpossibleDate(
            f"Die festen Preise beginnen spätestens mit der Lieferung am {start}.",
            field="fixed_prices_from",
        )
