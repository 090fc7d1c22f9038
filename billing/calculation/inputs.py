"""What one bill is calculated from. `Sources.inputs` builds it for every caller."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from billing.calculation.charges import Charge
from billing.calculation.neighbours import Invoiced
from contracts.facts import BillingPeriod, ContractFacts
from core.periods import DAY, Period
from meters.consumption import Frozen, Metering
from meters.seasons import Profile
from tariffs.engine.book import PriceBook
from tariffs.engine.rates import VatRates
from tariffs.engine.terms import Component


@dataclass(frozen=True, slots=True)
class Inputs:
    contract: ContractFacts
    period: BillingPeriod
    books: Mapping[int, PriceBook]
    metering: Metering
    vat: VatRates
    profile: Profile
    vat_by_last_day: bool
    early_reading_days: int
    frozen: Frozen
    """The registers on which the neighbouring live invoices end or start."""
    invoiced: tuple[Invoiced, ...]
    """The contract's own live invoices."""
    charges: tuple[Charge, ...] = ()
    preceding: tuple[Invoiced, Profile] | None = None
    """The invoice that ends on the eve, with its contract's profile, unless staff let it stand."""

    @property
    def supplied(self) -> Period | None:
        """The billed days on which heat was supplied; fixed prices can start before them."""
        supplied = self.contract.supplied
        return supplied.overlap(self.period.days) if supplied else None


def has_yearly_prices(contract: ContractFacts, books: Mapping[int, PriceBook]) -> bool:
    """Whether any of its tariffs has rows by use or a cap, which a year's last bill settles."""
    return any(one.is_cap or one.is_by_use for one in _components(contract, books))


def has_minimum_take(contract: ContractFacts, books: Mapping[int, PriceBook]) -> bool:
    return any(one.minimum_kwh or one.minimum_hours for one in _components(contract, books))


def _components(contract: ContractFacts, books: Mapping[int, PriceBook]) -> Iterator[Component]:
    for tariff_id in {row.tariff_id for row in contract.conditions}:
        for version in books[tariff_id].versions:
            yield from version.terms.components


def possible_cuts(
    contracts: Iterable[ContractFacts], books: Iterable[PriceBook], vat: VatRates, hull: Period
) -> set[date]:
    """Every day within `hull` on which a line could start for a reason other than its period.
    Daily readings need to be loaded around these days only."""
    days = vat.changes
    spans = []
    for book in books:
        for version in book.versions:
            days.add(version.valid_from)
            for component in version.terms.components:
                days.update(book.history(version, component).changes(hull))
                spans.append(component.days)
    for contract in contracts:
        days.update(row.valid_from for row in contract.conditions)
        spans += [Period.open_ended(p.valid_from, p.valid_until) for p in contract.agreed_prices]
        spans += filter(None, [contract.supplied])
    days.update(span.first for span in spans)
    days.update(span.last + DAY for span in spans if span.last in hull)
    return {day for day in days if day in hull}
