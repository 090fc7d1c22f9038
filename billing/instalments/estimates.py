"""What an instalment should be, where no bill has just said so (AVBFernwärmeV § 25 (1))."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from statistics import median

from django.db.models import F

from billing import codec
from billing.calculation import outlook
from billing.calculation.neighbours import Invoiced
from billing.calculation.outlook import TELLING_SHARE
from billing.instalments.schedule import share_of_year
from billing.invoices.models import Invoice
from contracts.estimate import cost_of_year, price_day
from contracts.facts import ContractFacts
from contracts.models import Contract, Takeover
from contracts.queries import load_facts
from core import german
from core.media import Amounts, Medium
from core.money import rounded, trimmed
from core.periods import Period
from meters.loading import load_meters, load_profiles, points_with_other_media
from tariffs.queries import load_books
from tariffs.reference.queries import vat_rates

_SAMPLE = 100
_WHOLE_YEAR = timedelta(days=364)


@dataclass(frozen=True, slots=True)
class Use:
    kwh: int
    """Of heat, in a year."""
    basis: str
    others: Amounts = field(default_factory=dict)
    """A year's water and cooling, as far as they were billed."""

    @property
    def amounts(self) -> Amounts:
        return {Medium.HEAT: Decimal(self.kwh), **self.others}

    def __str__(self) -> str:
        others = (
            f"{german.number(trimmed(amount))} {medium.unit} {medium.label}"
            for medium, amount in self.others.items()
        )
        return german.listed([f"{german.number(self.kwh)} kWh", *others])


@dataclass(frozen=True, slots=True)
class Suggestion:
    amount: Decimal
    explanation: str


def expected_use(facts: Mapping[int, ContractFacts], today: date) -> dict[int, Use]:
    """The last twelve months' billed use, else the takeover's, the contract's or its peers'.

    The takeover's whole year also goes before bills that cover too little of one.
    """
    uses, profiles, invoices = {}, load_profiles(), _last_invoices(facts)
    agreed = dict(Contract.objects.filter(pk__in=facts).values_list("pk", "expected_kwh"))
    peers = cache(lambda network_id, building_type: _peers(network_id, building_type, today))
    for pk, contract in facts.items():
        profile, conditions = profiles[contract.seasonal_profile_id], contract.conditions_on(today)
        others = outlook.yearly_use(contract, invoices[pk], profile)
        billed = others.pop(Medium.HEAT, None)
        taken_over = contract.takeover.last_year_kwh if contract.takeover else None
        is_telling = outlook.seasonal_share(contract, invoices[pk], profile) >= TELLING_SHARE
        if billed is not None and (is_telling or taken_over is None):
            uses[pk] = Use(int(billed), "Zuletzt abgerechneter Verbrauch", others)
        elif taken_over is not None:
            uses[pk] = Use(taken_over, "Vorjahresverbrauch", others)
        elif kwh := agreed.get(pk):
            uses[pk] = Use(kwh, "Beim Vertragsschluss erwarteter Verbrauch", others)
        elif alike := peers(contract.network_id, conditions.building_type):
            kwh = _like(alike, conditions.capacity_kw)
            uses[pk] = Use(kwh, "Verbrauch vergleichbarer Kunden", others)
    return uses


def suggestions(
    contracts: Sequence[Contract], today: date, yearly_kwh: int | None = None
) -> dict[int, Suggestion]:
    """A contract without a figure for its use, or without released prices, is missing.

    Supply that starts later is costed as a whole year too, at the last prices that are known.
    Without a start of supply, only the fixed prices count.
    """
    facts = load_facts(contract.pk for contract in contracts)
    uses = expected_use(facts, today)
    if yearly_kwh is not None:
        others = {pk: use.others for pk, use in uses.items()}
        uses = {pk: Use(yearly_kwh, "Erwarteter Verbrauch", others.get(pk, {})) for pk in facts}
    books = load_books({row.tariff_id for one in facts.values() for row in one.conditions})
    meters = load_meters({one.supply_point_id for one in facts.values()}, Period(today, today))
    vat, found = vat_rates(), {}
    for pk, contract in facts.items():
        if contract.supply_start is None:
            amounts, basis = {}, "Die Lieferung hat noch nicht begonnen. Ein Jahr kostet"
        elif use := uses.get(pk):
            amounts, basis = use.amounts, f"{use.basis}: {use} im Jahr. Das kostet"
        else:
            continue
        day = max(today, contract.supply_start or today)
        conditions, listed = contract.conditions_on(day), day
        if day > today:
            listed = price_day(books[conditions.tariff_id], conditions.tariff_version_id, day)
        metering = meters[contract.supply_point_id]
        cost = cost_of_year(
            contract, amounts, day, books=books, metering=metering, vat=vat, list_day=listed
        )
        if cost and cost.gross and (per_year := contract.terms_on(today).instalments_per_year):
            without = f" Nicht enthalten: {german.listed(cost.left_out)}." if cost.left_out else ""
            found[pk] = Suggestion(
                share_of_year(cost.gross, per_year),
                f"{basis} zu heutigen Preisen "
                f"{german.euro(cost.gross)}, geteilt durch {per_year}.{without}",
            )
    return found


def _last_invoices(facts: Mapping[int, ContractFacts]) -> dict[int, list[Invoiced]]:
    """Each contract's last twelve months; with their meters where more than heat is metered."""
    live = Invoice.objects.live().for_supply().order_by()
    invoices: dict[int, list[Invoiced]] = {pk: [] for pk in facts}
    for pk, number, first, last, kwh, gross in live.filter(contract_id__in=facts).values_list(
        "contract_id", "number", "first_day", "last_day", "kwh", "gross"
    ):
        invoices[pk].append(Invoiced(pk, number or "", Period.open_ended(first, last), kwh, gross))
    invoices = {pk: outlook.last_twelve_months(own) for pk, own in invoices.items()}
    points = points_with_other_media({one.supply_point_id for one in facts.values()})
    wanted = [
        one.number for pk in facts if facts[pk].supply_point_id in points for one in invoices[pk]
    ]
    stored = dict(live.filter(number__in=wanted).values_list("number", "stored"))
    return {
        pk: [
            replace(one, meters=codec.decode_meters(stored[one.number]))
            if one.number in stored
            else one
            for one in own
        ]
        for pk, own in invoices.items()
    }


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
