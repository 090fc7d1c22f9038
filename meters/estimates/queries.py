from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Exists, OuterRef

from core import german
from core.errors import Refused
from core.media import Medium
from core.periods import Period
from meters import plausibility, providers, queries, usage
from meters.consumption import Metering
from meters.estimates import arithmetic
from meters.estimates.arithmetic import Basis, Peer
from meters.loading import load_meters, load_profiles
from meters.models import Meter, Reading
from meters.registers import InstalledMeter, Point
from meters.seasons import Profile
from networks.models import SupplyPoint

_MOST_PEERS = 200


class NoBasis(Refused):
    def __init__(self, number: str) -> None:
        super().__init__(
            f"Für Zähler {number} fehlt eine Grundlage zum Schätzen: Es gibt weder einen früheren "
            "Verbrauch noch vergleichbare Kunden. Geben Sie den erwarteten Jahresverbrauch an.",
            field="yearly_kwh",
        )


@dataclass(frozen=True, slots=True)
class Proposal:
    meter: InstalledMeter
    point: Point


def propose(
    place: SupplyPoint,
    day: date,
    yearly_kwh: Decimal | None = None,
    *,
    only: Collection[int] | None = None,
) -> list[Proposal]:
    """An estimate for each meter that has no reading on or after `day`.

    `yearly_kwh` is staff's own figure for the supply point. It goes before any other basis.
    `only` names the installations that are asked for.
    """
    metering = load_meters([place.pk], Period(day - 10 * plausibility.YEAR, day))[place.pk]
    supply = providers.supply_on(providers.supplies([place.pk]).get(place.pk, []), day)
    profile = load_profiles()[supply.profile_id if supply else None]
    there = [meter for meter in metering.meters if day in meter.days]
    heat_meters = [meter for meter in there if meter.medium is Medium.HEAT]
    digits = dict(
        Meter.objects.filter(pk__in=[m.meter_id for m in there]).values_list("pk", "digits")
    )
    proposals = []
    for meter in there:
        if meter.points[-1].day >= day or (only is not None and meter.id not in only):
            continue
        line = arithmetic.lineage(metering, meter)
        basis = arithmetic.own_use(line, profile, supply.since if supply else date.min)
        if meter.medium in (Medium.WATER, Medium.HEATING_WATER):
            basis = basis or Basis(Fraction(0), "die Annahme, dass nichts nachgefüllt wurde")
        elif meter.medium is not Medium.HEAT:
            if basis is None:
                raise NoBasis(meter.number)
        elif basis is None or yearly_kwh is not None:
            basis = _for_the_place(place, day, supply, yearly_kwh)
            if basis is None:
                raise NoBasis(meter.number)
            basis = _with_sub_meters(basis, metering, day, profile)
            basis = _share_of(basis, meter, heat_meters)
        point = arithmetic.estimate(meter, day, basis, profile, digits[meter.meter_id])
        proposals.append(Proposal(meter, point))
    return proposals


def _for_the_place(
    place: SupplyPoint, day: date, supply: providers.Supply | None, yearly_kwh: Decimal | None
) -> Basis | None:
    if yearly_kwh is not None:
        source = f"ein erwarteter Jahresverbrauch von {german.number(yearly_kwh, 0)} kWh"
        return Basis(Fraction(yearly_kwh), source)
    if supply and supply.last_year_kwh is not None:
        return arithmetic.handed_over(supply.last_year_kwh)
    capacity = supply.capacity_kw if supply else None
    alike = arithmetic.comparable(_peers(place, day, same_type=True), capacity, place.heated_area)
    if alike:
        return alike
    # Buildings of another type are comparable only once they are scaled to this one's size.
    others = _peers(place, day, same_type=False)
    scalable = [p for p in others if (capacity and p.capacity_kw) or (place.heated_area and p.area)]
    return arithmetic.comparable(scalable, capacity, place.heated_area)


def _with_sub_meters(basis: Basis, metering: Metering, day: date, profile: Profile) -> Basis:
    """A main meter also counts what the bill will deduct."""
    behind, more = Metering(metering.supply_point_id, metering.sub_meters), Fraction(0)
    for meter, _ in behind.during(Period(day, day)):
        use = arithmetic.own_use(arithmetic.lineage(behind, meter), profile)
        pace = use.yearly if use else arithmetic.pace(meter, profile)
        if pace is None:
            raise Refused(
                f"Erfassen oder schätzen Sie zuerst den Stand des Unterzählers {meter.number}."
            )
        more += pace
    if not more:
        return basis
    source = f"{basis.source}, dazu {german.number(more, 0)} kWh im Jahr für Unterzähler"
    return Basis(basis.yearly + more, source)


def _share_of(basis: Basis, meter: InstalledMeter, meters: Sequence[InstalledMeter]) -> Basis:
    if len(meters) == 1:
        return basis
    sizes = {other.id: Fraction(other.size or 0) for other in meters}
    share = (
        sizes[meter.id] / sum(sizes.values()) if all(sizes.values()) else Fraction(1, len(sizes))
    )
    source = f"{basis.source}, davon {german.number(share * 100, 0)} % für diesen Zähler"
    return Basis(basis.yearly * share, source)


def _peers(place: SupplyPoint, day: date, *, same_type: bool) -> list[Peer]:
    recent = Reading.objects.filter(
        queries.REAL, installation__supply_point=OuterRef("pk"), day__gt=day - 2 * plausibility.YEAR
    )
    others = SupplyPoint.objects.filter(Exists(recent), network=place.network_id).exclude(
        pk=place.pk
    )
    if same_type:
        others = others.filter(building_type=place.building_type)
    areas = dict(others.order_by("pk").values_list("pk", "heated_area")[:_MOST_PEERS])
    supplies = providers.supplies(list(areas))
    peers = []
    for metering, profile in usage.meterings(areas, Period(day - 3 * plausibility.YEAR, day)):
        pk = metering.supply_point_id
        basis = arithmetic.own_use(_heat_only(metering), profile)
        if basis and basis.yearly > 0:
            supply = providers.supply_on(supplies.get(pk, []), day)
            peers.append(Peer(basis.yearly, supply.capacity_kw if supply else None, areas[pk]))
    return peers


def _heat_only(metering: Metering) -> Metering:
    heat = tuple(meter for meter in metering.meters if meter.medium is Medium.HEAT)
    return replace(metering, meters=heat, sub_meters=(), sub_assessments=())
