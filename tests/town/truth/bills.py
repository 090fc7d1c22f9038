"""The rules of docs/billing.md, day by day and in fractions."""

from calendar import monthrange
from collections import Counter
from decimal import Decimal
from fractions import Fraction as F
from itertools import groupby

from tests.town.truth.calendar import DAY, days, month_of, vat_rate, working_day_from
from tests.town.truth.world import on


def rounded(value, places=2):
    whole = int(abs(value) * 10**places + F(1, 2))
    return F(whole if value >= 0 else -whole, 10**places)


def periods(tenancy):
    """The first and last day of each bill."""
    found, first = [], tenancy.first
    for day in days(tenancy.first, tenancy.last):
        if (
            tenancy.house.ends_period(day)
            or day == tenancy.last
            or day + DAY == tenancy.insolvent_on
        ):
            found.append((first, day))
            first = day + DAY
    return found


def due_date(house, day):
    wait = house.delivery_days + on(house.payment_days, day)
    return working_day_from(day + wait * DAY, house.tariff.state)


def supply_lines(world, tenancy, first, last, estimates):
    """What, first day, net and VAT rate of each line.

    An estimate that a bill has printed counts as a reading: `estimates` has their kWh by meter
    number and day.
    """
    house, lines = tenancy.house, []

    def rate(day):
        return vat_rate(last if world.vat_by_last_day else day)

    def used(first, last):
        return _used_until(house, last, estimates) - _used_until(house, first - DAY, estimates)

    for component in ("GP", "AP"):
        keys = {day: (_price(house, component, day), rate(day)) for day in days(first, last)}
        for (price, vat), group in groupby(keys, keys.get):
            stretch = list(group)
            if component == "GP":
                parts = Counter(_parts_of_year(tenancy, day) for day in stretch)
                net = F(price) * house.kw * sum(F(count, of) for of, count in parts.items())
            else:
                net = F(price) / 100 * used(stretch[0], stretch[-1])
            lines.append((component, stretch[0], rounded(net), vat))
    year_first, year_last = house.billing_year(last)
    if last in (year_last, tenancy.last):
        since = max(year_first, tenancy.first)
        least = rounded(house.tariff.minimum_kwh * house.profile.weight(since - DAY, last)
                        / house.profile.weight(year_first - DAY, year_last), 0)  # fmt: skip
        if house.tariff.minimum_kwh and (short := least - used(since, last)) > 0:
            net = rounded(short * F(_price(house, "AP", last)) / 100)
            lines.append(("minimum take", since, net, rate(last)))
    return lines


def gross(lines):
    nets = Counter()
    for _, _, net, rate in lines:
        nets[rate] += F(net)
    total = sum(net + rounded(net * rate / 100) for rate, net in nets.items())
    return Decimal(int(total * 100)).scaleb(-2)


def _price(house, component, day):
    if component == "AP" and house.agreed_price:
        first, last, price = house.agreed_price
        if first <= day <= last:
            return price
    return on(house.tariff.prices[on(house.versions, day), component], day)


def _parts_of_year(tenancy, day):
    """The day costs one of so many parts of the annual price."""
    day_count = tenancy.house.tariff.day_count
    if day_count == "30":
        whole = tenancy.first <= month_of(day) and month_of(day, 1) - DAY <= tenancy.last
        return 12 * monthrange(day.year, day.month)[1] if whole else 360
    first, last = tenancy.house.billing_year(day)
    if day_count == "365" and not (tenancy.first <= first and last <= tenancy.last):
        return 365
    return (last - first).days + 1


def _used_until(house, day, estimates):
    total = 0
    for meter in house.meters:
        estimated = {d: kwh for (number, d), kwh in estimates.items() if number == meter.number}
        known = {meter.eve: meter.opening, **estimated, **meter.readings}
        total += _between(known, day, house.profile)
    for eve, last, kwh in house.unmeasured:
        total += _between({eve: 0, last: kwh}, day, house.profile)
    return total


def _between(known, day, profile):
    before = max((d for d in known if d <= day), default=min(known))
    after = min((d for d in known if d >= day), default=before)
    value = F(known[before])
    if before < day < after:
        value += (
            (F(known[after]) - value) * profile.weight(before, day) / profile.weight(before, after)
        )
    return rounded(value, 0)
