"""What an instalment should be, where no bill has just said so (AVBFernwärmeV § 25 (1))."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from statistics import median

from django.db.models import F

from billing.calculation.outlook import cost_of_year, scaled_to_year
from billing.instalments.schedule import share_of_year
from billing.invoices.models import Invoice
from contracts.facts import ContractFacts
from contracts.models import Contract, Takeover
from contracts.queries import load_facts
from core import german
from core.money import rounded
from core.periods import Period
from meters.loading import load_meters, load_profiles
from tariffs.queries import load_books
from tariffs.reference.queries import heat_vat

_SAMPLE = 100
_WHOLE_YEAR = timedelta(days=364)


@dataclass(frozen=True, slots=True)
class Use:
    kwh: int
    """In a year."""
    basis: str


@dataclass(frozen=True, slots=True)
class Suggestion:
    amount: Decimal
    explanation: str


def expected_use(facts: Mapping[int, ContractFacts], today: date) -> dict[int, Use]:
    """The last bill's use, else the takeover's, else that of comparable customers."""
    uses = {}
    profiles = load_profiles()
    bills = Invoice.objects.live().for_supply().filter(contract_id__in=facts).order_by("last_day")
    for pk, first, last, kwh in bills.values_list("contract_id", "first_day", "last_day", "kwh"):
        profile = profiles[facts[pk].seasonal_profile_id]
        scaled = scaled_to_year(kwh, Period.open_ended(first, last), profile)
        if scaled is not None:
            uses[pk] = Use(scaled, "Zuletzt abgerechneter Verbrauch")
    peers = cache(lambda network_id, building_type: _peers(network_id, building_type, today))
    for pk, contract in facts.items():
        if pk in uses:
            continue
        conditions = contract.conditions_on(today)
        if contract.takeover and contract.takeover.last_year_kwh is not None:
            uses[pk] = Use(contract.takeover.last_year_kwh, "Vorjahresverbrauch")
        elif others := peers(contract.network_id, conditions.building_type):
            kwh = _like(others, conditions.capacity_kw)
            uses[pk] = Use(kwh, "Verbrauch vergleichbarer Kunden")
    return uses


def suggestions(
    contracts: Sequence[Contract], today: date, yearly_kwh: int | None = None
) -> dict[int, Suggestion]:
    """A contract without a figure for its use, or without released prices, is missing."""
    facts = load_facts(contract.pk for contract in contracts)
    if yearly_kwh is None:
        uses = expected_use(facts, today)
    else:
        uses = dict.fromkeys(facts, Use(yearly_kwh, "Erwarteter Verbrauch"))
    books = load_books({row.tariff_id for one in facts.values() for row in one.conditions})
    meters = load_meters({one.supply_point_id for one in facts.values()}, Period(today, today))
    vat, found = heat_vat(), {}
    for pk, use in uses.items():
        contract = facts[pk]
        day = max(today, contract.supply_start or today)
        metering = meters[contract.supply_point_id]
        cost = cost_of_year(contract, use.kwh, day, books=books, metering=metering, vat=vat)
        if cost and (per_year := contract.terms_on(today).instalments_per_year):
            found[pk] = Suggestion(
                share_of_year(cost, per_year),
                f"{use.basis}: {german.number(use.kwh)} kWh im Jahr. Das kostet zu "
                f"heutigen Preisen {german.euro(cost)}, geteilt durch {per_year}.",
            )
    return found


def _peers(network_id: int, building_type: str, today: date) -> list[tuple[int, Decimal | None]]:
    """A year's kWh and the capacity of some contracts in the network, of this type if any are."""
    for alike in ({"contract__supply_point__building_type": building_type}, {}):
        where = {"contract__supply_point__network_id": network_id, **alike}
        takeovers = Takeover.objects.filter(last_year_kwh__gt=0, **where).order_by("pk")
        bills = (
            Invoice.objects.live()
            .filter(kwh__gt=0, last_day__gte=F("first_day") + _WHOLE_YEAR, **where)
            .order_by("-pk")
        )
        uses = dict(takeovers.values_list("contract_id", "last_year_kwh")[:_SAMPLE])
        uses.update(reversed(list(bills.values_list("contract_id", "kwh")[:_SAMPLE])))
        if uses:
            return [
                (uses[pk] or 0, facts.conditions_on(today).capacity_kw)
                for pk, facts in load_facts(uses).items()
            ]
    return []


def _like(peers: Sequence[tuple[int, Decimal | None]], capacity_kw: Decimal | None) -> int:
    """The median, per kW where capacities are known."""
    per_kw = [Fraction(kwh) / Fraction(kw) for kwh, kw in peers if kw]
    if capacity_kw and per_kw:
        return int(rounded(median(per_kw) * Fraction(capacity_kw), 0))
    return int(rounded(median(Fraction(kwh) for kwh, _ in peers), 0))
