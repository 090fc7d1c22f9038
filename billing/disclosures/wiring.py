from billing.disclosures.views import averages_panel
from core import registry
from networks.models import Network

registry.panel(Network, order=60)(averages_panel)
