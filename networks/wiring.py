from core import registry
from core.registry import Section
from networks import examples
from networks.models import SupplyPoint
from networks.views.supply_points import SEARCH_FIELDS

registry.nav(Section.CUSTOMERS, "Abnahmestellen", "networks:supply-points", 30)
registry.nav(Section.SETTINGS, "Versorger", "networks:suppliers", 10)
registry.nav(Section.SETTINGS, "Netze", "networks:networks", 20)
registry.searchable(
    SupplyPoint, SEARCH_FIELDS, describe=lambda point: f"{point.postcode} {point.city}", order=30
)
registry.examples.at(10)(examples.load)
