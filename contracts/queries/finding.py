from collections.abc import Collection
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from contracts import providers
from contracts.models import Conditions, Contract, Takeover
from core.periods import Period
from networks.models import SupplyPoint
from tariffs.models import Tariff


def billable(period: Period) -> QuerySet[Contract]:
    """The contracts that owe something for a day of the period."""
    return Contract.objects.filter(
        Q(supply_end=None) | Q(supply_end__gte=period.first), fixed_prices_from__lte=period.last
    )


def contract_at(supply_point: SupplyPoint, day: date) -> Contract | None:
    return billable(Period(day, day)).filter(supply_point=supply_point).first()


def conditions_in_force(day: date) -> QuerySet[Conditions]:
    """One row per contract."""
    later = Conditions.objects.filter(
        contract=OuterRef("contract"), valid_from__gt=OuterRef("valid_from"), valid_from__lte=day
    )
    return Conditions.objects.filter(~Exists(later), valid_from__lte=day)


def conditions_on(contract: Contract, day: date) -> Conditions:
    rows = contract.conditions.select_related("tariff", "tariff_version")
    return rows.filter(valid_from__lte=day).latest("valid_from")


def on_tariff(tariff: Tariff, day: date) -> QuerySet[Contract]:
    """The contracts that pay this tariff's prices on that day."""
    rows = conditions_in_force(day).filter(tariff=tariff)
    return billable(Period(day, day)).filter(pk__in=rows.values("contract"))


def vacant_supply_points(day: date) -> QuerySet[SupplyPoint]:
    """Those that had a contract, and have none on that day."""
    taken = billable(Period(day, day)).filter(supply_point=OuterRef("supply_point"))
    ended = Contract.objects.filter(~Exists(taken), supply_end__lt=day, supply_start__isnull=False)
    return SupplyPoint.objects.filter(pk__in=ended.values("supply_point"))


def invoiced_until(contract_ids: Collection[int]) -> dict[int, date]:
    """By this system's live invoices, and whatever else the providers count."""
    found: dict[int, date] = {}
    for provider in providers.billed_until:
        for contract_id, day in provider(contract_ids).items():
            found[contract_id] = max(day, found.get(contract_id, day))
    return found


def billed_until(contract_ids: Collection[int]) -> dict[int, date]:
    """By live invoices, or by the previous system. A contract never billed is missing."""
    found = invoiced_until(contract_ids)
    takeovers = Takeover.objects.filter(contract__in=contract_ids)
    for contract_id, day in takeovers.values_list("contract", "billed_until"):
        if day is not None:
            found[contract_id] = max(day, found.get(contract_id, day))
    return found
