"""Everything that a chunk of bills is made from, in a number of queries that does not grow."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from billing import codec
from billing.calculation import neighbours, schedule
from billing.calculation.charges import Charge
from billing.calculation.inputs import Inputs, has_yearly_prices, possible_cuts
from billing.calculation.neighbours import Invoiced
from billing.content import Reference
from billing.invoices.models import Invoice
from billing.one_offs.models import OneOffLine
from contracts.facts import BillingPeriod, ContractFacts
from contracts.models import Contract
from contracts.queries import load_facts
from core.periods import DAY, Period, months_later
from meters.consumption import Metering
from meters.loading import load_meters, load_profiles
from meters.seasons import Profile
from networks.models import Network
from tariffs.engine.book import PriceBook
from tariffs.engine.rates import VatRates
from tariffs.queries import load_books
from tariffs.reference.queries import vat_rates

Selection = Callable[[ContractFacts], Sequence[BillingPeriod]]
"""The periods of a contract that are asked for, billed or not."""


@dataclass(frozen=True, slots=True)
class Cancelled:
    id: int
    days: Period
    reference: Reference


@dataclass(frozen=True, slots=True)
class Draft:
    id: int
    days: Period


@dataclass(slots=True)
class History:
    """The invoices for supply that exist already."""

    live: defaultdict[int, list[Invoiced]]
    """By supply point, since a bill starts where the previous customer's ended."""
    cancelled: defaultdict[int, list[Cancelled]]
    drafts: defaultdict[int, list[Draft]]
    open_to_doubt: dict[str, int | None] = field(default_factory=dict)
    """The live invoices' seasonal profiles by number, but for those that staff have let stand."""

    def own(self, contract: ContractFacts) -> list[Invoiced]:
        at_point = self.live[contract.supply_point_id]
        return [invoice for invoice in at_point if invoice.contract_id == contract.id]


@dataclass(frozen=True, slots=True)
class Chunk:
    facts: dict[int, ContractFacts]
    asked: dict[int, Sequence[BillingPeriod]]
    unbilled: list[tuple[ContractFacts, BillingPeriod]]
    """Oldest first."""
    history: History


@dataclass(frozen=True, slots=True)
class Sources:
    contracts: dict[int, Contract]
    networks: dict[int, Network]
    books: dict[int, PriceBook]
    metering: dict[int, Metering]
    profiles: dict[int | None, Profile]
    vat: VatRates
    charges: dict[int, tuple[Charge, ...]]
    history: History

    def inputs(
        self, contract: ContractFacts, period: BillingPeriod, charges: tuple[Charge, ...] = ()
    ) -> Inputs:
        """What a bill, or a projection of one, is calculated from."""
        network = self.networks[contract.network_id]
        return Inputs(
            contract=contract,
            period=period,
            books=self.books,
            metering=self.metering[contract.supply_point_id],
            vat=self.vat,
            profile=self.profiles[contract.seasonal_profile_id],
            vat_by_last_day=network.supplier.vat_by_last_day,
            early_reading_days=network.early_reading_days,
            frozen=neighbours.frozen_registers(self.history.live[contract.supply_point_id]),
            invoiced=tuple(self.history.own(contract)),
            charges=charges,
            preceding=self._preceding(contract, period.days),
        )

    def _preceding(self, contract: ContractFacts, days: Period) -> tuple[Invoiced, Profile] | None:
        undecided = self.history.open_to_doubt
        for invoice in self.history.live[contract.supply_point_id]:
            if invoice.days.last + DAY == days.first and invoice.number in undecided:
                return invoice, self.profiles[undecided[invoice.number]]
        return None


def load_chunk(contract_ids: Collection[int], select: Selection, as_of: date = date.max) -> Chunk:
    """Invoices and cancellations dated after `as_of` do not count."""
    facts = load_facts(contract_ids)
    asked = {pk: periods for pk, contract in facts.items() if (periods := select(contract))}
    history = _load_history({facts[pk].supply_point_id for pk in asked}, as_of)
    unbilled = [
        (facts[pk], period)
        for pk, periods in asked.items()
        for period in schedule.unbilled(
            facts[pk], periods, (invoice.days for invoice in history.own(facts[pk]))
        )
    ]
    unbilled.sort(key=lambda pair: (pair[1].days.first, pair[0].id))
    return Chunk(facts, asked, unbilled, history)


