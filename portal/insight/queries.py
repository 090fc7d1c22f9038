"""Loads one contract's use and forecast."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Max

from billing.account.invoices import deductions
from billing.account.models import ADVANCES, Entry, OpenItem
from billing.calculation.inputs import Inputs
from billing.disclosures.gather import load_networks
from billing.instalments import schedule
from billing.instalments.estimates import Use, expected_use
from billing.instalments.queries import plan_history
from contracts.facts import ContractFacts
from contracts.models import Contract
from contracts.queries import facts_of
from core.errors import Refused
from core.fields import total
from core.money import ZERO
from core.periods import Period
from meters import units
from meters.loading import load_meters, load_profiles
from meters.queries import REAL
from portal import scope
from portal.insight.months import Month, months_of
from portal.insight.projection import Projection, project, yearly_use
from tariffs.queries import load_books
from tariffs.reference.queries import heat_vat

_LOOK_BACK = timedelta(days=2 * 366)


class NoForecast(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Forecast:
    days: Period
    cost: Projection
    use: Use
    paid: Decimal
    due: Decimal
    """Instalments that are booked and still open."""
    to_come: Decimal

    @property
    def instalments(self) -> Decimal:
        return self.paid + self.due + self.to_come

    @property
    def balance(self) -> Decimal:
        """Positive if the customer will have to pay more."""
        return self.cost.gross - self.instalments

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
    inputs = Inputs(
        contract=facts,
        period=period,
        books=load_books({row.tariff_id for row in facts.conditions}),
        metering=load_meters([point], Period(today - _LOOK_BACK, period.days.last))[point],
        vat=heat_vat(),
        profile=load_profiles()[contract.seasonal_profile_id],
        vat_by_last_day=contract.supplier.vat_by_last_day,
    )
    read_on = _last_read(contract, today)
    use = _yearly(contract, inputs, read_on, today)
    cost = project(inputs, yearly_kwh=use.kwh, read_on=read_on)
    if cost is None:
        raise NoForecast("Für diesen Zeitraum stehen noch nicht alle Preise fest.")
    return Forecast(period.days, cost, use, *_instalments(facts, period.days))


def _last_read(contract: Contract, today: date) -> date | None:
    readings = scope.readings_of(contract).filter(REAL, day__range=(today - _LOOK_BACK / 2, today))
    heat = readings.exclude(installation__meter__unit=units.WATER)
    return heat.values_list("day", flat=True).first()


def _yearly(contract: Contract, inputs: Inputs, read_on: date | None, today: date) -> Use:
    if read_on and (kwh := yearly_use(inputs, read_on)) is not None:
        return Use(kwh, "Ihr gemessener Verbrauch")
    if use := expected_use({contract.pk: inputs.contract}, today).get(contract.pk):
        return use
    if contract.expected_kwh:
        return Use(contract.expected_kwh, "Beim Vertragsschluss erwarteter Verbrauch")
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
