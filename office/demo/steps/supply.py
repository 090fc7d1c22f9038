"""Customers in supply, with their meters and readings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from simple_history.utils import bulk_create_with_history
from stdnum.iso7064 import mod_97_10

from contracts.facts import TakeoverFacts
from contracts.models import Contract
from contracts.operations import RunningContract, create_running
from core import numbering
from core.money import rounded
from core.periods import DAY, Period
from customers.models import Customer
from customers.operations import settle_name
from meters import seasons, units
from meters.installations.intake import Fitting, take_fittings
from meters.outcomes import insist
from meters.readings.intake import Entry, take_readings
from meters.registers import CUSTOMER, REMOTE, STAFF
from networks.models import SupplyPoint
from office.demo import people
from office.demo.stage import Demo
from office.demo.steps.networks import record_heat_fed_in, weather
from tariffs.models import Tariff

_CHUNK = 250
_HOUSE, _FLATS, _SCHOOL = "Einfamilienhaus", "Mehrfamilienhaus", "Schule"
_CAPACITIES = {_HOUSE: (7, 14), _FLATS: (28, 260), _SCHOOL: (120, 240)}
_METER_SIZES = ((25, "1.5"), (70, "2.5"), (160, "6"), (1000, "10"))


@dataclass(frozen=True)
class _Site:
    index: int
    tariff: Tariff
    building_type: str
    capacity: int
    yearly_kwh: int
    start: date

    @property
    def remote(self) -> bool:
        return self.index % 7 != 3

    @property
    def unit(self) -> str:
        return "kWh" if self.building_type == _HOUSE else "MWh"

    @property
    def meter_number(self) -> str:
        return f"{60_410_001 + self.index}"


def connect_customers(demo: Demo) -> None:
    tariffs = list(Tariff.objects.select_related("network__supplier").order_by("code"))
    delivered: Counter[tuple[int, int]] = Counter()
    for first in range(0, demo.size, _CHUNK):
        indices = range(first, min(first + _CHUNK, demo.size))
        sites = [_site(demo, index, tariffs) for index in indices]
        with transaction.atomic():
            _connect(demo, sites)
            readings = [entry for site in sites for entry in _readings(demo, site, delivered)]
            insist(take_readings(readings, actor=None, today=demo.today))
    for (network_id, year), kwh in delivered.items():
        record_heat_fed_in(network_id, year, kwh)
    with transaction.atomic():
        for model, base in ((Customer, 10_000), (SupplyPoint, 20_000), (Contract, 30_000)):
            # What is added later continues these numbers.
            numbering.take(model._meta.label_lower, base + demo.size)


def _site(demo: Demo, index: int, tariffs: Sequence[Tariff]) -> _Site:
    rng, (turn, place) = demo.rng, divmod(index, len(tariffs))
    in_a_city = tariffs[place].network.federal_state == "BE"
    building_type = _SCHOOL if index % 40 == 9 else _FLATS if in_a_city or turn % 6 == 5 else _HOUSE
    capacity = rng.randint(*_CAPACITIES[building_type])
    start = date(demo.billed_year - rng.randint(1, 7), rng.randint(1, 12), 1)
    if index % 13 == 12:
        start = date(demo.open_year, rng.randint(3, 9), rng.randint(2, 28))
    return _Site(
        index, tariffs[place], building_type, capacity, capacity * rng.randint(1150, 1650), start
    )


def _connect(demo: Demo, sites: Sequence[_Site]) -> None:
    customers = bulk_create_with_history([_customer(demo, site) for site in sites], Customer)
    points = bulk_create_with_history([_supply_point(site) for site in sites], SupplyPoint)
    rows = list(zip(sites, customers, points, strict=True))
    contracts = create_running(
        [_contract(demo, *row) for row in rows], actor=None, today=demo.today
    )
    demo.contract_ids += [contract.pk for contract in contracts]
    fittings = [_fitting(demo, site, point) for site, _, point in rows]
    insist(take_fittings(fittings, actor=None, today=demo.today))


def _customer(demo: Demo, site: _Site) -> Customer:
    kind, name = {
        _HOUSE: (Customer.Kind.CONSUMER, people.person),
        _FLATS: (Customer.Kind.BUSINESS, people.company),
        _SCHOOL: (Customer.Kind.PUBLIC, people.school),
    }[site.building_type]
    supplier, by_email = site.tariff.network.supplier, site.index % 3 != 1
    route = f"99-{site.index:06}"
    customer = Customer(
        number=f"K-{10_001 + site.index}",
        name=name(demo.rng),
        phone=f"030 23125 {site.index % 1000:03}" if site.index % 5 != 4 else "",
        kind=kind,
        street=people.street(site.index + (0 if kind == Customer.Kind.CONSUMER else 31)),
        postcode=supplier.postcode,
        city=supplier.city,
        email=f"kunde{10_001 + site.index}@post.example",
        delivery=Customer.Delivery.EMAIL if by_email else Customer.Delivery.POST,
        email_consent_on=site.start if by_email else None,
        leitweg_id=f"{route}-{mod_97_10.calc_check_digits(route.replace('-', ''))}"
        if kind == Customer.Kind.PUBLIC
        else "",
    )
    customer.salutation = people.salutation(customer.name)
    settle_name(customer)
    return customer


def _supply_point(site: _Site) -> SupplyPoint:
    network = site.tariff.network
    return SupplyPoint(
        number=f"A-{20_001 + site.index}",
        network=network,
        street=people.street(site.index),
        postcode=network.supplier.postcode,
        city=network.supplier.city,
        building_type=site.building_type,
        dwellings={_HOUSE: 1, _FLATS: site.capacity // 5}.get(site.building_type),
        heated_area=site.capacity * 15,
        station_room="Hausanschlussraum im Keller",
    )


def _contract(demo: Demo, site: _Site, customer: Customer, point: SupplyPoint) -> RunningContract:
    """Older contracts came from another system when the history starts."""
    taken_over = date(demo.billed_year - 1, 12, 31)
    return RunningContract(
        number=f"V-{30_001 + site.index}",
        customer_id=customer.pk,
        supply_point_id=point.pk,
        tariff_id=site.tariff.pk,
        supply_start=site.start,
        signed_on=site.start - 75 * DAY,
        capacity_kw=Decimal(site.capacity),
        hot_water_kw=Decimal(site.capacity // 6) if site.index % 8 == 0 else None,
        takeover=TakeoverFacts(taken_over, Decimal(0), None, site.yearly_kwh * 97 // 100)
        if site.start <= taken_over
        else None,
    )


def _installed_on(demo: Demo, site: _Site) -> date:
    return max(site.start, date(demo.billed_year, 1, 1))


def _fitting(demo: Demo, site: _Site, point: SupplyPoint) -> Fitting:
    return Fitting(
        point.pk,
        site.meter_number,
        site.unit,
        _installed_on(demo, site),
        opening_value=Decimal(0),
        size=Decimal(next(size for most, size in _METER_SIZES if site.capacity <= most)),
        marking_year=demo.today.year - (6 if site.index % 17 == 5 else 3),
        remote_readable=site.remote,
        manufacturer="Beispiel Messtechnik",
    )


def _readings(demo: Demo, site: _Site, delivered: Counter[tuple[int, int]]) -> Iterator[Entry]:
    """Monthly from a remote-read meter; else once a year, by staff or the customer."""
    register = 0
    for month in Period(_installed_on(demo, site), demo.today).months():
        if month.last == demo.today:
            break
        day = month.last
        per_cent = weather(day.year, day.month) + demo.rng.randint(-4, 4)
        used = int(site.yearly_kwh * seasons.DEFAULT.share(month) * per_cent / 100)
        register += used
        delivered[site.tariff.network_id, day.year] += used
        if site.remote or day.month == 12:
            kind = REMOTE if site.remote else CUSTOMER if site.index % 2 else STAFF
            value = rounded(units.convert(Decimal(register), "kWh", site.unit), 3)
            yield Entry(site.meter_number, day, value, kind, checked=True)