def load_sources(
    unbilled: Sequence[tuple[ContractFacts, BillingPeriod]], history: History | None = None
) -> Sources:
    """`history` is the chunk's, where the periods come from one."""
    facts = {contract.id: contract for contract, _ in unbilled}
    history = history or _load_history({one.supply_point_id for one in facts.values()}, date.max)
    books = load_books({row.tariff_id for one in facts.values() for row in one.conditions})
    vat = vat_rates()
    interim = [
        (one, p) for one, p in unbilled if p.days != p.year and has_yearly_prices(one, books)
    ]
    _add_registers(history, unbilled)
    same_year = _add_lines(history, interim)
    hull = Period(
        min(period.year.first for _, period in unbilled),
        max(days.last for days in (*same_year, *(period.days for _, period in unbilled))),
    )
    starts = possible_cuts(facts.values(), books.values(), vat, hull)
    starts.update(day for pair in unbilled for day in _edges(*pair))
    starts.update(day for days in same_year for day in (days.first, days.last + DAY))
    contracts = Contract.objects.filter(pk__in=facts).select_related("customer", "supply_point")
    networks = Network.objects.filter(pk__in={one.network_id for one in facts.values()})
    return Sources(
        contracts={contract.pk: contract for contract in contracts.order_by()},
        networks={network.pk: network for network in networks.select_related("supplier")},
        books=books,
        metering=load_meters({one.supply_point_id for one in facts.values()}, hull, starts),
        profiles=load_profiles(),
        vat=vat,
        charges=_open_charges(facts),
        history=history,
    )


def _edges(contract: ContractFacts, period: BillingPeriod) -> tuple[date, ...]:
    """The days before which a register is needed; the last is where a minimum take counts from."""
    year_start = max(period.year.first, schedule.first_billable_day(contract) or date.min)
    return period.days.first, period.days.last + DAY, year_start


def _load_history(supply_point_ids: Collection[int], as_of: date) -> History:
    history = History(defaultdict(list), defaultdict(list), defaultdict(list))
    invoices = Invoice.objects.for_supply().filter(contract__supply_point_id__in=supply_point_ids)
    rows = invoices.order_by("pk").values_list(
        "pk", "contract_id", "contract__supply_point_id", "number", "date",
        "first_day", "last_day", "kwh", "gross", "cancellation__date",
        "contract__seasonal_profile_id", "outdated__dismissed_at",
    )  # fmt: skip
    for row in rows:
        pk, contract_id, point_id, number, day, first, last, kwh, gross = row[:9]
        cancellation, profile_id, dismissed = row[9:]
        assert first and last
        days = Period(first, last)
        if number is None:
            history.drafts[contract_id].append(Draft(pk, days))
        elif day > as_of:
            continue
        elif cancellation and cancellation <= as_of:
            history.cancelled[contract_id].append(Cancelled(pk, days, Reference(number, day)))
        else:
            history.live[point_id].append(Invoiced(contract_id, number, days, kwh, gross))
            if not dismissed:
                history.open_to_doubt[number] = profile_id
    return history


def _add_registers(
    history: History, unbilled: Iterable[tuple[ContractFacts, BillingPeriod]]
) -> None:
    """Reads the invoices that touch a period to be billed, and the contract's own that lie within
    the twelve months up to its end where it is billed by the year."""
    touching = {}
    for contract, period in unbilled:
        edges, at_point = _edges(contract, period), history.live[contract.supply_point_id]
        is_yearly = contract.conditions_on(period.days.last + DAY).billing_months == 12
        year = Period(months_later(period.days.last + DAY, -12), period.days.last)
        for index, invoice in enumerate(at_point):
            recent = is_yearly and invoice.contract_id == contract.id and invoice.days.first in year
            if recent or invoice.days.last + DAY in edges or invoice.days.first in edges:
                touching[invoice.number] = (at_point, index)
    rows = Invoice.objects.filter(number__in=touching).order_by().values_list("number", "stored")
    for number, stored in rows:
        at_point, index = touching[number or ""]
        at_point[index] = replace(at_point[index], meters=codec.decode_meters(stored))


def _add_lines(
    history: History, interim: Iterable[tuple[ContractFacts, BillingPeriod]]
) -> set[Period]:
    """Reads the contract's invoices of each period's billing year and of the year before.

    Returns the days of those in the same year.
    """
    wanted, same_year = {}, set()
    for contract, period in interim:
        years = Period(months_later(period.year.first, -12), period.year.last)
        at_point = history.live[contract.supply_point_id]
        for index, invoice in enumerate(at_point):
            if invoice.contract_id == contract.id and invoice.days.overlap(years):
                wanted[invoice.number] = (at_point, index)
                same_year |= {invoice.days} if invoice.days.overlap(period.year) else set()
    rows = Invoice.objects.filter(number__in=wanted).order_by().values_list("number", "stored")
    for number, stored in rows:
        at_point, index = wanted[number or ""]
        meters, lines = codec.decode_meters(stored), codec.decode_lines(stored)
        at_point[index] = replace(at_point[index], meters=meters, lines=lines)
    return same_year


def _open_charges(contract_ids: Collection[int]) -> dict[int, tuple[Charge, ...]]:
    charges: dict[int, tuple[Charge, ...]] = {}
    for line in OneOffLine.objects.filter(contract_id__in=contract_ids, invoice__isnull=True):
        charge = replace(line.charge, service_date=line.service_date)
        charges[line.contract_id] = (*charges.get(line.contract_id, ()), charge)
    return charges
