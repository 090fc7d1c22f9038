"""The figures of the monthly consumption information (FFVAV § 4 (4)). Reads only."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.db.models import Exists, OuterRef, QuerySet

from billing.calculation import schedule
from billing.calculation.projection import project
from billing.disclosures.facts import Benchmark, type_key
from billing.disclosures.gather import load_networks
from billing.invoices.loading import load_sources
from contracts.facts import BillingPeriod, ContractFacts
from contracts.models import Contract
from contracts.queries import billable, load_facts
from core.chunks import chunks
from core.money import rounded
from core.periods import DAY, Period, months_later
from meters import queries
from meters.consumption import Metering, Unmeasured, measure
from meters.loading import load_meters, load_profiles
from meters.registers import ESTIMATED
from meters.seasons import Profile
from networks.models import Network
from workflows.metering.models import UsageNotice

_NEAR = timedelta(days=16)
"""With no reading this near to its ends, a month would show the weights and not the customer."""
_LEAST_PEERS = 3
"""Fewer would give a neighbour's use away."""


def entitled(month: Period) -> QuerySet[Contract]:
    """In supply that month, with heat meters that are all remote-readable."""
    meters = queries.installed_during(month).filter(supply_point=OuterRef("supply_point"))
    meters = meters.filter(queries.measures_heat())
    return billable(month).filter(
        Exists(meters),
        ~Exists(meters.filter(meter__remote_readable=False)),
        supply_start__lte=month.last,
    )


def waiting(month: Period, today: date) -> QuerySet[Contract]:
    """A month before last is owed only if it fell due here, and not in a previous system."""
    given = UsageNotice.objects.filter(contract=OuterRef("pk"), month=month.first)
    contracts = entitled(month).filter(~Exists(given))
    overdue_from = months_later(month.first, 2)
    if today < overdue_from:
        return contracts
    known = Network.history.filter(history_date__date__lt=overdue_from).values("id")
    contracts = contracts.filter(supply_point__network__in=known)
    return contracts.exclude(takeover__billed_until__gte=month.last)


def compose(network: Network, month: Period, today: date) -> Iterator[list[UsageNotice]]:
    """Unsaved notices in chunks, for the waiting contracts whose month has been measured."""
    contracts = waiting(month, today).filter(supply_point__network=network).order_by("pk")
    if not (keys := list(contracts.values_list("pk", flat=True))):
        return
    profiles = load_profiles()
    notices = [
        notice
        for ids in chunks(keys)
        for notice in _measured(load_facts(ids).values(), month, profiles)
    ]
    if not notices:
        return
    averages = _Averages(network, month, notices)
    for chunk in chunks(notices):
        facts = load_facts(notice.contract_id for notice in chunk)
        so_far = {n.contract_id: _so_far(facts[n.contract_id], n.last_day) for n in chunk}
        sources = load_sources([(facts[pk], period) for pk, period in so_far.items()])
        for notice in chunk:
            contract, period = facts[notice.contract_id], so_far[notice.contract_id]
            notice.contract = sources.contracts[contract.id]
            notice.cost_since = period.days.first
            notice.cost = project(sources.inputs(contract, period)).gross
            averages.add_to(notice, profiles[contract.seasonal_profile_id])
        yield chunk


def _measured(
    contracts: Collection[ContractFacts], month: Period, profiles: dict[int | None, Profile]
) -> Iterator[UsageNotice]:
    eve = month.first - DAY
    before = Period.month(eve.year, eve.month)
    year_before = Period.month(month.first.year - 1, month.first.month)
    places = [contract.supply_point_id for contract in contracts]
    recent = load_meters(places, Period(before.first, month.last))
    older = load_meters(places, year_before, starts=())
    for contract in contracts:
        place, supplied = contract.supply_point_id, contract.supplied
        profile = profiles[contract.seasonal_profile_id]
        days = supplied.overlap(month) if supplied else None
        kwh = _use(recent[place], days, profile, must_be_read=True) if days else None
        if supplied and days and kwh is not None:
            # The months before this customer moved in are somebody else's business.
            earlier = [
                _use(metering[place], other, profile) if other.first in supplied else None
                for metering, other in ((recent, before), (older, year_before))
            ]
            yield UsageNotice(
                contract_id=contract.id,
                month=month.first,
                first_day=days.first,
                last_day=days.last,
                kwh=kwh,
                month_before_kwh=earlier[0],
                year_before_kwh=earlier[1],
            )


def _use(
    metering: Metering, days: Period, profile: Profile, *, must_be_read: bool = False
) -> int | None:
    try:
        used = measure(metering, days, profile=profile)
    except Unmeasured:
        return None
    is_read = all(
        any(p.kind != ESTIMATED and abs(p.day - register.day) <= _NEAR for p in use.meter.points)
        for use in used.meters
        for register in use.registers
    )
    return None if used.estimates or (must_be_read and not is_read) else int(used.total)


def _so_far(contract: ContractFacts, day: date) -> BillingPeriod:
    period = contract.billing_periods(day)[-1]
    first = max(period.days.first, schedule.first_billable_day(contract) or date.min)
    days = Period(first if first <= day else period.days.first, day)
    return replace(period, days=days, is_final=period.is_final and day == period.days.last)


class _Averages:
    """The month's mean among like buildings, else the average customer that invoices name."""

    def __init__(self, network: Network, month: Period, new: Sequence[UsageNotice]) -> None:
        self._month = month
        self._benchmarks = load_networks([network.pk])[network.pk].benchmarks
        own = Contract.objects.filter(supply_point__network=network)
        types = dict(own.values_list("pk", "supply_point__building_type"))
        given: Iterable[UsageNotice] = UsageNotice.objects.filter(
            contract__in=own, month=month.first
        )
        uses = defaultdict(list)
        for notice in (*given, *new):
            if (notice.first_day, notice.last_day) == (month.first, month.last):
                uses[type_key(types[notice.contract_id])].append(notice.kwh)
        self._means = {
            key: (Fraction(sum(kwh), len(kwh)), len(kwh))
            for key, kwh in uses.items()
            if len(kwh) > _LEAST_PEERS
        }

    def add_to(self, notice: UsageNotice, profile: Profile) -> None:
        place, days = notice.contract.supply_point, Period(notice.first_day, notice.last_day)
        key = type_key(place.building_type)
        if key in self._means:
            mean, count = self._means[key]
            kwh = mean * profile.progress(self._month.first - DAY, days.last, self._month.last)
            kwh -= mean * profile.progress(
                self._month.first - DAY, days.first - DAY, self._month.last
            )
            source = f"Mittel von {count} fernabgelesenen Gebäuden derselben Art in Ihrem Netz"
        elif yearly := _yearly(self._benchmarks.get(key), place.heated_area):
            kwh = yearly * profile.share(days)
            source = "Jahresverbrauch eines Durchschnittskunden, jahreszeitlich aufgeteilt"
        else:
            return
        notice.average_kwh, notice.average_source = int(rounded(kwh, 0)), source


def _yearly(benchmark: Benchmark | None, area: Decimal | None) -> Fraction | None:
    if benchmark and benchmark.kwh_per_m2 and area:
        return Fraction(benchmark.kwh_per_m2 * area)
    return Fraction(benchmark.yearly_kwh) if benchmark and benchmark.yearly_kwh else None
