from meters.models.deliveries import DeliveredHeat
from meters.models.devices import Installation, Meter, MeterTest
from meters.models.faults import MeterFault
from meters.models.gateways import Gateway, UnknownMeter
from meters.models.profiles import SeasonalProfile
from meters.models.readings import AssessedUse, Reading, ReadingRound
from meters.models.visits import MissedVisit

__all__ = [
    "AssessedUse",
    "DeliveredHeat",
    "Gateway",
    "Installation",
    "Meter",
    "MeterFault",
    "MeterTest",
    "MissedVisit",
    "Reading",
    "ReadingRound",
    "SeasonalProfile",
    "UnknownMeter",
]
