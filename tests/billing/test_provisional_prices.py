"""Provisional prices, and prices that their formula contradicts. All figures are invented."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from billing.models import Invoice
from core import registry
from core.errors import Refused
from core.jobs import run_pending
from tariffs import queries
from tariffs.engine.files import read_file, write_file
from tariffs.engine.sheet import price_note
from tariffs.models import Price, Series, StatedValue
from tariffs.operations import prices
from tariffs.operations.files import describe_tariff, load_tariff
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, run_year
from tests.networks.factories import make_network
from tests.tariffs.factories import add_values

FILE = """
format: 1
tarif: holz
name: Holzwärme
netz: dorf
reihen: [{code: HOLZ, name: Holz, takt: jahr}]
versionen:
- gueltig_ab: 2025-01-01
  bestandteile:
  - {kuerzel: AP, name: Arbeitspreis, einheit: ct/kWh, basispreis: 9.50,
     formel: AP0 × (0.3 + 0.7 H/H0), anpassung: 01.01., rundung_preis: 2, eingangsgroessen:
     [{kuerzel: H, reihe: HOLZ, art: brennstoff, von: 0, bis: 11, gezaehlt_ab: jahr, basis: 100}]}
  preise:
  - {bestandteil: AP, ab: 2025-01-01, PRICE}
