"""Average customers, worked out from a network's own bills."""

from collections import defaultdict
from fractions import Fraction

from django.db import transaction
from django.db.models import Count, Sum

from billing.disclosures.facts import type_key
from billing.disclosures.models import AverageUse
from billing.disclosures.weather import whole
from billing.invoices.models import Invoice
from core import audit
from core.errors import Refused
from core.models import Actor
from networks.models import Network

# With fewer, a customer could work out what a neighbour uses.
LEAST_BILLS = 5


@transaction.atomic
def derive_averages(network: Network, *, year: int, actor: Actor) -> int:
    """From the live bills for a whole year that ends in `year`. Counts the building types."""
    type_path = "contract__supply_point__building_type"
    bills = Invoice.objects.live().for_supply()
    bills = bills.filter(contract__supply_point__network=network, last_day__year=year, kwh__gt=0)
    sums = bills.values_list(type_path, "first_day", "last_day").annotate(Count("pk"), Sum("kwh"))
    groups: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
    for name, first, last, count, kwh in sums.order_by(type_path):
        if (last - first).days + 1 in (365, 366):
            groups[type_key(name)].append((name, count, kwh))
    known = AverageUse.objects.filter(network=network)
    existing = {type_key(row.building_type): row for row in known}
    derived = 0
    for key, group in groups.items():
        names, counts, amounts = zip(*group, strict=True)
        if sum(counts) >= LEAST_BILLS:
            row = existing.get(key) or AverageUse(network=network, building_type=names[0])
            row.yearly_kwh, row.kwh_per_m2 = whole(Fraction(sum(amounts), sum(counts))), None
            row.source = f"Mittel aus {sum(counts)} Jahresrechnungen {year} in diesem Netz"
            row.save()
            derived += 1
    if not derived:
        raise Refused(
            f"Für {year} hat keine Gebäudeart {LEAST_BILLS} ausgestellte Rechnungen über ein "
            "ganzes Jahr. Bitte tragen Sie die Vergleichswerte selbst ein.",
            field="year",
        )
    audit.record(actor, network, f"Vergleichsverbräuche aus den Rechnungen {year} ermittelt")
    return derived


def save_average(row: AverageUse) -> None:
    others = AverageUse.objects.filter(network=row.network).exclude(pk=row.pk)
    if type_key(row.building_type) in {type_key(other.building_type) for other in others}:
        raise Refused("Für diese Gebäudeart gibt es schon einen Wert.", field="building_type")
    row.save()
