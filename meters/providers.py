"""What this app needs to know about contracts and invoices. Higher apps supply it at start-up."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from core.display import phone_link
from core.periods import Period
from core.registry import Hooks
from meters.models import Installation


@dataclass(frozen=True, slots=True)
class Supply:
    """A contract's days at a supply point, for as long as its conditions stay the same."""

    days: Period
    since: date
    """When this customer's supply began."""
    capacity_kw: Decimal | None = None
    profile_id: int | None = None
    last_year_kwh: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Billed:
    """A live invoice."""

    number: str
    days: Period
    url: str
    issued_at: datetime


@dataclass(frozen=True, slots=True)
class Contact:
    """Whom a meter reader asks for."""

    name: str
    phone: str

    @property
    def dial(self) -> str:
        return phone_link(self.phone)


contact_sources: Hooks[Callable[[Collection[int], date], dict[int, Contact]]] = Hooks()
supply_sources: Hooks[Callable[[Collection[int]], dict[int, list[Supply]]]] = Hooks()
invoice_sources: Hooks[Callable[[int, Period], list[Billed]]] = Hooks()


def supplies(supply_point_ids: Collection[int]) -> dict[int, list[Supply]]:
    return {
        pk: found for source in supply_sources for pk, found in source(supply_point_ids).items()
    }


def contacts(supply_point_ids: Collection[int], day: date) -> dict[int, Contact]:
    """The customer of that day at each supply point that has one."""
    found = (source(supply_point_ids, day) for source in contact_sources)
    return {pk: contact for some in found for pk, contact in some.items()}


def supply_on(candidates: Sequence[Supply], day: date) -> Supply | None:
    return next((supply for supply in candidates if day in supply.days), None)


def invoices(supply_point_id: int, days: Period) -> list[Billed]:
    """The live invoices of a supply point that cover any of `days`, and those of the supply
    points at which its meters are deducted."""
    sub_meters = Installation.objects.filter(supply_point=supply_point_id).exclude(
        deducted_from=None
    )
    places = dict.fromkeys([supply_point_id, *sub_meters.values_list("deducted_from", flat=True)])
    return [billed for pk in places for source in invoice_sources for billed in source(pk, days)]
