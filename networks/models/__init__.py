from networks.models.networks import DegreeDays, Network, NetworkYear, Share
from networks.models.suppliers import BankAccount, Supplier
from networks.models.supply_points import Building, SupplyPoint

__all__ = [
    "BankAccount",
    "Building",
    "DegreeDays",
    "Network",
    "NetworkYear",
    "Share",
    "Supplier",
    "SupplyPoint",
]
