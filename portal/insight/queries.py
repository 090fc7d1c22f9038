"""Loads one contract's use and forecast."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max

from billing.account.dues import dues_of
from billing.account.invoices import deductions
from billing.account.models import ADVANCES, Entry, OpenItem
from billing.calculation.projection import measured_kwh, measured_year, project
from billing.disclosures.gather import load_networks
from billing.instalments import schedule
from billing.instalments.estimates import Use, expected_use
from billing.instalments.queries import plan_history
from billing.invoices.loading import load_sources
from contracts.facts import ContractFacts
from contracts.models import Contract
from contracts.queries import facts_of
from core.errors import Refused
from core.fields import total
from core.money import ZERO
from core.periods import Period
from meters.loading import load_meters, load_profiles
from meters.queries import REAL, measures_heat
from portal import scope
from portal.insight.months import Month, months_of

_LOOK_BACK = timedelta(days=2 * 366)


class NoForecast(Refused):
    pass


@dataclass(frozen=True, slots=True)
class ExpectedCost:
    kwh: int
    measured_kwh: int
    measured_until: date | None
    fixed_net: Decimal
    energy_net: Decimal
    net: Decimal
    gross: Decimal
    old_prices_from: date | None
    left_out: tuple[str, ...]

    @property
    def other_net(self) -> Decimal:
        return self.net - self.fixed_net - self.energy_net

    @property
    def vat(self) -> Decimal:
        return self.gross - self.net


@dataclass(frozen=True, slots=True)
class Forecast:
    days: Period
    cost: ExpectedCost
    use: Use
    paid: Decimal
    due: Decimal
    """Instalments that are booked and still open."""
    to_come: Decimal
    credit: Decimal = ZERO
    """Paid beyond the instalments, and not on its way back."""

    @property
    def instalments(self) -> Decimal:
        return self.paid + self.due + self.to_come

    @property
    def balance(self) -> Decimal:
        """Positive if the customer will have to pay more."""
        return self.cost.gross - self.instalments - self.credit

    @property
    def difference(self) -> Decimal:
        return abs(self.balance)


def use_by_month(contract: Contract, within: Period) -> dict[date, Month]:
    supplied = scope.days_of_supply(contract)
    if (days := supplied and supplied.overlap(within)) is None:
        return {}
    point, network = contract.supply_point_id, contract.supply_point.network_id
    return months_of(
        days,
        load_meters([point], days, [*(part.first for part in days.months()), _after(days)])[point],
        load_profiles()[contract.seasonal_profile_id],
        load_networks([network])[network],
    )


def _after(days: Period) -> date:
    return days.last + timedelta(days=1)


def forecast_of(contract: Contract, today: date) -> Forecast:
    """For the billing period that runs today."""
    facts = facts_of(contract)
    period = next((one for one in facts.billing_periods(today) if today in one.days), None)
    if period is None:
        raise NoForecast("Eine Prognose gibt es nur, solange wir Sie beliefern.")
    point = contract.supply_point_id
    # With every reading, since the customer's own last year ends on any day.
    metering = load_meters([point], Period(today - _LOOK_BACK, period.days.last))[point]
    inputs = replace(load_sources([(facts, period)]).inputs(facts, period), metering=metering)
    read_on = _last_read(contract, today)
    use = _yearly(facts, measured_year(inputs, read_on) if read_on else None, today)
    projection = project(inputs, use.amounts, old_prices=True)
    if projection.bill is None:
        raise NoForecast("Für diesen Zeitraum stehen noch nicht alle Preise fest.")
    read = inputs.supplied and read_on and inputs.supplied.overlap(Period(date.min, read_on))
    measured = measured_kwh(inputs, read) if read else None
    lines = projection.bill.lines
    cost = ExpectedCost(
        kwh=projection.bill.kwh,
        measured_kwh=measured or 0,
        measured_until=read.last if read and measured is not None else None,
        fixed_net=sum((line.net for line in lines if line.kind == "fixed"), ZERO),
        energy_net=sum((line.net for line in lines if line.is_for_heat), ZERO),
        net=projection.net or ZERO,
        gross=projection.gross or ZERO,
        old_prices_from=projection.old_prices_from,
        left_out=tuple(medium.label for medium in projection.left_out),
    )
    credits = dues_of(contract.pk, today).free_credits()
    credit = sum((one.amount for one in credits if not one.to_refund), ZERO)
    return Forecast(period.days, cost, use, *_instalments(facts, period.days), credit)


def _last_read(contract: Contract, today: date) -> date | None:
    readings = scope.readings_of(contract).filter(REAL, day__range=(today - _LOOK_BACK / 2, today))
    heat = readings.filter(measures_heat("installation__meter__"))
    return heat.values_list("day", flat=True).first()


def _yearly(facts: ContractFacts, measured: int | None, today: date) -> Use:
    expected = expected_use({facts.id: facts}, today).get(facts.id)
    if measured is not None:
        return Use(measured, "Ihr gemessener Verbrauch", expected.others if expected else {})
    if expected:
        return expected
    raise NoForecast("Wir wissen noch zu wenig über Ihren Verbrauch. Ein Zählerstand hilft.")


def _instalments(facts: ContractFacts, days: Period) -> tuple[Decimal, Decimal, Decimal]:
    paid = sum((one.gross for one in deductions([(facts, days)])[facts.id, days]), ZERO)
    booked = Entry.objects.filter(
        contract=facts.id, kind__in=ADVANCES, service_day__range=(days.first, days.last)
    )
    due = total(OpenItem.objects.claims().filter(entry__in=booked), "amount")
    booked_until = booked.aggregate(day=Max("service_day"))["day"] or date.min
    planned = schedule.instalments(plan_history([facts.id])[facts.id], days)
    return (
        paid,
        due,
        sum((one.plan.amount for one in planned if one.service_day > booked_until), ZERO),
    )
