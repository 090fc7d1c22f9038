from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from billing.account.payments import Incoming, book_payments
from billing.instalments.booking import book_due
from billing.instalments.operations import take_over_plans
from commissioning.engine.steps import Step
from core.documents import documents_of
from networks.models import DegreeDays
from portal.insight import reasons
from portal.insight.queries import NoForecast, forecast_of
from tariffs.engine.book import PriceInput, PriceNote
from tariffs.engine.sheet import gross_price
from tariffs.engine.terms import Component
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.commissioning import factories as commissioning
from tests.contracts.factories import make_contract
from tests.meters.factories import make_reading
from tests.portal.conftest import TODAY
from tests.portal.factories import signed_in, words
from tests.tariffs.factories import make_tariff
from workflows.interruptions import operations as interruptions
from workflows.interruptions.models import Interruption

D = Decimal


def page(client, name, contract, **query):
    return client.get(reverse(f"portal:{name}", args=[contract.pk]), query)


def test_the_contract_names_its_term_and_the_last_day_for_notice(portal, contract):
    text = words(page(portal, "contract", contract))
    assert "Laufzeit bis 31.12.2033" in text
    assert "Letzter Tag für die Kündigung 31.03.2033" in text


def test_prices_are_gross_and_for_ones_own_capacity(portal, contract):
    text = words(page(portal, "prices", contract))
    assert "59,50 €/kW/Jahr" in text and "595,00 € im Jahr" in text
    assert "11,90 ct/kWh" in text


def test_a_price_is_explained_by_what_moved():
    gas = PriceInput("G", "Erdgas", "2025", D("150.0"), D("120.0"), is_fuel=True)
    wage = PriceInput("L", "Löhne", "2025", D(99), D(110))
    note = PriceNote(
        "AP", "Arbeitspreis", date(2026, 1, 1), D("11.00"), "ct/kWh", "AP0 × …",
        previous_price=D("10.00"), fuel_share=D("80.0"),
    )  # fmt: skip
    assert reasons.story_of(note)[:3] == [
        "Ohne Umsatzsteuer beträgt der Preis seit dem 01.01.2026 11,00 ct/kWh.",
        "Er ist gegenüber 10,00 ct/kWh um 10,0 % gestiegen.",
        "80,0 % dieser Änderung gehen auf die Brennstoffkosten zurück.",
    ]
    assert "25,0 % über dem Ausgangswert von 120,0" in reasons.influence(gas)
    assert "10,0 % unter dem Ausgangswert von 110" in reasons.influence(wage)
    assert gross_price(D("9.135"), D(19)) == D("10.871")


def test_use_is_compared_with_last_year_as_used_and_in_average_weather(portal, contract):
    for day, value in ((date(2025, 1, 31), 12_000), (date(2026, 1, 31), 20_500)):
        make_reading(contract.installation, day, value)
    for year, actual in ((2025, 625), (2026, 400)):
        DegreeDays.objects.create(
            network=contract.supply_point.network, month=date(year, 1, 1), actual=actual, normal=500
        )

    assert "Januar 1.500 2.000 -25 %" in words(page(portal, "usage", contract))
    # 1,500 × 500/400 against 2,000 × 500/625
    adjusted = words(page(portal, "usage", contract, bereinigt=1))
    assert "Januar 1.875 1.600 +17 %" in adjusted
    assert "Februar – – –" in adjusted

    rows = page(portal, "usage-csv", contract).getvalue().decode("utf-8-sig").splitlines()
    assert rows[-1] == f"{contract.number};01.01.2026;31.01.2026;1500;1875;gemessen"
    assert rows[1] == f"{contract.number};01.01.2024;31.01.2024;1700;;errechnet"
    assert sum(int(row.split(";")[3]) for row in rows[1:]) == 20_500


@pytest.mark.parametrize("year", ["1999", "x", "99999", ""])
def test_a_year_outside_the_contract_shows_the_latest(portal, contract, year):
    assert page(portal, "usage", contract, jahr=year).context["year"] == 2025
    assert page(portal, "account", contract, jahr=year).context["year"] == 2026


def test_the_forecast_sets_the_years_cost_against_the_instalments(portal, contract):
    make_reading(contract.installation, date(2025, 3, 31), 14_000)
    make_reading(contract.installation, date(2026, 3, 31), 24_000)
    take_over_plans({contract.pk: D(120)}, today=date(2026, 1, 1), actor=None)
    book_due(today=date(2026, 6, 20))
    book_payments([Incoming(contract.pk, D(600), date(2026, 6, 1))], actor=None)

    forecast = forecast_of(contract, TODAY)

    # 5,000 kWh until March, then 55 % of the last twelve months' 10,000.
    assert (forecast.cost.measured_kwh, forecast.cost.kwh) == (5_000, 10_500)
    assert forecast.cost.gross == (500 + 1_050) * D("1.19")
    assert (forecast.paid, forecast.due, forecast.to_come) == (600, 120, 720)
    assert "etwa 405 € Nachzahlung" in words(page(portal, "forecast", contract))
    assert "120,00 € offen" in words(page(portal, "account", contract))


def test_a_forecast_of_a_finished_year_is_its_bill(contract):
    assert forecast_of(contract, date(2024, 12, 31)).cost.gross == issued(contract, 2024).gross


def test_without_any_figure_there_is_no_forecast(db, clock):
    contract = make_contract()
    with pytest.raises(NoForecast, match="zu wenig"):
        forecast_of(contract, TODAY)
    assert "Ein Zählerstand hilft" in page(signed_in(contract.customer), "forecast", contract).text


def test_unreleased_prices_are_stood_in_for_and_named(db, clock):
    energy = Component("AP", "Arbeitspreis", "ct/kWh", adjusts=((10, 1),), minimum_kwh=D(12_000))
    prices = {"AP": {date(2025, 10, 1): "10.00"}}
    contract = make_billable(tariff=make_tariff(components=[energy], prices=prices))

    cost = forecast_of(contract, TODAY).cost

    # Last year's 9,000 kWh stay below the minimum take.
    assert (cost.kwh, cost.energy_net) == (9_000, 1_200)
    assert cost.old_prices_from == date(2026, 10, 1)
    clock.shift(timedelta(days=100))
    text = words(page(signed_in(contract.customer), "prices", contract))
    assert "stehen noch nicht fest" in text and "11,90 ct/kWh" in text


def test_the_commissioning_case_and_its_offer_are_the_applicants_alone(db, time_machine):
    time_machine.move_to(commissioning.TODAY)
    case = commissioning.make_case(until=Step.CONTRACT)
    offer = reverse("portal:document", args=[documents_of(case).get(kind="connection_offer").pk])
    applicant, stranger = signed_in(case.customer), signed_in(make_contract().customer)

    assert f"Vorgang {case.number}. Nächster Schritt" in words(applicant.get("/portal/"))
    assert offer in applicant.get(reverse("portal:letters")).text
    assert case.number not in stranger.get("/portal/").text
    assert stranger.get(offer).status_code == 404


def test_a_planned_interruption_shows_before_a_fault_is_reported(portal, contract):
    now = timezone.now()
    start, end = now + timedelta(days=10), now + timedelta(days=10, hours=4)
    planned = Interruption(
        network=contract.supply_point.network, starts_at=start, ends_at=end, reason="Rohrtausch"
    )
    interruptions.announce(
        interruptions.save_draft(planned, actor=None, now=now), actor=None, now=now
    )

    assert "Rohrtausch" in portal.get("/portal/").text
    assert "Rohrtausch" in page(portal, "fault", contract).text
