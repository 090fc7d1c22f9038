from datetime import date
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.account.queries import balance
from billing.instalments.queries import current_plan
from contracts.models import Contract
from contracts.queries import facts_of
from core.imports.operations import import_file
from customers.models import Customer, Mandate
from meters.models import Installation, Reading
from networks.models import SupplyPoint
from tests.core.factories import make_user
from tests.networks.factories import make_iban, make_supplier
from tests.tariffs.factories import make_tariff
from workflows.takeover.importer import ContractImporter

TODAY = date(2026, 5, 20)
ROW = {
    "Vertragsnummer": "V-1",
    "Kundennummer": "K-1",
    "Name": "Familie Groß",
    "Straße": "Lindenweg 1",
    "PLZ": "01234",
    "Ort": "Musterstadt",
    "Abnahmestelle": "A-1",
    "Tarif": "dorf",
    "Lieferbeginn": "01.01.2020",
    "Leistung kW": "12,5",
}
SECOND = {"Vertragsnummer": "V-2", "Kundennummer": "K-2", "Abnahmestelle": "A-2"}
METER = {"Zählernummer": "007", "Einheit": "kWh", "Einbaustand": "3"}
MANDATE = {"IBAN": make_iban(1), "Mandatsreferenz": "M-77", "Mandatsdatum": "01.01.2020"}


@pytest.fixture
def tariff(db):
    return make_tariff(code="dorf")


@pytest.fixture
def load(tariff, tmp_path):
    """Each argument is a row, given by what differs from ROW. None drops a column."""

    def run(*changes, actor=None, **options):
        rows = [{k: v for k, v in (ROW | change).items() if v is not None} for change in changes]
        headings = list(dict.fromkeys(key for row in rows for key in row))
        lines = [headings, *([row.get(key, "") for key in headings] for row in rows)]
        path = tmp_path / "vertraege.csv"
        path.write_text("\n".join(";".join(line) for line in lines))
        return import_file(ContractImporter(), path, actor=actor, today=TODAY, **options)

    return run


def row_counts():
    return {model: model._base_manager.count() for model in apps.get_models()}


def test_a_row_brings_customer_supply_point_and_contract(load, tariff):
    clerk = make_user()
    change = {
        "PLZ": "1234",
        "Kundenart": "gewerbe",
        "E-Mail": "gross@example.org",
        "Lieferstraße": "Am Bach 2",
        "Liefer-PLZ": "4321",
        "Lieferort": "Nebendorf",
        "Vertragsdatum": "15.11.2019",
        "Ende der Erstlaufzeit": "31.12.2027",
        "Lieferende": "31.12.9999",
        "Abrechnungsjahr ab": "Juli",
        "Abgerechnet bis": "30.06.2025",
        "Gezahlte Abschläge": "1.200,50 €",
        "Vorjahresverbrauch kWh": "14.000",
    }
    assert load(change, actor=clerk).created == 1
    contract = Contract.objects.get()
    customer, point, facts = contract.customer, contract.supply_point, facts_of(contract)
    assert (customer.address, customer.kind) == ("Lindenweg 1, 01234 Musterstadt", "business")
    assert (customer.email, customer.history.get().history_user) == ("gross@example.org", clerk)
    assert list(customer.suppliers.all()) == [tariff.network.supplier]
    assert (point.address, point.network) == ("Am Bach 2, 04321 Nebendorf", tariff.network)
    assert (contract.state, contract.supply_end) == ("in_supply", None)
    assert (contract.signed_on, contract.first_term_end) == (date(2019, 11, 15), date(2027, 12, 31))
    conditions, takeover = facts.conditions[0], facts.takeover
    assert (conditions.capacity_kw, conditions.billing_start_month) == (Decimal("12.5"), 7)
    assert (takeover.billed_until, takeover.last_year_kwh) == (date(2025, 6, 30), 14000)
    assert (takeover.instalments_paid, takeover.instalments_vat_rate) == (Decimal("1200.50"), 19)
    before = row_counts()
    assert load(change).unchanged == 1
    assert row_counts() == before


