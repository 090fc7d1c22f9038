"""What a successful commissioning sets going. It runs inside the protocol's transaction."""

from collections.abc import Iterator
from datetime import date

from billing.instalments.operations import start_first_plan
from commissioning.engine.steps import Kind, Step
from commissioning.models import Case
from commissioning.operations import progress, shutdowns
from commissioning.operations.offers import bill_due_costs
from commissioning.operations.progress import Author
from commissioning.queries.readiness import heat_meters
from commissioning.report import Report
from contracts.models import Contract
from contracts.operations import Changes, amend, guards, start_supply
from contracts.queries import terms_of
from contracts.queries.finding import conditions_on
from core import german
from core.errors import Refused
from core.models import Actor
from core.periods import DAY
from meters import units
from meters.installations.operations import exchange_meter, install_meter
from meters.readings.operations import record_reading


def start_up(case: Case, report: Report, *, today: date, actor: Actor) -> None:
    contract = case.contract
    assert contract
    guards.lock(contract, *guards.RUNNING)
    guards.require_during(contract, report.day, field="day")
    shutdowns.end_idle_time(case, report.day)
    notes = [_fit_meter(case, contract, report, today, actor)]
    point = contract.supply_point
    is_first = point.first_connected_on is None and point.contracts.count() == 1
    if case.kind == Kind.NEW and is_first:
        point.first_connected_on = report.day
        point.save()
    notes += _supply(case, contract, report.day, today, actor)
    progress.complete(case, Step.PROTOCOL, report.day, Author(actor), " ".join(notes))
    bill_due_costs(case, today=today, actor=actor)


def _fit_meter(case: Case, contract: Contract, report: Report, today: date, actor: Actor) -> str:
    meter, value, day = report.meter, report.value, report.day
    if meter is None:
        raise Refused("Zur Inbetriebnahme gehört ein Zähler.", field="number")
    if value is None:
        raise Refused("Bitte lesen Sie den Zähler ab.", field="value")
    if meter.unit == units.WATER:
        raise Refused("Das ist ein Wasserzähler, kein Wärmezähler.", field="number")
    fitted = heat_meters(case)
    same = next((one for one in fitted if one.meter.number == meter.number), None)
    if same and same.installed_on < day:
        # A reading stands at the end of its day, and a contract's first day must count in full.
        read_on = day if contract.supply_start else day - DAY
        record_reading(same, day=read_on, value=value, actor=actor, today=today, checked=True)
    elif fitted and not same:
        if len(fitted) > 1:
            raise Refused(
                "Hier sind mehrere Zähler eingebaut. Erfassen Sie den Wechsel an der Abnahmestelle "
                "und tragen Sie hier einen eingebauten Zähler ein.",
                field="number",
            )
        if report.closing_value is None:
            raise Refused(
                f"Hier ist noch Zähler {fitted[0].meter.number} eingebaut. Bitte tragen Sie seinen "
                "Ausbaustand ein.",
                field="closing_value",
            )
        exchange_meter(
            fitted[0],
            meter,
            day=day,
            closing_value=report.closing_value,
            opening_value=value,
            actor=actor,
            today=today,
        )
    else:
        install_meter(contract.supply_point, meter, day=day, value=value, actor=actor, today=today)
    return f"Zähler {meter.number}, Stand {units.shown(value, meter.unit)}."


def _supply(case: Case, contract: Contract, day: date, today: date, actor: Actor) -> Iterator[str]:
    if contract.supply_start is None:
        yield start_supply(contract, day=day, today=today, actor=actor).explanation
    capacity = case.capacity_kw if case.kind == Kind.REINFORCE else None
    if capacity and capacity != conditions_on(contract, day).capacity_kw:
        amend(
            contract, Changes(day, conditions={"capacity_kw": capacity}), today=today, actor=actor
        )
        yield f"Vereinbart sind nun {german.number(capacity)} kW."
    if plan := start_first_plan(
        contract, today=today, actor=actor, yearly_kwh=contract.expected_kwh
    ):
        yield f"Abschlag: {german.euro(plan.amount)}."
    elif terms_of(contract, day).instalments_per_year:
        yield "Für den Abschlag fehlt ein Verbrauch oder ein Preis; er steht auf der Arbeitsliste."
