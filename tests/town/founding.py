"""Puts the world into the product, as a supplier would on its first day."""

from decimal import Decimal

import yaml

from billing.instalments.models import InstalmentRules
from billing.instalments.operations import take_over_plans
from contracts.models import AgreedPrice, Contract
from meters.models import SeasonalProfile
from meters.models.profiles import MONTH_FIELDS
from payments.bookkeeping.models import DatevSettings
from tariffs.engine.files import read_file
from tariffs.operations.files import load_tariff
from tests.networks.factories import make_network, make_supplier
from tests.payments.camt_files import ACCOUNT
from tests.town.truth.calendar import DAY
from tests.town.truth.drawing import PROFILES
from tests.town.truth.world import on
from workflows.takeover.importer import ContractImporter


def found(town, rng):
    world, desk = town.world, town.desk
    desk.supplier = make_supplier(
        iban=ACCOUNT,
        invoice_prefix="R",
        federal_state=world.state,
        vat_by_last_day=world.vat_by_last_day,
    )
    DatevSettings.objects.create(supplier=desk.supplier, consultant=1001, client=1)
    InstalmentRules.objects.create(supplier=desk.supplier, offset_credits=rng.random() < 0.5)
    for tariff in world.tariffs:
        make_network(supplier=desk.supplier, code=tariff.code, federal_state=tariff.state)
        load_tariff(read_file(_tariff_file(town, tariff)), actor=None)
    for customer in town.customers:
        customer.number = f"V-{1000 + customer.house.number}"
    desk.import_table(ContractImporter(), [_contract_row(town, c) for c in town.customers])
    contracts = Contract.objects.in_bulk(field_name="number")
    profiles = {profile: _stored_profile(profile) for profile in PROFILES}
    instalments = {}
    for customer in town.customers:
        contract, house = contracts[customer.number], customer.house
        desk.contract_ids[customer] = contract.pk
        _set_terms(contract, house, profiles.get(house.profile))
        amount = instalments[contract.pk] = Decimal(200 + house.number % 4 * 40)
        customer.plan_instalments(world.first, amount, by_debit=customer.has_mandate)
        way = "direct debit" if customer.has_mandate else "transfer"
        town.tell(customer, f"pays instalments of {amount} by {way}")
    take_over_plans(instalments, today=town.today, actor=None)


def _tariff_file(town, tariff):
    """The second version binds only those who have agreed to it."""

    def version(number):
        energy = {"kuerzel": "AP", "name": "Arbeitspreis", "einheit": "ct/kWh"}
        if tariff.minimum_kwh:
            energy["mindestabnahme"] = tariff.minimum_kwh
        fixed = {"kuerzel": "GP", "name": "Grundpreis", "einheit": "EUR/kW/a"}
        return {
            "gueltig_ab": f"{2018 + number}-01-01",
            "tageszaehlung": tariff.day_count,
            "bestandteile": [{**one, "basispreis": 10 + number} for one in (fixed, energy)],
            "preise": [
                {
                    "bestandteil": code,
                    "ab": str(day),
                    "netto": str(town.desk.typed((tariff.code, number, code, day), price)),
                }
                for code in ("GP", "AP")
                for day, price in tariff.prices[number, code].items()
            ],
        }

    head = {"format": 1, "tarif": tariff.code, "name": tariff.code, "netz": tariff.code}
    return yaml.safe_dump({**head, "versionen": [version(1), version(2)]}).encode()


def _contract_row(town, customer):
    house, first = customer.house, town.world.first
    meter = town.desk.typed((house, "meter"), house.meters[0])
    mandate = (customer.iban, f"M-{house.number}", first - 100 * DAY)
    return {
        "Vertragsnummer": customer.number,
        "Kundennummer": f"K-{2000 + house.number}",
        "Abnahmestelle": f"A-{house.number}",
        "Name": customer.name,
        "Straße": house.street,
        "PLZ": "79999",
        "Ort": "Musterau",
        "Tarif": house.tariff.code,
        "Vertragsdatum": f"01.06.{2018 + on(house.versions, first)}",
        "Lieferbeginn": first,
        "Leistung kW": house.kw,
        "Abrechnungsjahr ab": house.start_month,
        "Abrechnungsturnus": "jährlich" if house.months == 12 else "halbjährlich",
        "Zählernummer": meter.number,
        "Einheit": house.unit,
        "Einbaustand": town.desk.in_unit(house, meter.opening),
        **{
            column: value if customer.has_mandate else ""
            for column, value in zip(
                ("IBAN", "Mandatsreferenz", "Mandatsdatum"), mandate, strict=True
            )
        },
    }


def _stored_profile(profile):
    return SeasonalProfile.objects.create(
        name=profile.name,
        flat_percent=profile.flat_percent,
        even_summer=profile.even_summer,
        **dict(zip(MONTH_FIELDS, profile.per_mille, strict=True)),
    )


def _set_terms(contract, house, profile):
    terms = {
        "payment_days": house.payment_days[min(house.payment_days)],
        "delivery_days": house.delivery_days,
        "instalment_day": house.instalment_day,
    }
    Contract.objects.filter(pk=contract.pk).update(own_values=terms, seasonal_profile=profile)
    if house.agreed_price:
        first, last, price = house.agreed_price
        AgreedPrice.objects.create(
            contract=contract,
            component="AP",
            price=price,
            valid_from=first,
            valid_until=last,
            reason="Treuepreis",
        )
