"""A supplier with its network and prices, and a house that is supplied already, each in one go."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Model
from django.utils.text import slugify

from billing.instalments.operations import take_over_plans
from contracts.facts import TakeoverFacts
from contracts.models import Contract
from contracts.operations import RunningContract, create_running
from contracts.operations.corrections import set_takeover
from contracts.queries import facts_of
from contracts.queries.vat import with_vat_rate
from core import german, numbering
from core.errors import Refused, fields_named
from core.models import Actor
from core.periods import DAY, month_end, months_later
from customers.models import Customer
from customers.operations import save_customer
from meters.installations.operations import NewMeter, install_meter
from meters.readings.operations import record_reading
from networks.models import Network, Supplier, SupplyPoint
from networks.operations import save_supplier, save_supply_point
from tariffs.engine.terms import Component, Terms
from tariffs.models import Tariff
from tariffs.operations import prices, tariffs

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
_LONGEST_CODE = 40


@dataclass(frozen=True, slots=True)
class PriceList:
    """Components without a clause, each with its price as `base`."""

    components: Sequence[Component]
    valid_from: date
    is_gross: bool = False


@dataclass(frozen=True, slots=True)
class House:
    """`customer` and `supply_point` may be unsaved."""

    customer: Customer
    supply_point: SupplyPoint
    tariff: Tariff
    supply_start: date
    meter: NewMeter
    opening_value: Decimal
    """At `billed_until`, or at the start of supply if nothing was billed before."""
    year_end: date
    """The last day of the first billing year that is billed here."""
    billed_until: date | None = None
    closing_value: Decimal | None = None
    capacity_kw: Decimal | None = None
    number: str = ""
    instalment: Decimal | None = None
    instalments_paid: Decimal | None = None
    instalments_vat_rate: Decimal | None = None
    compare_gross: Decimal | None = None


@transaction.atomic
def start_supplying(
    supplier: Supplier, network: Network, price_list: PriceList | None, *, actor: Actor
) -> Tariff | None:
    """Saves what is new of the two, with derived codes, and a tariff with released prices."""
    if supplier.pk is None:
        supplier.code = _free_code(Supplier, supplier.name)
        supplier.invoice_prefix = supplier.invoice_prefix or "RE"
        save_supplier(supplier, logo=None, actor=actor)
    if network.pk is None:
        network.supplier, network.federal_state = supplier, supplier.federal_state
        network.name = network.name or f"Wärmenetz {supplier.city}"
        network.code = _free_code(Network, network.name)
    network.save()
    return _fixed_price_tariff(network, price_list, actor) if price_list else None


def _free_code(model: type[Model], name: str) -> str:
    stem = slugify(name.lower().translate(_UMLAUTS))[:_LONGEST_CODE].strip("-_") or "waerme"
    taken = set(model._default_manager.filter(code__startswith=stem).values_list("code", flat=True))
    codes = (stem, *(f"{stem}-{count}" for count in range(2, len(taken) + 2)))
    return next(code for code in codes if code not in taken)


def _fixed_price_tariff(network: Network, price_list: PriceList, actor: Actor) -> Tariff:
    name, day, is_gross = "Standardtarif", price_list.valid_from, price_list.is_gross
    tariff = Tariff(network=network, name=name, code=_free_code(Tariff, name))
    version = tariffs.create_tariff(tariff, valid_from=day, day_count="actual", is_gross=is_gross)
    terms = Terms("actual", tuple(price_list.components), is_gross)
    tariffs.set_terms(version, terms, actor=actor)
    for component in terms.components:
        assert component.base is not None
        figures = dict.fromkeys(component.variants, component.base)
        prices.release_published(version, component.code, day, figures, actor=actor)
    return tariff


@transaction.atomic
def add_house(house: House, *, today: date, actor: Actor) -> Contract:
    """Takes over a house in supply. Its contract was signed elsewhere, so no letter goes out."""
    until = house.billed_until
    if until and until < house.supply_start:
        until = None  # connected since then
    first_day = until + DAY if until else house.supply_start
    _check_year(first_day, house.year_end)
    house.supply_point.network = house.tariff.network
    with fields_named(postcode="customer_postcode"):
        customer = house.customer if house.customer.pk else save_customer(house.customer)
    point = save_supply_point(house.supply_point)
    running = RunningContract(
        number=house.number or numbering.free_number(Contract, "V"),
        customer_id=customer.pk,
        supply_point_id=point.pk,
        tariff_id=house.tariff.pk,
        supply_start=house.supply_start,
        capacity_kw=house.capacity_kw,
        billing_start_month=(house.year_end + DAY).month,
    )
    (contract,) = create_running([running], actor=actor, today=today)
    takeover = TakeoverFacts(
        billed_until=until,
        instalments_paid=house.instalments_paid,
        instalments_vat_rate=house.instalments_vat_rate,
        instalment=house.instalment,
        compare_gross=house.compare_gross,
    )
    set_takeover(contract, with_vat_rate(takeover, facts_of(contract), today), actor=actor)
    _add_meter(house, first_day, today, actor)
    if house.instalment:
        take_over_plans({contract.pk: house.instalment}, today=today, actor=actor)
    return contract


def _check_year(first_day: date, year_end: date) -> None:
    if year_end != month_end(year_end):
        raise Refused(
            "Ein Abrechnungsjahr endet am letzten Tag eines Monats, etwa am "
            f"{german.day(month_end(year_end))}.",
            field="year_end",
        )
    if not first_day <= year_end < months_later(first_day, 12):
        raise Refused(
            f"heatcrm rechnet dieses Haus ab dem {german.day(first_day)} ab. Das Abrechnungsjahr "
            "muss in den zwölf Monaten danach enden. Bitte prüfen Sie auch „Abgerechnet bis“.",
            field="year_end",
        )


def _add_meter(house: House, first_day: date, today: date, actor: Actor) -> None:
    with fields_named(day="billed_until", value="opening_value", number="meter_number"):
        installation = install_meter(
            house.supply_point,
            house.meter,
            day=first_day,
            value=house.opening_value,
            actor=actor,
            today=today,
        )
    if house.closing_value is None:
        return
    if house.closing_value < house.opening_value:
        raise Refused(
            "Der Endstand liegt unter dem Anfangsstand. Wurde der Zähler gewechselt, lassen Sie "
            "den Endstand leer und erfassen den Wechsel danach an der Abnahmestelle.",
            field="closing_value",
        )
    with fields_named(day="closing_value", value="closing_value"):
        record_reading(
            installation, day=house.year_end, value=house.closing_value, actor=actor, today=today
        )