"""
NEW_YEAR, MAY, JUNE, DECEMBER = (date(2025, *day) for day in ((1, 1), (5, 31), (6, 30), (12, 31)))


def load(price):
    return load_tariff(read_file(FILE.replace("PRICE", price).encode()), actor=None)


@pytest.fixture
def network(db):
    return make_network(code="dorf")


@pytest.fixture
def tariff(network):
    return load("netto: 9.50, vorlaeufig: ja")


def publish_index(value):
    add_values(Series.objects.get(code="HOLZ"), {"2025": value})


def billed(tariff, readings, **facts):
    readings = {date(2024, 12, 31): 0, **readings}
    contract = make_billable(readings, tariff=tariff, supply_start=NEW_YEAR, **facts)
    run_year(2025, contract=contract, issue=True)
    return list(Invoice.objects.filter(contract=contract).order_by("first_day"))


def items(user, words):
    found = (item for hook in registry.worklist for item in hook(user, TODAY))
    return [item for item in found if words in item.text]


def test_final_and_interim_bills_say_so_and_the_years_last_is_held(tariff):
    (final,) = billed(tariff, {MAY: 8000}, supply_end=MAY)
    assert (final.net, bool(final.number)) == (D("760.00"), True)
    assert "Vorläufig berechnet: Arbeitspreis ab 01.01.2025" in final.content.notes[0]
    (annual,) = billed(tariff, {DECEMBER: 15000})
    assert annual.number is None
    assert "vorläufiger Preis: Arbeitspreis ab 01.01.2025" in annual.hold_reason
    halves = billed(tariff, {JUNE: 9000, DECEMBER: 15000}, billing_months=6)
    assert [bool(one.hold_reason) for one in halves] == [False, True]


def test_the_last_bill_is_held_for_a_provisional_price_of_an_earlier_one(tariff):
    version = tariff.versions.get()
    prices.release_published(version, "AP", date(2025, 7, 1), {"": D(10)}, actor=None)
    _, last = billed(tariff, {JUNE: 9000, DECEMBER: 15000}, billing_months=6)
    assert last.hold_reason
    assert not any(note.provisional for note in last.content.prices)


def test_the_work_list_leads_from_the_index_to_the_new_invoice(tariff, office, staff):
    (final,) = billed(tariff, {MAY: 8000}, supply_end=MAY)
    assert not items(staff, "Endgültigen Preis")
    assert items(staff, "ist noch vorläufig")
    publish_index("120")
    (item,) = items(staff, "Endgültigen Preis")
    assert 'value="10,83"' in office.get(item.url).text  # 9.50 × (0.3 + 0.84)
    assert office.post(item.url, {"price_0": "10,83"}).status_code == 302
    assert not items(staff, "Endgültigen Preis")

    (item,) = items(staff, "überholt")
    assert final.number in item.detail
    assert "Arbeitspreis: 10,83 statt 9,50 ct/kWh." in office.get(item.url).text
    office.post(reverse("billing:outdated-redo"), {"reason": "Endgültiger Preis"})
    run_pending()
    assert Invoice.objects.drafts().get().net == D("866.40")
    assert not items(staff, "überholt")


def test_the_invoices_are_also_listed_after_a_withdrawal_and_a_new_release(tariff, staff):
    billed(tariff, {MAY: 8000}, supply_end=MAY)
    prices.withdraw(Price.objects.get(), reason="Der Index liegt vor", actor=None)
    load("netto: 10.83")
    assert items(staff, "1 Rechnung ist überholt")


def test_a_price_that_stays_needs_no_new_invoice_and_frees_the_year(tariff, staff):
    billed(tariff, {MAY: 8000}, supply_end=MAY)
    load("netto: 9.50")
    assert not items(staff, "vorläufig") and not items(staff, "überholt")
    assert billed(tariff, {DECEMBER: 15000})[0].number


def test_a_file_replaces_a_provisional_price_but_no_final_one(tariff):
    assert "vorlaeufig: ja" in write_file(describe_tariff(tariff))
    publish_index("120")
    for price in ("netto: 9.50, vorlaeufig: ja", "netto: 10, vorlaeufig: ja", "netto: 10.83"):
        load(price)
    stored = [(one.state, one.provisional) for one in Price.objects.order_by("pk")]
    assert stored == [("corrected", True), ("corrected", True), ("released", False)]
    with pytest.raises(Refused, match="berichtigt keinen Preis"):
        load("netto: 11, vorlaeufig: ja")


def test_a_value_stated_for_the_time_being_gives_way_to_the_series(tariff, staff):
    version = tariff.versions.get()
    prices.withdraw(Price.objects.get(), reason="Neu geschätzt", actor=None)
    prices.state_values(version, "AP", NEW_YEAR, {"H": D(110)}, actor=None)
    price = prices.compute(version, "AP", NEW_YEAR, actor=None)
    price = prices.release(price, provisional=True, actor=None)
    assert not items(staff, "Endgültigen Preis")
    publish_index("120")
    assert "ergibt 10,83" in items(staff, "Endgültigen Preis")[0].detail
    final = prices.correct(price, {"": D("10.83")}, reason="", actor=None)
    assert final.content.derivation.prices == {"": D("10.83")}
    assert not StatedValue.objects.exists()


def test_a_contradicted_price_is_listed_until_it_has_a_reason(network, office, staff):
    load("netto: 9.50")
    assert not items(staff, "weicht von der Formel ab")
    publish_index("120")
    (item,) = items(staff, "weicht von der Formel ab")
    assert "ergibt 10,83; freigegeben sind 9,50" in item.detail
    uphold = reverse("tariffs:price-uphold", args=[Price.objects.get().pk])
    assert uphold in office.get(item.url).text
    assert "Kulanz" in office.post(uphold, {"reason": "Kulanz"}, follow=True).text
    assert not items(staff, "weicht von der Formel ab")

    publish_index("130")
    assert items(staff, "weicht von der Formel ab")
    prices.correct(Price.objects.get(), {"": D("11.50")}, reason="Index revidiert", actor=None)
    assert not items(staff, "weicht von der Formel ab")
    publish_index("131")
    assert items(staff, "weicht von der Formel ab")


def test_a_note_tells_the_base_price_from_the_price_last_charged(network):
    version = load("netto: 9.50").versions.get()
    prices.withdraw(Price.objects.get(), reason="Zu früh", actor=None)
    publish_index("80")
    prices.release(prices.compute(version, "AP", NEW_YEAR, actor=None), actor=None)

    def note():
        history = queries.history_of(version, "AP")
        found = price_note(history, history.on(NEW_YEAR), history.component.price_rows[0])
        return found.price, found.base_price, found.previous_price

    assert note() == (D("8.17"), D("9.50"), None)
    prices.release_published(version, "AP", date(2024, 1, 1), {"": D(7)}, actor=None)
    assert note() == (D("8.17"), D("9.50"), 7)
