"""What higher apps add to a contract's text and annexes. Their wiring registers the functions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from contracts.models import Contract
from core.money import ZERO, vat_on
from core.registry import Hooks
from networks.models import Network, Supplier


@dataclass(frozen=True, slots=True)
class CostLine:
    label: str
    basis: str
    """The kind of cost, with its section of the ordinance."""
    working: str
    net: Decimal
    component: str
    base_symbol: str
    """What the tariff's formula calls the amount, if an index adjusts it."""


@dataclass(frozen=True, slots=True)
class ConnectionCosts:
    offer: str
    lines: tuple[CostLine, ...]
    vat_rate: Decimal

    @property
    def net(self) -> Decimal:
        return sum((line.net for line in self.lines), ZERO)

    @property
    def vat(self) -> Decimal:
        return vat_on(self.net, self.vat_rate)

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    @property
    def is_indexed(self) -> bool:
        return any(line.base_symbol for line in self.lines)


@dataclass(frozen=True, slots=True)
class Design:
    flow: Decimal | None = None
    """In m³/h."""
    figures: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, slots=True)
class Fee:
    label: str
    amount: Decimal
    remark: str
    for_consumers: bool | None = None
    """None where every customer pays it."""


connection_costs: Hooks[Callable[[Contract], ConnectionCosts | None]] = Hooks()
"""What was offered for the connection that the contract was drafted for."""

designs: Hooks[Callable[[Contract], Design]] = Hooks()

fees: Hooks[Callable[[Network], Iterable[Fee]]] = Hooks()
"""Flat charges that no tariff holds."""

annexes: Hooks[Callable[[Contract, str], str | None]] = Hooks()
"""The safe HTML of an annex of that TemplateAnnex.Kind, if the app makes it."""

index_sources: Hooks[Callable[[Supplier], Mapping[str, str]]] = Hooks()
"""By code: the sources that a supplier has named for series that cite none."""


def connection_costs_of(contract: Contract) -> ConnectionCosts | None:
    return next(filter(None, (find(contract) for find in connection_costs)), None)


def design_of(contract: Contract) -> Design:
    return next((find(contract) for find in designs), Design())


def fees_of(network: Network) -> list[Fee]:
    return [fee for find in fees for fee in find(network) if fee.amount]
