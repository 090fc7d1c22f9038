"""Objections to a price, replacing its clause, and the remedies for a warm return."""

from dataclasses import replace
from decimal import Decimal

import pytest

from contracts import operations
from contracts.dates.objections import accepted_until
from contracts.facts import TakeoverFacts
from contracts.models import Deadline, Event
from contracts.operations import Changes, clause_replacement, conditions, objections, own_clauses
from contracts.operations.clause_replacement import Replacement
from contracts.pricing import prices_on
from contracts.queries import facts_of
from contracts.views.prices import price_steps
from contracts.wording.clauses import Clause
from core.errors import Refused
from core.periods import Period
from tariffs.engine.terms import Component, Input
from tariffs.models import Tariff
from tariffs.operations import tariffs
from tariffs.queries import load_book
from tests.billing.factories import make_invoice
from tests.contracts.factories import make_contract
from tests.contracts.support import NOW, TODAY, D, words
from tests.tariffs.factories import make_series, make_tariff, release_price

pytestmark = pytest.mark.django_db

ENERGY = {"2020": "8.00", "2022": "9.00", "2023": "14.00", "2025": "8.50", "2026": "12.00"}


@pytest.fixture
def contract():
    prices = {D(f"{year}-01-01"): price for year, price in ENERGY.items()}
    tariff = make_tariff(prices={"GP": {D("2020-01-01"): "50.00"}, "AP": prices})
    return make_contract(tariff=tariff, supply_start=D("2020-01-01"))


def energy_price(contract, day):
    own = facts_of(contract).conditions_on(D(day))
    pricing = prices_on(load_book(own.tariff_id), own, D(day), meters=[], agreed=[])
    return next(one.price for one in pricing.stretches if one.component == "AP")


def uphold(contract, first_day="2024-01-01"):
    return objections.uphold_objection(contract, components=["AP"], first_day=D(first_day), **NOW)


def test_an_objection_reaches_a_bill_for_three_years_from_its_receipt():
    bills = [(D("2022-02-03"), D("2021-12-31")), (D("2023-02-03"), D("2022-12-31"))]
    assert accepted_until(bills, D("2025-02-03")) is None
    assert accepted_until(bills, D("2026-02-03")) == D("2021-12-31")
    assert accepted_until(bills, D("2026-02-04")) == D("2022-12-31")


def test_an_upheld_objection_bills_the_accepted_price_and_every_later_cut(contract):
    for year in (2022, 2023):
        make_invoice(contract, date=D(f"{year + 1}-02-01"), period=Period.year(year))
    event = objections.record_objection(contract, day=D("2026-06-01"), **NOW)
    assert event.effective_on == D("2022-12-31")
    assert event.deadlines.get().due_on == D("2029-06-01")
    assert energy_price(contract, "2024-06-01") == 14
    with pytest.raises(Refused, match="Stornieren Sie zuerst"):
        uphold(contract, "2023-01-01")
    upheld = uphold(contract)
    days = ("2023-06-01", "2024-06-01", "2025-06-01", "2026-06-01")
    assert [energy_price(contract, day) for day in days] == [14, 9, Decimal("8.5"), Decimal("8.5")]

    other = make_tariff(contract.supply_point.network, prices={"GP": "1", "AP": "10"})
    release_price(other, "AP", D("2026-01-01"), "11")
    switch = {"tariff_id": other.pk, "tariff_version_id": other.versions.get().pk}
    amendment = operations.amend(contract, Changes(D("2027-01-01"), switch), **NOW)
    assert energy_price(contract, "2027-01-01") == 11
    for event in (amendment, upheld):
        operations.revoke_event(event, reason="Irrtum", **NOW)
    assert energy_price(contract, "2026-06-01") == 12


def test_an_objection_lapses_unless_the_customer_insists(contract):
    objections.record_objection(contract, day=D("2022-05-02"), **NOW)
    assert contract.deadlines.get(kind=Deadline.Kind.OBJECTION_LAPSES).due_on == D("2025-05-02")
    with pytest.raises(Refused, match="Frist ist abgelaufen"):
        uphold(contract)
    with pytest.raises(Refused, match="Frist ist abgelaufen"):
        objections.renew_objection(contract, day=D("2025-05-03"), **NOW)
    objections.renew_objection(contract, day=D("2025-05-02"), **NOW)
    uphold(contract)
    assert energy_price(contract, "2026-06-01") == 8


def test_the_bills_of_a_previous_system_are_asked_for(contract, client, staff):
    takeover = TakeoverFacts(billed_until=D("2025-12-31"))
    tariff = contract.conditions.get().tariff
    old = make_contract(tariff=tariff, supply_start=D("2020-01-01"), takeover=takeover)
    client.force_login(staff)
    url = f"/vertraege/{old.pk}/preiswiderspruch/"
    assert "Rechnungen des Altsystems" in client.post(url, {"day": "01.12.2026"}).text
    objections.record_objection(old, day=D("2026-12-01"), accepted_until=D("2021-12-31"), **NOW)
    assert "Arbeitspreis: 8,00 ct/kWh" in client.get(f"{url}stattgeben/").text


