"""This year at the meters: a gateway, an exchange, a round, and a few things to look into."""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

from django.utils import timezone

from billing.outdated.operations import catch_up
from contracts.models import Contract
from core.money import rounded
from core.periods import DAY, Period
from meters import queries, seasons, units
from meters.devices.operations import stock_meters
from meters.estimates.operations import assess_use
from meters.gateways.operations import issue_token
from meters.gateways.receiving import receive
from meters.installations.operations import NewMeter, exchange_meter, install_meter
from meters.models import Gateway, Installation, Meter, SeasonalProfile
from meters.models.profiles import MONTH_FIELDS
from meters.reports.losses import count_delivered
from meters.telegrams.values import LOCAL, Conditions, Measured, Telegram
from meters.verification.operations import request_test
from networks.models import Network, NetworkYear
from office.demo.stage import Demo
from workflows.metering.notices import send_notices

_MAKER = "Beispiel Messtechnik"


def look_after_meters(demo: Demo) -> None:
    weights = dict(zip(MONTH_FIELDS, seasons.DEFAULT_PER_MILLE, strict=True))
    SeasonalProfile.objects.create(name="Wohnen mit Warmwasser", flat_percent=18, **weights)
    due = date(demo.today.year if demo.today.month > 6 else demo.open_year, 12, 31)
    network = Network.objects.latest("code")
    counts_from = due - network.early_reading_days * DAY
    network.reading_rounds.create(due_on=due, counts_from=counts_from, reader="Technik")
    plain = queries.in_place().filter(
        meter__remote_readable=True, supply_point__contracts__in=demo.contract_ids[-12:]
    )
    if rows := list(plain.select_related("meter__supplier", "supply_point").order_by("pk")[:5]):
        _listen(demo, rows[:3])
        _exchange(demo, rows[3:])
        _outdate_an_invoice(demo, rows[0])
        places = [row.supply_point_id for row in rows]
        used = set(Contract.objects.filter(supply_point__in=places).values_list("pk", flat=True))
        demo.contract_ids = [pk for pk in demo.contract_ids if pk not in used]
    if demo.is_small:
        for network in Network.objects.select_related("supplier"):
            send_notices(network, today=demo.today)
        for year in NetworkYear.objects.filter(year__lt=demo.today.year):
            count_delivered(year, now=timezone.now())


def _listen(demo: Demo, rows: list[Installation]) -> None:
    """The first house draws too much power, the second returns warm water, the third stumbles."""
    for row, oddity in zip(rows, ("power", "return", "falling"), strict=False):
        supplier = row.meter.supplier
        gateway = Gateway(supplier=supplier, name=f"Funkempfänger {row.supply_point.street}")
        gateway.last_seen, gateway.last_result = timezone.now(), "1 neu, 0 unverändert."
        issue_token(gateway, actor=demo.clerk)
        telegrams = list(_telegrams(demo, row, oddity))
        if oddity == "power":
            telegrams.append(Telegram(0, "71990042", _register(Decimal(48_213), demo.today)))
        source = f"Gateway {gateway}"
        receive(telegrams, source=source, actor=None, today=demo.today, supplier=supplier)


def _outdate_an_invoice(demo: Demo, row: Installation) -> None:
    days = {"first_day": date(demo.billed_year, 11, 3), "last_day": date(demo.billed_year, 11, 9)}
    reason = "Während einer Reparatur lief die Wärme am Zähler vorbei."
    assess_use(row.supply_point, **days, kwh=420, reason=reason, actor=demo.clerk)
    catch_up()


def _telegrams(demo: Demo, row: Installation, oddity: str) -> Iterator[Telegram]:
    last = row.readings.latest("day")
    kwh = units.convert(last.value, row.meter.unit, "kWh")
    conditions = row.supply_point.contracts.latest("pk").conditions.latest("valid_from")
    capacity = (conditions.capacity_kw or Decimal(10)) + (conditions.hot_water_kw or 0)
    for offset in range(1, (demo.today - last.day).days + 1):
        day = last.day + offset * DAY
        kwh += rounded(1300 * int(capacity) * seasons.DEFAULT.share(Period(day, day)), 0)
        odd = oddity if day == demo.today else ""
        seen = Conditions(
            power_kw=rounded(
                capacity * (125 if odd == "power" else demo.rng.randint(40, 80)) / 100, 1
            ),
            flow_temperature=Decimal(demo.rng.randint(78, 86)),
            return_temperature=Decimal(74 if odd == "return" else demo.rng.randint(27, 30)),
        )
        report = "RETURN_SENSOR_INTERRUPTED" if odd == "return" else ""
        sent = kwh // 10 if odd == "falling" else kwh
        yield Telegram(offset, row.meter.number, _register(sent, day), seen, status=report)


def _register(kwh: Decimal, day: date) -> Measured:
    return Measured(kwh, "kWh", f"{kwh:f}", "kWh", datetime.combine(day, time(1), LOCAL))


def _exchange(demo: Demo, rows: list[Installation]) -> None:
    """One meter comes out to be tested, and one house gets a meter for network water."""
    today, clerk = demo.today, demo.clerk
    for row in rows[:1]:
        delivery = Meter(
            supplier=row.meter.supplier,
            unit=row.meter.unit,
            size=row.meter.size,
            manufacturer=_MAKER,
            marking_year=today.year,
            remote_readable=True,
        )
        stocked = stock_meters(delivery, [f"7250000{n}" for n in range(1, 6)], actor=clerk)
        note = "Die Kundin hält den Verbrauch des letzten Winters für zu hoch."
        request_test(row, requested_on=today - 9 * DAY, note=note, actor=clerk, today=today)
        since = units.convert(Decimal(30 * today.day), "kWh", row.meter.unit)
        exchange_meter(
            row,
            stocked[0],
            day=today,
            closing_value=row.readings.latest("day").value + since,
            opening_value=Decimal(0),
            actor=clerk,
            today=today,
        )
    for row in rows[1:]:
        water = NewMeter("W-5001", units.WATER, marking_year=today.year, manufacturer=_MAKER)
        install_meter(
            row.supply_point, water, day=today, value=Decimal(0), actor=clerk, today=today
        )
