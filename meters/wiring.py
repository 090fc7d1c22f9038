from core import registry, search
from core.registry import Section
from meters import panels, worklist
from meters.devices.views import SEARCH_FIELDS
from meters.models import Meter
from meters.table_imports import wiring as _table_imports  # noqa: F401
from networks.models import NetworkYear, SupplyPoint

registry.nav(Section.METERS, "Zähler", "meters:meters", 10)
registry.nav(Section.METERS, "Zählerstände", "meters:readings", 20)
registry.nav(Section.METERS, "Stände prüfen", "meters:review", 30)
registry.nav(Section.METERS, "Zählerstörungen", "meters:faults", 35)
registry.nav(Section.METERS, "Ableserunden", "meters:rounds", 40)
registry.nav(Section.METERS, "Eichfristen", "meters:calibration", 50)
registry.nav(Section.METERS, "Befundprüfungen", "meters:tests", 60)
registry.nav(Section.METERS, "Gateways", "meters:gateways", 70)
registry.nav(Section.NETWORK, "Netzverluste", "meters:losses", 40)
registry.nav(Section.SETTINGS, "Jahreszeitenprofile", "meters:profiles", 60)

search.index(Meter, *SEARCH_FIELDS[2:])
registry.searchable(
    Meter,
    SEARCH_FIELDS[:2],
    describe=lambda meter: f"{meter.manufacturer} {meter.model} in {meter.unit}".strip(),
    order=40,
)

registry.panel(SupplyPoint, 60)(panels.meters_of)
registry.panel(SupplyPoint, 61)(panels.use_of)
registry.panel(SupplyPoint, 62)(panels.readings_of)
registry.panel(SupplyPoint, 63)(panels.assessments_of)
registry.panel(Meter)(panels.faults_of)
registry.panel(Meter)(panels.tests_of)
registry.panel(NetworkYear)(panels.losses_of)

for _items in (
    worklist.readings,
    worklist.faults,
    worklist.gateways,
    worklist.exchanges,
    worklist.tests,
):
    registry.worklist(_items)
