"""Takes over contracts that are already in supply, many at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction

from contracts.facts import TakeoverFacts
from contracts.models import AgreedPrice, Conditions, Contract, Takeover
from contracts.occupancy import Occupancy, overlaps
from contracts.operations import guards
from contracts.operations.deadlines import refresh_at
from contracts.operations.library import default_version
from contracts.terms import Terms, Values
from contracts.wording.parameters import check_values
from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from customers.models import Customer
from networks.models import SupplyPoint
from tariffs.models import Tariff


@dataclass(frozen=True, slots=True)
class RunningContract:
    number: str
    customer_id: int
    supply_point_id: int
    tariff_id: int
    supply_start: date
    supply_end: date | None = None
    capacity_kw: Decimal | None = None
    hot_water_kw: Decimal | None = None
    return_temperature: Decimal | None = None
    building_type: str = ""
    signed_on: date | None = None
    first_term_end: date | None = None
    is_tenant: bool = False
    fixed_prices_from: date | None = None
    billing_start_month: int = 1
    billing_months: int = 12
    seasonal_profile_id: int | None = None
    takeover: TakeoverFacts | None = None
    heated_area: Decimal | None = None
    dwellings: int | None = None
    flow: Decimal | None = None
    base_prices: Mapping[str, Decimal] = field(default_factory=dict)
    """By the code of a component whose base price each contract states."""
    terms: Values = field(default_factory=dict)
    """Fields of Terms in which it differs from its template, such as `open_ended`."""

    @property
    def first_day(self) -> date:
        return self.fixed_prices_from or self.supply_start

    @property
    def figures(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in _FIGURES}


_FIGURES = (
    "capacity_kw",
    "hot_water_kw",
    "return_temperature",
    "heated_area",
    "dwellings",
    "flow",
    "building_type",
    "billing_start_month",
    "billing_months",
)


def check_running(rows: Sequence[RunningContract]) -> dict[int, Refused]:
    """What is wrong with each row, by its index."""
    points = SupplyPoint.objects.filter(pk__in={row.supply_point_id for row in rows})
    return _refusals(rows, dict(points.values_list("pk", "network_id")), _tariffs(rows))


def _tariffs(rows: Sequence[RunningContract]) -> dict[int, Tariff]:
    tariffs = Tariff.objects.select_related("network__supplier").prefetch_related("versions")
    return tariffs.in_bulk({row.tariff_id for row in rows})


def _refusals(
    rows: Sequence[RunningContract], networks: Mapping[int, int], tariffs: Mapping[int, Tariff]
) -> dict[int, Refused]:
    stored = Contract.objects.filter(number__in=[row.number for row in rows])
    taken = set(stored.values_list("number", flat=True))
    refusals: dict[int, Refused] = {}
    for index, row in enumerate(rows):
        try:
            if row.number in taken:
                raise Refused(f"Die Vertragsnummer {row.number} ist vergeben.", field="number")
            _check(row, networks[row.supply_point_id], tariffs[row.tariff_id])
            taken.add(row.number)
        except Refused as refusal:
            refusals[index] = refusal
    good = {index: row for index, row in enumerate(rows) if index not in refusals}
    new = [Occupancy(r.supply_point_id, r.number, r.first_day, r.supply_end) for r in good.values()]
    collisions = overlaps([*guards.occupancies(networks), *new])
    for index, row in good.items():
        if row.number in collisions:
            refusals[index] = guards.Overlap(collisions[row.number], field="supply_start")
    return refusals


def _check(row: RunningContract, network_id: int, tariff: Tariff) -> None:
    check_tariff(tariff, network_id, field="tariff_id")
    guards.check_figures(row.figures)
    if row.terms:
        check_values(row.terms)
        guards.require_term_to_end(Terms().changed(row.terms), row.first_term_end)
    guards.check_dates(
        supply_start=row.supply_start,
        supply_end=row.supply_end,
        fixed_prices_from=row.fixed_prices_from,
        first_term_end=row.first_term_end,
    )
    for code in row.base_prices:
        found = (version.terms.find(code) for version in tariff.versions.all())
        if not any(component and component.has_own_base for component in found):
            raise Refused(
                f"Im Tarif „{tariff.name}“ hat {code} keinen Basispreis je Vertrag.",
                field=f"base_price:{code}",
            )
    if row.takeover:
        check_takeover(row.takeover, row.first_day, row.supply_end)


def check_tariff(tariff: Tariff, network_id: int, *, field: str = "tariff") -> None:
    if tariff.network_id != network_id:
        raise Refused(
            f"Der Tarif „{tariff.name}“ gehört zum Netz „{tariff.network}“; die Abnahmestelle "
            "liegt in einem anderen Netz.",
            field=field,
        )


def check_takeover(takeover: TakeoverFacts, first_day: date, supply_end: date | None) -> None:
    until, paid, rate = (
        takeover.billed_until,
        takeover.instalments_paid,
        takeover.instalments_vat_rate,
    )
    if until and not first_day - DAY <= until <= (supply_end or date.max):
        end = f" bis zum {german.day(supply_end)}" if supply_end else ""
        raise guards.ImpossibleDate(
            f"Abgerechnet bis {german.day(until)} passt nicht zur Lieferung ab dem "
            f"{german.day(first_day)}{end}.",
            field="billed_until",
        )
    if paid is not None and paid < 0:
        raise Refused("Gezahlte Abschläge können nicht negativ sein.", field="instalments_paid")
    if paid and rate is None:
        raise Refused(
            "Zu den gezahlten Abschlägen fehlt ihr Umsatzsteuersatz.", field="instalments_vat_rate"
        )
    if rate is not None and not 0 <= rate < 100:
        raise Refused(
            "Der Umsatzsteuersatz muss zwischen 0 und 100 % liegen.", field="instalments_vat_rate"
        )
    if takeover.last_year_kwh is not None and takeover.last_year_kwh < 0:
        raise Refused("Der Vorjahresverbrauch kann nicht negativ sein.", field="last_year_kwh")


def _own_values(row: RunningContract, inherited: Values) -> Values:
    """A row that names the end of its term has one, also under an open-ended template."""
    if row.first_term_end and inherited.get("open_ended"):
        return {**row.terms, "open_ended": False}
    return dict(row.terms)


@transaction.atomic
def create_running(rows: Sequence[RunningContract], *, actor: Actor, today: date) -> list[Contract]:
    """All or none. Each refers to its tariff's default template and copies no text."""
    networks = guards.lock_supply_points(row.supply_point_id for row in rows)
    tariffs = _tariffs(rows)
    if refusals := _refusals(rows, networks, tariffs):
        raise refusals[min(refusals)]
    versions = {pk: default_version(tariff, today) for pk, tariff in tariffs.items()}
    contracts = Contract.objects.bulk_create(
        Contract(
            number=row.number,
            customer_id=row.customer_id,
            supply_point_id=row.supply_point_id,
            state=guards.state_by_dates(row.supply_start, row.supply_end, today),
            origin=Contract.Origin.IMPORT,
            role=Contract.Role.TENANT if row.is_tenant else Contract.Role.OWNER,
            template_version=versions[row.tariff_id],
            own_values=_own_values(row, versions[row.tariff_id].values),
            signed_on=row.signed_on,
            first_term_end=row.first_term_end,
            fixed_prices_from=row.first_day,
            supply_start=row.supply_start,
            supply_end=row.supply_end,
            seasonal_profile_id=row.seasonal_profile_id,
        )
        for row in rows
    )
    pairs = list(zip(contracts, rows, strict=True))
    Conditions.objects.bulk_create(
        Conditions(
            contract=contract,
            tariff_id=row.tariff_id,
            tariff_version=tariffs[row.tariff_id].version_on(row.signed_on or row.supply_start),
            **row.figures,
        )
        for contract, row in pairs
    )
    AgreedPrice.objects.bulk_create(
        AgreedPrice(
            contract=contract,
            component=code,
            price=price,
            valid_from=row.first_day,
            reason="Basispreis laut Vertrag",
            is_base=True,
        )
        for contract, row in pairs
        for code, price in row.base_prices.items()
    )
    Takeover.objects.bulk_create(
        Takeover(contract=contract, **asdict(row.takeover))
        for contract, row in pairs
        if row.takeover
    )
    link = Customer.suppliers.through
    served = {(row.customer_id, tariffs[row.tariff_id].network.supplier_id) for row in rows}
    link.objects.bulk_create(
        [link(customer_id=customer, supplier_id=supplier) for customer, supplier in sorted(served)],
        ignore_conflicts=True,
    )
    audit.record_many(actor, ((contract, "Aus dem Bestand übernommen") for contract in contracts))
    refresh_at(list(networks), today)
    return contracts
