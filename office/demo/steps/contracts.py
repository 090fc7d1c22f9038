"""A handful of contracts in other states than plain supply. Nothing here touches last year."""

from collections.abc import Callable
from decimal import Decimal

from contracts import operations
from contracts.dates.term import months_after
from contracts.models import Contract, Event, Key
from contracts.operations.corrections import correct_contract
from contracts.operations.term import set_term
from contracts.queries import facts_of
from contracts.terms import Values
from core.periods import DAY, month_end
from customers.models import Customer
from customers.operations import save_customer
from networks.models import SupplyPoint
from networks.operations import save_supply_point
from office.demo import people
from office.demo.stage import Demo
from tariffs.models import Tariff
from workflows.customer_change.operations import change_customer


def bring_contracts_to_life(demo: Demo) -> None:
    tariffs = list(Tariff.objects.select_related("network__supplier").order_by("code"))
    _offer(demo, tariffs[-1], 1)
    signed = _offer(demo, tariffs[-2], 2)
    operations.sign(
        signed,
        signed_on=demo.today - 6 * DAY,
        individual_agreement="Erklärung des Kunden über der Unterschrift.",
        today=demo.today,
        actor=demo.clerk,
    )
    stories: list[Callable[[Demo, Contract], None]] = [_notice_due, _cut, _notice, _sale, _easement]
    for story in stories[: len(demo.contract_ids) // 2]:
        story(demo, Contract.objects.get(pk=demo.contract_ids.pop()))


def _consumer(demo: Demo, point: SupplyPoint) -> Customer:
    address = {"street": point.street, "postcode": point.postcode, "city": point.city}
    return save_customer(Customer(name=people.person(demo.rng), **address))


def _offer(demo: Demo, tariff: Tariff, house: int) -> Contract:
    supplier = tariff.network.supplier
    point = save_supply_point(
        SupplyPoint(
            network=tariff.network,
            street=f"Im Neuen Feld {house}",
            postcode=supplier.postcode,
            city=supplier.city,
            building_type="Einfamilienhaus",
            dwellings=1,
            heated_area=Decimal(145),
            district="Beispielfeld",
            parcel=f"117/{house}",
        )
    )
    start = month_end(months_after(demo.today, 2)) + DAY
    offer = operations.Offer(
        _consumer(demo, point), point, tariff, start, Decimal(8), expected_kwh=11_500
    )
    return operations.draft_contract(offer, today=demo.today, actor=demo.clerk)


def _notice_due(demo: Demo, contract: Contract) -> None:
    end = month_end(months_after(demo.today, facts_of(contract).terms.notice_months + 1))
    correct_contract(contract, {"first_term_end": end}, today=demo.today)


def _cut(demo: Demo, contract: Contract) -> None:
    capacity = facts_of(contract).conditions_on(demo.today).capacity_kw
    assert capacity
    operations.change_capacity(
        contract,
        capacity_kw=capacity * 3 // 4,
        received_on=demo.today - 3 * DAY,
        note="Fassade und Dach wurden gedämmt.",
        today=demo.today,
        actor=demo.clerk,
    )


def _notice(demo: Demo, contract: Contract) -> None:
    notice = operations.Notice(received_on=demo.today - 9 * DAY)
    operations.record_notice(contract, notice, today=demo.today, actor=demo.clerk)


def _sale(demo: Demo, contract: Contract) -> None:
    told = demo.today - 2 * DAY
    succession = operations.Succession(
        _consumer(demo, contract.supply_point),
        last_day=month_end(demo.today + 14 * DAY),
        told_on=told,
        entered_on=told,
        consented_on=told,
    )
    change_customer(contract, succession, readings={}, today=demo.today, actor=demo.clerk)


def _easement(demo: Demo, contract: Contract) -> None:
    open_ended: Values = {"open_ended": True, "open_notice": "3m", "open_notice_to": "month"}
    set_term(contract, open_ended, today=demo.today, actor=demo.clerk)
    day = demo.today - 20 * DAY
    operations.record_occurrence(
        contract, Event.Kind.EASEMENT_REQUESTED, day=day, today=demo.today, actor=demo.clerk
    )
    Key.objects.create(
        supply_point=contract.supply_point,
        label="Haustür und Stationsraum",
        count=2,
        kept_at="Schlüsselschrank, Haken 14",
        received_on=day,
    )
