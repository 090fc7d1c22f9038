"""What one bill is calculated from. `Sources.inputs` builds it for every caller."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from billing.calculation.charges import Charge
from contracts.facts import BillingPeriod, ContractFacts
from core.periods import DAY, Period
from meters.consumption import Frozen, Metering
from meters.seasons import Profile
from tariffs.engine.book import PriceBook
from tariffs.engine.rates import Rates


@dataclass(frozen=True, slots=True)
class Inputs:
    contract: ContractFacts
    period: BillingPeriod
    books: Mapping[int, PriceBook]
    metering: Metering
    vat: Rates
    profile: Profile
    vat_by_last_day: bool
    early_reading_days: int
    frozen: Frozen
    """The registers on which the neighbouring live invoices end or start."""
    charges: tuple[Charge, ...] = ()

    @property
    def supplied(self) -> Period | None:
        """The billed days on which heat was supplied; fixed prices can start before them."""
        supplied = self.contract.supplied
        return supplied.overlap(self.period.days) if supplied else None


def possible_cuts(
    contracts: Iterable[ContractFacts], books: Iterable[PriceBook], vat: Rates, hull: Period
) -> set[date]:
    """Every day within `hull` on which a line could start for a reason other than its period.
    Daily readings need to be loaded around these days only."""
    days = {day for day, _ in vat.rows}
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
