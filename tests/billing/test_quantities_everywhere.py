"""One invented tariff with many shapes, wherever its prices appear."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest
from django.db import transaction
from django.urls import reverse

from billing.documents.markup import letter_html
from billing.einvoice import files
from billing.einvoice.formats import Format
from billing.einvoice.terms import business_terms
from billing.instalments.estimates import suggestions
from billing.instalments.letters import rows_of
from billing.invoices import corrections
from billing.invoices.operations import issue
from contracts.documents.price_sheet import price_sheet
from contracts.models import Contract, Takeover
from contracts.operations.conditions import apply_conditions
from contracts.queries.prices import estimate_of, price_changes
from core import pdf
from core.errors import Refused
from core.media import Medium
from core.periods import Period
from meters.installations import operations as fitting
from meters.installations.operations import NewMeter
from payments.bookkeeping.forms import SettingsForm
from portal.insight.prices import prices_of
from tariffs.engine.quantities import Quantity
from tariffs.engine.rates import Vat
from tariffs.engine.terms import Component, Row, Terms
from tariffs.engine.timeline import timeline
from tariffs.operations import tariffs
from tariffs.queries import load_book, quote_once
from tariffs.reference.queries import vat_rates
from tests.billing import documents as samples
from tests.billing.accounts import annual_bill, book_instalments, make_account, pay_each
from tests.billing.factories import make_billable
from tests.billing.rules import breaches
from tests.billing.running import TODAY, issued, outdated, run_year
from tests.commands import output_of
from tests.contracts.factories import make_contract
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supply_point
from tests.payments.books import balances, export_file, make_datev_settings
from tests.tariffs.factories import START, make_tariff, release_price

END = date(2025, 12, 31)
ZONES = Component(
    "AP", "Arbeitspreis", "ct/kWh",
    rows_by="zones", rows=(Row(up_to=D(5000)), Row()), rows_measure=Quantity.USE,
)  # fmt: skip
PRICED = {
    ZONES: ["14.28", "11.90"],
    Component("GP", "Grundpreis", "EUR/m2/month"): "0.50",
    Component("KW", "Kaltwasser", "EUR/m3", medium=Medium.COLD_WATER, vat=Vat.REDUCED): "2.14",
    Component("RA", "Rabatt", "%", applies_to=("AP", "GP")): "-10",
    Component("HA", "Hausanschluss", "EUR"): "1190",
}
GROSS = D("1718.00")  # (714 + 476 + 600) × 0.9 + 50 m³ × 2.14


@pytest.fixture
def tariff(db):
    made = make_tariff(components=[])
    tariffs.set_terms(made.versions.get(), Terms("actual", tuple(PRICED), True), actor=None)
    for component, figures in PRICED.items():
        release_price(made, component.code, START, figures)
    return made


@pytest.fixture
def contract(tariff):
    made = make_billable(tariff=tariff, heated_area=D(100))
    water = make_installation(supply_point=made.supply_point, unit="m³")
    water.meter.medium = Medium.COLD_WATER
    water.meter.save()
    make_reading(water, date(2024, 12, 31), 30)
    make_reading(water, END, 80)
    return made


@pytest.mark.real_pdfs
def test_invoice_e_invoice_and_instalment(contract):
    content = issued(contract, 2025).content

    assert [(s.rate, s.gross, s.vat) for s in content.vat_sums] == [
        (7, 107, 7),
        (19, 1611, D("257.22")),
    ]
    assert (
        content.next_instalment.gross == 143 == suggestions([contract], TODAY)[contract.pk].amount
    )
    html = letter_html(content).replace("\xa0", " ")
    assert "100 m² × 0,50 € × 12 Monate = 600,00 € brutto" in html and "(Kaltwasser)" in html
    lines = business_terms(content, Format.XRECHNUNG)["BG-25"]
    assert all(D(line["BT-146"]) >= 0 for line in lines)
    assert sum(D(line["BT-129"]) * D(line["BT-146"]) for line in lines) == GROSS - D("264.22")
    for_business = replace(content, seller=samples.annual().seller, buyer=samples.buyer("business"))
    xml = files.embedded_xml(files.zugferd(for_business, pdf.render("<p></p>", archival=True)))
    assert breaches(xml, "zugferd") == []


def test_offer_price_sheet_portal_and_api(contract, tariff):
    contract.expected_kwh = 9_000
    estimate = estimate_of(contract, TODAY)
    assert estimate.gross == 1611 and "Nicht enthalten: Kaltwasser." in estimate.assumptions

    book, vat = load_book(tariff.pk), vat_rates()
    pairs = [
        (12, D("14.28")),
        (10, D("11.90")),
        (D("0.4202"), D("0.50")),
        (2, D("2.14")),
        (-10, -10),
    ]
    sheet = price_sheet(book, book.versions[0].id, TODAY, vat=vat, vat_day=TODAY, series_names={})
    assert [(line.net, line.gross) for line in sheet.lines[:5]] == pairs
    assert [(price.net, price.gross) for price in prices_of(contract, TODAY).prices] == pairs
    assert [(s.net, s.gross) for s in timeline(book, vat) if TODAY in s.days][:5] == pairs
    assert quote_once(tariff, "HA", TODAY).net == 1000


def test_a_price_letter_shows_each_price_with_its_own_vat(contract, tariff):
    day = date(2026, 7, 1)
    release_price(tariff, "KW", day, "3.21")
    [price] = price_changes([contract], load_book(tariff.pk), day)[contract.pk].figures(
        vat_rates(), day
    )
    assert (price.note.previous_price, price.net, price.gross) == (D("2.14"), 3, D("3.21"))


def test_released_prices_cannot_turn_from_gross_to_net(tariff):
    with pytest.raises(Refused, match="neuen Version"):
        tariffs.change_version(
            tariff.versions.get(),
            valid_from=START, needs_consent=True, note="", day_count="actual", is_gross=False,
        )  # fmt: skip


def test_an_interim_bill_that_ends_its_contract_is_named(tariff):
    half = date(2025, 6, 30)
    made = make_billable(
        {half: 4000},
        tariff=tariff,
        heated_area=D(100),
        billing_months=6,
        supply_start=date(2025, 1, 1),
    )
    Takeover.objects.create(contract=made, last_year_kwh=50_000)
    run_year(2025, today=date(2025, 7, 5), contract=made, issue=True)
    assert outdated() == []

    Contract.objects.filter(pk=made.pk).update(supply_end=half, state="ended")

    assert [invoice.last_day for invoice in outdated()] == [half]


@pytest.mark.parametrize(
    ("kwh", "how", "is_named"), [(4_000, "end", True), (4_000, "year", True), (9_000, "end", False)]
)
def test_a_minimum_take_that_no_later_bill_will_settle_is_named(db, kwh, how, is_named):
    half, least = date(2025, 3, 31), Component("AP", "Arbeit", "ct/kWh", minimum_kwh=D(10_000))
    made = make_billable(
        {date(2024, 12, 31): 0, half: kwh},
        tariff=make_tariff(components=[least], prices={"AP": "10.00"}),
        billing_months=3,
        supply_start=date(2025, 1, 1),
    )
    run_year(2025, today=date(2025, 4, 5), contract=made, issue=True)
    assert outdated() == []

    if how == "end":
        Contract.objects.filter(pk=made.pk).update(supply_end=half, state="ended")
    else:
        apply_conditions(made, date(2025, 4, 1), {"billing_start_month": 4})

    # The quarter's minimum is 4,500 kWh.
    assert len(outdated()) == is_named


def test_datev_books_each_vat_rate_of_a_gross_bill_with_a_discount(db):
    priced = {
        Component("AP", "Arbeitspreis", "ct/kWh"): "11.93",
        Component("KP", "Kanal", "EUR/a", vat=Vat.NONE): "100.00",
        Component("WP", "Wasserzähler", "EUR/a", vat=Vat.REDUCED): "53.50",
        Component("RA", "Rabatt", "%", applies_to=("AP", "KP", "WP")): "-10",
    }
    sheet = make_tariff(components=[])
    tariffs.set_terms(sheet.versions.get(), Terms("actual", tuple(priced), True), actor=None)
    for component, figure in priced.items():
        release_price(sheet, component.code, START, figure)
    made = make_billable(tariff=sheet)
    supplier = make_datev_settings(made.supplier).supplier
    invoice = issued(made, 2025)

    # 1,073.70 − 107.37 at 19 %, 53.50 − 5.35 at 7 %, and 100 − 10 without VAT
    year = export_file(supplier, Period.year(2025))
    assert balances(year) == {
        10000: D("1104.48"), 8200: -90,
        8300: -45, 1771: D("-3.15"),
        8400: D("-812.04"), 1776: D("-154.29"),
    }  # fmt: skip
    corrections.cancel(invoice, reason="Preis", today=date(2026, 2, 2), actor=None)
    assert balances(year, export_file(supplier, Period.year(2025))) == {}


@pytest.mark.parametrize(("vat", "rate"), [(Vat.NONE, 0), (Vat.STANDARD, 19), (Vat.HEAT, 7)])
def test_instalments_bear_the_vat_of_the_price_for_heat(db, vat, rate):
    components = [
        Component("WP", "Wasserzähler", "EUR/a", vat=Vat.REDUCED),
        Component("AP", "Arbeitspreis", "ct/kWh", vat=vat),
    ]
    sheet = make_tariff(components=components, prices={"WP": "0.00", "AP": "10.00"})
    made = make_account(2024, instalment=100, tariff=sheet)
    [january] = book_instalments(made, date(2024, 1, 15))
    assert january.vat_rate == rows_of(made.plans.get())[0].vat_rate == rate

    pay_each([january])
    content = annual_bill(made, date(2025, 1, 2)).content
    assert [part.rate for part in content.deductions] == [rate]
    assert content.next_instalment.vat_rate == (19 if rate else 0)


def test_datev_asks_for_the_accounts_of_the_reduced_rate_of_2020(db):
    fee = Component("WP", "Wasserzähler", "EUR/month", vat=Vat.REDUCED)
    sheet = make_tariff(components=[fee], prices={"WP": "10.00"})
    sheet.versions.update(valid_from=date(2020, 1, 1))
    release_price(sheet, "WP", date(2020, 1, 1), "10.00")
    made = make_contract(tariff=sheet, supply_start=date(2020, 1, 1))
    meter = make_installation(supply_point=made.supply_point, installed_on=date(2020, 1, 1))
    make_reading(meter, date(2020, 12, 31), 0)
    settings, year = make_datev_settings(made.supplier), Period.year(2020)
    issued(made, 2020)

    with pytest.raises(Refused, match="Erlöse 5 %"), transaction.atomic():
        export_file(settings.supplier, year)
    assert "revenue_5" in SettingsForm(instance=settings).fields
    settings.accounts = {"revenue_5": 8333, "vat_5": 1773}
    settings.save()
    assert balances(export_file(settings.supplier, year)) == {
        10000: D("127.20"), 8333: -60, 1773: -3, 8300: -60, 1771: D("-4.20"),
    }  # fmt: skip


def test_a_sub_meters_successors_are_deducted_until_staff_end_it(db):
    main = make_billable()
    flat = make_supply_point(network=main.supply_point.network)
    by = {"actor": None, "today": TODAY}
    first = fitting.install_meter(
        flat, NewMeter("U-1", "kWh"), day=date(2025, 1, 1), value=D(0),
        deducted_from=main.supply_point, **by,
    )  # fmt: skip
    second = fitting.exchange_meter(
        first, NewMeter("U-2", "MWh"), day=date(2025, 6, 1),
        closing_value=D(1500), opening_value=D(0), **by,
    )  # fmt: skip
    make_reading(second, END, "0.5")

    invoice = issued(main, 2025)
    assert invoice.kwh == 9_000 - 1_500 - 500
    assert [use.is_deducted for use in invoice.content.meters] == [False, True, True]

    affected = fitting.set_deduction(first, None, actor=None)
    assert [one.number for one in affected] == [invoice.number]
    assert not main.supply_point.sub_meters.exists()


def test_drafts_and_a_corrected_interim_bill_leave_the_year_at_its_annual_cost(tariff):
    days = [date(2025, 3, 31), date(2025, 6, 30), date(2025, 9, 30), END]
    readings = {date(2024, 12, 31): 0, **dict(zip(days, (1_000, 3_000, 4_000, 9_000), strict=True))}
    made = make_billable(
        readings, tariff=tariff, heated_area=D(100), billing_months=3, supply_start=date(2025, 1, 1)
    )
    drafts = run_year(2025, contract=made).invoices.drafts().order_by("first_day")
    invoices = [issue(draft, today=TODAY, actor=None) for draft in drafts]
    assert sum(invoice.gross for invoice in invoices) == 1611

    corrections.cancel(invoices[1], reason="Preis", today=TODAY, actor=None)
    release_price(tariff, "AP", date(2025, 4, 1), ["24.28", "21.90"])
    again = run_year(2025, contract=made).invoices.drafts().get()

    # 8,000 kWh cost 10 ct more, less the discount.
    assert again.gross + sum(one.gross for one in invoices if one != invoices[1]) == 1611 + 720


def test_a_clerk_enters_a_contracts_own_base_price(office):
    own = Component("GP", "Grundpreis", "EUR/a", D(100), individual=True)
    made = make_billable(tariff=make_tariff(components=[own], prices={"GP": "105.00"}))
    form = {"row": "GP=basis", "price": "400", "valid_from": "01.01.2024", "reason": "Vertrag"}
    assert office.post(reverse("contracts:price-new", args=[made.pk]), form).status_code == 302
    assert issued(made, 2025).net == 420
    assert "GP, Basispreis" in office.get(made.get_absolute_url()).text


def test_a_contract_sheet_may_give_the_flow_in_cubic_metres_and_a_medium_alone(tariff, tmp_path):
    sheet = tmp_path / "vertraege.csv"
    sheet.write_text(
        "Vertragsnummer;Tarif;Lieferbeginn;Name;Straße;PLZ;Ort;Volumenstrom m³/h;Medium\n"
        f"V-9;{tariff.code};01.01.2025;Erika Beispiel;Weg 1;12345;Musterdorf;3,25;Fernwärme\n",
        encoding="utf-8",
    )
    output_of("import_contracts", sheet)
    assert Contract.objects.get(number="V-9").conditions.get().flow == 3250
