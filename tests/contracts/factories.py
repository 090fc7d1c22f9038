from datetime import date
from decimal import Decimal

from django.utils import timezone

from contracts.operations import Offer, RunningContract, create_running, draft_contract
from contracts.operations.deadlines import refresh_deadlines
from tests.customers.factories import make_customer
from tests.networks.factories import make_supply_point
from tests.serials import Serials
from tests.tariffs.factories import make_tariff

_numbers = Serials()


def _place_and_tariff(supply_point, tariff):
    supply_point = supply_point or make_supply_point(network=tariff and tariff.network)
    network = supply_point.network
    return supply_point, tariff or network.tariffs.first() or make_tariff(network=network)


def make_contract(*, customer=None, supply_point=None, tariff=None, terms=None, **overrides):
    """In supply. `terms` sets fields of Terms; the rest are fields of RunningContract."""
    supply_point, tariff = _place_and_tariff(supply_point, tariff)
    values = {
        "number": f"V-T{next(_numbers)}",
        "customer_id": (customer or make_customer()).pk,
        "supply_point_id": supply_point.pk,
        "tariff_id": tariff.pk,
        "supply_start": date(2024, 1, 1),
        "capacity_kw": Decimal(10),
    }
    today = timezone.localdate()
    (contract,) = create_running([RunningContract(**values | overrides)], actor=None, today=today)
    if terms:
        contract.own_values = terms
        contract.save()
        refresh_deadlines([contract], today)
    return contract


def agreed(contract):
    """With an individual agreement, so that its deviations from the ordinance bind."""
    contract.individual_agreement = "Ausgehandelt"
    contract.save()
    return contract


def make_draft(*, customer=None, supply_point=None, tariff=None, today=None, **overrides):
    """The rest are fields of Offer. Signing it renders a PDF, which takes about a second."""
    supply_point, tariff = _place_and_tariff(supply_point, tariff)
    today = today or timezone.localdate()
    values = {"agreed_start": today, "capacity_kw": Decimal(10), **overrides}
    offer = Offer(customer or make_customer(), supply_point, tariff, **values)
    return draft_contract(offer, today=today, actor=None)
