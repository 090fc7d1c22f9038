from datetime import date
from decimal import Decimal as D

import pytest

from billing.models import Invoice
from billing.runs.operations import bill_contract
from commissioning.engine.lead_times import TooSoon
from commissioning.engine.steps import Kind, Step
from commissioning.models import Case, Rulebook
from commissioning.operations import offers, review
from commissioning.operations.protocols import sign_protocol
from commissioning.operations.shutdowns import Order, open_order, prolong_idle_times, shut_down
from core.errors import Refused
from meters.installations.operations import NewMeter
from meters.models import AssessedUse, Installation
from tests.commissioning.factories import EARLIER, NOW, THEN, TODAY, hand_in, make_report, schedule
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading

STOP = date(2024, 9, 30)


@pytest.fixture
def contract(db):
    """10 kW at 50 € and 10 ct/kWh, since 1 January 2024."""
    contract = make_contract()
    make_installation(supply_point=contract.supply_point, number="77")
    network = contract.supply_point.network
    Rulebook.objects.create(network=network, shutdown_lead="10 Arbeitstage", fee=D(60))
    return contract


def finish(case, **options):
    schedule(case, STOP)
    values = {Installation.objects.get().pk: D(9000)}
    shut_down(case, day=STOP, values=values, today=STOP, actor=None, **options)
    case.contract.refresh_from_db()
    return case


def stop(contract, kind, *, remove=False, **order):
    return finish(open_order(contract, Order(kind, EARLIER, STOP, **order), **THEN), remove=remove)


def restart(contract, **report):
    case = open_order(contract, Order(Kind.RESTART, date(2025, 6, 2), TODAY), **NOW)
    hand_in(case, Step.APPLICATION, today=date(2025, 6, 2))
    sign_protocol(schedule(case), make_report(case, **report), **NOW)


def bill(contract, year):
    return bill_contract(
        contract, today=date(year + 1, 1, 20), actor=None, issue=True
    ).invoices.get()


def test_a_pause_keeps_meter_and_contract(contract):
    stop(contract, Kind.PAUSE)
    fitted = Installation.objects.get()
    assert (fitted.removed_on, fitted.readings.get().value) == (None, 9000)
    assert (contract.state, contract.supply_end) == ("in_supply", None)
    with pytest.raises(Refused, match="schon stillgelegt"):
        open_order(contract, Order(Kind.PAUSE, TODAY, TODAY), **NOW)

    restart(contract, meter=NewMeter("77", "kWh"), value=D(9000))
    assert Installation.objects.get().readings.count() == 2
    assert Invoice.objects.get().net == 60


def test_a_pause_without_a_meter_is_billed_its_fixed_prices(contract):
    stop(contract, Kind.PAUSE, remove=True)
    first = bill(contract, 2024)
    assert (first.kwh, first.net) == (9000, 1400)

    prolong_idle_times(date(2025, 1, 1))
    assert AssessedUse.objects.get().last_day == date(2025, 12, 31)
    restart(contract)
    prolong_idle_times(date(2026, 1, 1))
    assert AssessedUse.objects.get().last_day == date(2025, 6, 15)
    make_reading(Installation.objects.get(removed_on=None), date(2025, 12, 31), 4007)
    second = bill(contract, 2025)
    assert (second.kwh, second.net) == (4000, 900)


def test_for_good_needs_its_lead_time_and_an_end_of_the_contract(contract):
    with pytest.raises(Refused, match="ersetzt keine Kündigung"):
        stop(contract, Kind.SHUTDOWN)
    with pytest.raises(TooSoon, match=r"16\.09\.2024"):
        hasty = Order(Kind.SHUTDOWN, EARLIER, date(2024, 9, 13), ends_contract=True)
        open_order(contract, hasty, **THEN)
    case = stop(contract, Kind.SHUTDOWN, ends_contract=True, fee=D(120))
    assert (case.state, case.contract.supply_end) == ("done", STOP)
    assert Installation.objects.get().closing_value == 9000
    assert Invoice.objects.get().net == 120
    final = bill(contract, 2024)
    assert (final.kind, final.last_day, final.kwh) == ("final", STOP, 9000)


def test_a_terminated_contract_runs_on_to_its_end(db):
    contract = make_contract(supply_end=date(2024, 12, 31))
    make_installation(supply_point=contract.supply_point)
    stop(contract, Kind.SHUTDOWN)
    final = bill(contract, 2024)
    assert (final.last_day, final.net) == (date(2024, 12, 31), 1400)


def test_a_removal_is_offered_and_ends_in_a_shutdown(contract):
    case = Case.objects.create(network=contract.supply_point.network)
    hand_in(case, Step.REQUEST, kind="remove", heating_kw="", circuits="")
    review.accept_request(case, supply_point=contract.supply_point, ends_contract=True, **THEN)
    with pytest.raises(Refused, match="läuft schon der Vorgang"):
        open_order(contract, Order(Kind.PAUSE, EARLIER, STOP), **THEN)
    offers.make_offer(case, offers.Terms(TODAY, connection_costs=D(900)), **THEN)
    offers.record_order(case, day=EARLIER, **THEN)
    assert finish(case).contract.supply_end == STOP
    assert Invoice.objects.get().content.lines[0].label == "Rückbau des Hausanschlusses"
