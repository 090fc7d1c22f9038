"""Invented average customers for the comparison on the invoice."""

from decimal import Decimal

from billing.models import AverageUse
from networks.models import SupplyPoint
from office.demo.stage import Demo


def set_averages(demo: Demo) -> None:
    kinds = SupplyPoint.objects.order_by().values_list("network", "building_type").distinct()
    for index, (network_id, building_type) in enumerate(sorted(kinds)):
        AverageUse.objects.create(
            network_id=network_id,
            building_type=building_type,
            kwh_per_m2=Decimal(92 + index % 4 * 3),
            source="erfundener Beispielwert",
        )