def test_a_successor_shares_supply_point_and_meter(load):
    successor = SECOND | {"Abnahmestelle": "A-1", "Straße": "Fern 9", "Lieferbeginn": "01.03.2022"}
    rows = (successor | {"Zählernummer": "007"}, {"Lieferende": "28.02.2022"} | METER)
    assert load(*rows).created == 2
    assert SupplyPoint.objects.get().street == "Lindenweg 1"
    assert Installation.objects.get().installed_on == date(2020, 1, 1)
    assert load(*rows).unchanged == 2


def test_a_contract_can_fill_a_row_for_each_meter(load):
    old = METER | {"Ausbau": "01.06.2025", "Ausbaustand": "900"}
    new = METER | {"Zählernummer": "008", "Einbau": "01.06.2025"}
    assert load(new, old).errors == []
    assert Contract.objects.count() == 1
    assert Installation.objects.get(meter__number="008").replaces.meter.number == "007"


def test_the_reading_at_the_takeover(load):
    taken = {"Abgerechnet bis": "31.12.2025", "Stand bei Übernahme": "50000"}
    rows = (METER | taken, SECOND | taken | {"Zählernummer": "008", "Einheit": "kWh"})
    assert load(*rows).created == 2
    reading = Reading.objects.get(installation__meter__number="007")
    assert (reading.day, reading.value) == (date(2025, 12, 31), 50000)
    fitted = Installation.objects.get(meter__number="008")
    assert (fitted.first_day, fitted.opening_value) == (date(2026, 1, 1), 50000)
    assert load(*rows).unchanged == 2


def test_a_mandate_can_be_added_later_and_stays_usable(load):
    load({})
    assert load(MANDATE).created == 1
    mandate = Mandate.objects.get()
    assert (mandate.reference, mandate.iban, mandate.holder) == ("M-77", make_iban(1), ROW["Name"])
    assert mandate.last_used_on == TODAY
    assert load(MANDATE).unchanged == 1
    assert "überschreibt nichts" in load(MANDATE | {"IBAN": make_iban(2)}).errors[0].cause


def test_instalment_and_opening_balance(load):
    owing = {"Abschlag": "120,00", "Anfangssaldo": "1.050,10"}
    ended = SECOND | {"Abschlag": "80", "Anfangssaldo": "35,50-", "Lieferende": "31.12.2025"}
    assert load(owing, ended).created == 2
    first, second = Contract.objects.order_by("number")
    assert (balance(first), balance(second)) == (Decimal("1050.10"), Decimal("-35.50"))
    assert (current_plan(first).amount, current_plan(second)) == (120, None)
    before = row_counts()
    assert load(owing, ended).unchanged == 2
    assert load(owing | {"Anfangssaldo": "1"}).errors[0].column == "Anfangssaldo"
    assert row_counts() == before


def test_an_iban_alone_is_no_mandate(load):
    result = load({"IBAN": make_iban(1)})
    assert result.created == 1 and "Ohne Mandat" in result.skipped[0].cause
    assert not Mandate.objects.exists()


def test_numbers_that_lost_their_zeros_mean_the_same_records(load):
    load({"Vertragsnummer": "0001", "Kundennummer": "002", "Abnahmestelle": "03"})
    assert load({"Vertragsnummer": "1", "Kundennummer": "2", "Abnahmestelle": "3"}).unchanged == 1


def test_a_small_sheet_needs_only_contract_numbers(load):
    load({"Kundennummer": None, "Abnahmestelle": None, "Vorname": "Eva", "Name": "Groß"})
    assert (Customer.objects.get().number, SupplyPoint.objects.get().number) == ("V-1", "V-1")
    assert Customer.objects.get().name == "Eva Groß"


def test_a_foreign_postcode_gets_no_zero(load):
    here = {"Lieferstraße": "Am Bach 2", "Liefer-PLZ": "04321", "Lieferort": "Nebendorf"}
    load({"Land": "Österreich", "PLZ": "1010"} | here)
    assert Customer.objects.get().postcode == "1010"


def test_instalments_have_the_rate_of_the_open_billing_year(load):
    assert not load({"Abgerechnet bis": "30.06.2023", "Gezahlte Abschläge": "500"}).errors
    assert Contract.objects.get().takeover.instalments_vat_rate == 7