def new_clause(tariff, role="market"):
    make_series("GAS", source="Amt A"), make_series("MARKT", source="Amt B")
    version = tariffs.add_version(
        tariff, valid_from=D("2027-01-01"), needs_consent=True, actor=None
    )
    inputs = (
        Input("G", "GAS", "fuel", base=Decimal(1)),
        Input("M", "MARKT", role, base=Decimal(1)),
    )
    formula = "AP0 × (0,5 G/G0 + 0,5 M/M0)"
    energy = Component("AP", "Arbeitspreis", "ct/kWh", base=Decimal(13), formula=formula)
    components = (version.terms.find("GP"), replace(energy, inputs=inputs))
    tariffs.set_terms(version, replace(version.terms, components=components), actor=None)
    version.refresh_from_db()
    release_price(tariff, "AP", D("2027-01-01"), "13.00")
    return version


@pytest.mark.real_pdfs
def test_an_invalid_clause_is_replaced_for_all_with_a_letter(contract):
    tariff = contract.conditions.get().tariff
    gone = make_contract(tariff=tariff, supply_end=D("2026-12-31"))
    replacement = Replacement(new_clause(tariff), TODAY, "Ihr fehlte das Marktelement.")
    assert energy_price(contract, "2027-01-01") == 12
    counts = [
        clause_replacement.replace_clause(replacement, report=lambda *_: None, **NOW).count
        for _ in range(2)
    ]
    assert (counts, gone.events.count()) == ([1, 0], 0)
    assert [energy_price(contract, day) for day in ("2026-12-31", "2027-01-01")] == [12, 13]
    letter = words(contract.events.get(kind=Event.Kind.CLAUSE_REPLACED).document)
    assert "Ihr fehlte das Marktelement." in letter and "Amt B" in letter


def test_a_replacement_must_be_valid_and_for_the_future(contract):
    version = new_clause(contract.conditions.get().tariff, role="cost")
    with pytest.raises(Refused, match="Wärmemarkt"):
        clause_replacement.check_replacement(Replacement(version, TODAY, "Grund"), TODAY)
    late = D("2027-01-01")
    with pytest.raises(Refused, match="nach ihrer öffentlichen Bekanntgabe"):
        clause_replacement.check_replacement(Replacement(version, late, "Grund"), late)


def test_each_contract_offers_only_its_own_remedy_for_a_warm_return(examples):
    def offered(code):
        own = make_contract(tariff=Tariff.objects.get(code=code))
        return own, [link.label for link, _ in price_steps(own)][:-1]

    assert offered("berlin-fernwaerme")[1] == ["Rücklauftemperatur anheben"]
    assert offered("hanau-pioneer")[1] == []
    kehl, labels = offered("kehl-huehnerbund")
    assert labels == ["Korrekturfaktor ansetzen"]
    with pytest.raises(Refused, match="sieht nicht vor"):
        conditions.raise_return_temperature(
            kehl, return_temperature=Decimal(45), first_day=TODAY, **NOW
        )


def test_the_correction_factor_raises_the_energy_price_until_it_is_ended(contract):
    def set_factor(factor, day):
        conditions.set_return_factor(
            contract, factor=Decimal(factor), first_day=D(day), note="42 statt 30 °C", **NOW
        )

    with pytest.raises(Refused, match="keinen Korrekturfaktor"):
        set_factor("1.05", "2027-01-01")
    clause = Clause("", "Rücklauf", "Es gilt ein Korrekturfaktor.")
    own_clauses.save_own_clause(contract, clause, {}, **NOW)
    set_factor("1.05", "2027-01-01")
    set_factor("1", "2027-03-01")
    days = ("2026-12-31", "2027-01-01", "2027-03-01")
    assert [energy_price(contract, day) for day in days] == [12, Decimal("12.6"), 12]


def test_a_capacity_cut_counts_hot_water_too():
    contract = make_contract(capacity_kw=Decimal(100), hot_water_kw=Decimal(60))
    cut = {"received_on": D("2026-12-01"), **NOW}
    with pytest.raises(Refused, match="mehr als die Hälfte"):  # 79 of 160 kW
        operations.change_capacity(contract, capacity_kw=Decimal(70), hot_water_kw=9, **cut)
    event = operations.change_capacity(
        contract, capacity_kw=Decimal(40), hot_water_kw=Decimal(40), **cut
    )
    now = facts_of(contract).conditions_on(D("2027-01-01"))
    assert (now.capacity_kw, now.hot_water_kw) == (40, 40)
    assert "für Warmwasser sinkt von 60 kW auf 40 kW" in event.explanation
