"""Heat fed in minus heat delivered (AVBFernwärmeV § 1a (2))."""

from datetime import datetime

from core.periods import Period
from meters import queries, usage
from meters.models import AssessedUse, DeliveredHeat
from networks.models import NetworkYear


def count_delivered(year: NetworkYear, *, now: datetime) -> DeliveredHeat:
    period, network = Period.year(year.year), year.network
    meters = queries.installed_during(period).filter(queries.measures_heat())
    assessed = AssessedUse.objects.filter(first_day__lte=period.last, last_day__gte=period.first)
    places = {
        pk
        for rows in (meters, assessed)
        for pk in rows.filter(supply_point__network=network).values_list("supply_point", flat=True)
    }
    uses = [
        usage.known_use(metering, period, profile, network.early_reading_days)
        for metering, profile in usage.meterings(sorted(places), period, starts=())
    ]
    known = [kwh for kwh in uses if kwh is not None]
    figures = {"kwh": sum(known), "measured": len(known), "unmeasured": len(uses) - len(known)}
    return DeliveredHeat.objects.update_or_create(
        network_year=year, defaults={**figures, "counted_at": now}
    )[0]
