from core.admin_bases import register_editable
from networks.models import Building, DegreeDays, Network, NetworkYear, Share, Supplier, SupplyPoint

register_editable(Supplier, "name", "code")
register_editable(Network, "name", "code")
register_editable(NetworkYear, "network__name")
register_editable(Share, "name")
register_editable(DegreeDays, "network__name")
register_editable(SupplyPoint, "number", "street", "city")
register_editable(Building, "name")