BAD_ROWS = [
    ({"Tarif": "stadt"}, "Tarif", "Der Tarif „stadt“ ist unbekannt. Es gibt dorf."),
    ({"Abnahmestelle": "A-1", "Lieferbeginn": "1.1.24"}, "Lieferbeginn", "mit dem Vertrag V-1"),
    ({"Lieferende": "31.12.2019"}, "Lieferende", "vor dem Lieferbeginn"),
    ({"Vertragsnummer": "V-1"}, "Kundennummer", "mit „K-1“ erfasst, hier steht „K-2“"),
    ({"Kundennummer": "K-1", "Name": "Weiß"}, "Name", "mit „Familie Groß“ erfasst"),
    ({"Kundennummer": ""}, "Kundennummer", "Die Angabe fehlt"),
    ({"PLZ": "123"}, "PLZ", "keine Postleitzahl"),
    ({"E-Mail": "gross.example"}, "E-Mail", "keine E-Mail-Adresse"),
    ({"Lieferort": "Anderswo"}, "Lieferstraße", "an einem anderen Ort"),
    # The rate went from 7 % to 19 % in April 2024.
    (
        {"Abgerechnet bis": "31.12.2023", "Gezahlte Abschläge": "5"},
        "USt-Satz der Abschläge",
        "fehlt",
    ),
    ({"Zählernummer": "9", "Einheit": "kWh"}, "Einbaustand", "fehlt der Einbaustand"),
    (METER | {"Ausbau": "01.01.2021", "Ausbaustand": "1"}, "Ausbaustand", "3"),
    (METER | MANDATE | {"IBAN": "DE00999999990000000001"}, "IBAN", "Prüfziffer"),
    (MANDATE | {"Mandatsdatum": ""}, "Mandatsdatum", "Zu einem Mandat gehören"),
]


@pytest.mark.parametrize(("change", "column", "cause"), BAD_ROWS)
def test_a_bad_row_is_named_and_never_half_saved(load, change, column, cause):
    before = row_counts()
    [error] = load({}, SECOND | change).errors
    assert (error.row, error.column) == (3, column) and cause in error.cause
    assert row_counts() == before

    assert load({}, SECOND | change, good_rows=True).created == 1
    counts = [model.objects.count() for model in (Contract, Customer, SupplyPoint, Installation)]
    assert counts == [1, 1, 1, 0]

    [error] = load(SECOND | change).errors
    assert (error.row, error.column) == (2, column) and cause in error.cause


def test_a_changed_row_overwrites_nothing(load):
    load({})
    [error] = load({"Leistung kW": "15"}).errors
    assert "Vertrag V-1 ist schon mit „12,5" in error.cause and "hier steht „15“" in error.cause
    assert facts_of(Contract.objects.get()).conditions[0].capacity_kw == Decimal("12.5")


def test_a_user_reaches_only_their_own_suppliers(load):
    load({})
    other = make_tariff(code="stadt")
    stranger = make_user(suppliers=[other.network.supplier])
    assert "unbekannt. Es gibt stadt." in load(SECOND, actor=stranger).errors[0].cause
    for column in SECOND:
        change = SECOND | {"Tarif": "stadt", "Name": "Weiß", column: ROW[column]}
        [error] = load(change, actor=stranger).errors
        assert error.column == column and "bei einem anderen Versorger vergeben" in error.cause
    assert load(SECOND | {"Tarif": "stadt"}, actor=stranger).created == 1
    assert load({}, actor=make_user(suppliers=[make_supplier()])).errors


def test_queries_do_not_grow_with_rows(load):
    money = {"Abschlag": "120", "Anfangssaldo": "5"}

    def queries(numbers):
        rows = [
            {key: f"{key[0]}{n}" for key in (*SECOND, "Zählernummer", "Mandatsreferenz")}
            for n in numbers
        ]
        with CaptureQueriesContext(connection) as captured:
            assert load(*(METER | MANDATE | money | row for row in rows)).created == len(rows)
        return len(captured)

    queries([0])
    assert queries(range(1, 3)) == queries(range(3, 23))
