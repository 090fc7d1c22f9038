import json
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.test import Client
from django.urls import reverse

from contracts.models import AgreedPrice, Deadline, Event, Takeover
from contracts.operations import circulars, deadlines, reminders
from contracts.queries.deadlines import pressing
from core.errors import Refused
from core.jobs import run_pending
from core.models import Message
from tariffs.engine.terms import Component, Input
from tariffs.operations import prices
from tests.commands import output_of
from tests.contracts.factories import make_contract
from tests.contracts.support import NOW, TODAY, D, words
from tests.core.factories import make_user
from tests.tariffs.factories import make_series, make_tariff

pytestmark = pytest.mark.django_db


def test_the_worked_cases(examples, cases):
    output_of("import_contracts", str(cases / "terms/contracts.csv"))
    expected = json.loads((cases / "terms/expected-on-2026-12-20.json").read_text())
    assert json.loads(output_of("deadlines", "--on", "2026-12-20", "--json")) == expected
    listed = {row["contract"]: row["notice_by"] for row in expected}
    for number, day in listed.items():
        assert Deadline.objects.filter(contract__number=number, kind="notice").first().due_on == D(
            day
        )
    assert json.loads(
        output_of("deadlines", "--on", "2027-01-01", "--contract", "T-1H", "--json")
    ) == [
        {
            "contract": "T-1H",
            "term_end": "2027-09-30",
            "next_possible_end": "2032-09-30",
            "notice_by": "2031-12-31",
        }
    ]
    assert output_of("deadlines", "--contract", "T-1H").split()[-3:] == [
        "30.09.2027",
        "30.09.2027",
        "31.12.2026",
    ]
    with pytest.raises(CommandError, match="T-9"):
        output_of("deadlines", "--contract", "T-9")


def test_an_ended_contract_is_listed_only_until_its_end():
    make_contract(number="V-1", supply_end=D("2026-06-30"))
    assert json.loads(output_of("deadlines", "--on", "2026-06-30", "--json")) == [
        {
            "contract": "V-1",
            "term_end": "2026-06-30",
            "next_possible_end": "2026-06-30",
            "notice_by": None,
        }
    ]
    assert json.loads(output_of("deadlines", "--on", "2026-07-01", "--json")) == []


def test_the_list_is_right_without_a_job_and_the_job_tops_it_up():
    contract = make_contract(
        supply_start=D("2017-10-01"), terms={"notice_months": 3, "renewal_months": 12}
    )

    def near(day):
        return [row.due_on.isoformat() for row in pressing(D(day))]

    assert (near("2027-03-31"), near("2027-04-01"), near("2027-07-01")) == ([], ["2027-06-30"], [])
    assert near("2028-06-30") == ["2028-06-30"]
    deadlines.tick_off(contract.deadlines.last(), **NOW)
    deadlines.roll_forward(D("2027-07-01"))
    assert (near("2028-06-30"), near("2029-06-30")) == ([], ["2029-06-30"])
    reminders.set_lead_times({"notice": 10}, actor=make_user())
    assert (near("2029-06-19"), near("2029-06-20")) == ([], ["2029-06-30"])


def test_the_day_by_which_to_bill_moves_on_once_the_year_is_billed():
    contract = make_contract(terms={"bill_within_months": 6})
    assert contract.deadlines.get(kind="billing").due_on == D("2027-06-30")
    Takeover.objects.create(contract=contract, billed_until=D("2026-12-31"))
    deadlines.roll_forward(D("2027-05-31"))
    assert contract.deadlines.get(kind="billing").due_on == D("2028-06-30")


def test_start_page_digest_and_calendar_show_only_the_users_suppliers():
    own, other = (
        make_contract(number=n, supply_start=D("2017-10-01")) for n in ("V-eigen", "V-fremd")
    )
    user = make_user(suppliers=[own.supplier], email="a@example.org")
    office = Client()
    office.force_login(user)
    assert "Letzter Tag für die Kündigung: 1 Vertrag" in office.get("/").text

    office.post(reverse("contracts:reminders"), {"digest": "on"})
    reminders.send_digests(TODAY)
    reminders.send_digests(TODAY)
    url = office.post(reverse("contracts:reminders"), {"calendar": "issue"}).context["feed_url"]
    feed = Client().get(url).text
    assert "DTSTART;VALUE=DATE:20261231" in feed
    assert own.customer.name not in feed
    for text in (Message.objects.get().body, feed, office.get(reverse("contracts:deadlines")).text):
        assert (own.number in text, other.number in text) == (True, False)

    office.post(reverse("contracts:reminders"), {"calendar": "revoke"})
    assert Client().get(url).status_code == 404


def test_the_calendar_of_a_locked_user_is_closed():
    user = make_user(is_active=False)
    url = reverse("contracts:calendar", args=[reminders.issue_token(user)])
    assert Client().get(url).status_code == 404


def test_an_event_can_be_recorded_for_a_whole_network(office):
    first = make_contract()
    tariff = first.conditions.get().tariff
    second, elsewhere = make_contract(tariff=tariff), make_contract()
    url = reverse("contracts:occurrence", args=[first.pk, "bedingungen"])
    office.post(url, {"day": "01.12.2026", "whole_network": "on"})
    run_pending()
    assert [c.events.count() for c in (first, second, elsewhere)] == [1, 1, 0]
    assert {event.effective_on for event in Event.objects.all()} == {D("2026-12-02")}


@pytest.mark.real_pdfs
def test_price_letters_carry_derivation_and_fuel_share_and_go_out_once():
    inputs = tuple(
        Input(symbol, symbol, role, first=-1, last=-1, base=Decimal(100))
        for symbol, role in (("G", "fuel"), ("W", "market"))
    )
    formula = "AP0 × (0,5 G/G0 + 0,5 W/W0)"
    energy = Component(
        "AP", "Arbeitspreis", "ct/kWh", Decimal(10), formula, adjusts=((1, 1),), inputs=inputs
    )
    make_series("G", {"2025-12": "100", "2026-12": "130"})
    make_series("W", {"2025-12": "100", "2026-12": "110"})
    tariff = make_tariff(components=[energy])
    contract, fixed = make_contract(tariff=tariff), make_contract(tariff=tariff)
    make_contract(tariff=tariff, supply_end=D("2026-12-31"))
    AgreedPrice.objects.create(contract=fixed, component="AP", price=9, valid_from=D("2024-01-01"))

    def send():
        return circulars.send_price_letters(tariff, D("2027-01-01"), report=lambda *_: None, **NOW)

    with pytest.raises(Refused, match="kein Preis freigegeben"):
        send()
    for day in (D("2026-01-01"), D("2027-01-01")):
        prices.release(prices.compute(tariff.versions.get(), "AP", day, actor=None), actor=None)
    assert send() == send() == circulars.Tally(done=1, skipped=1)
    document = Message.objects.get().document
    assert document.owner == contract
    # 10 × (0.65 + 0.55); of the two cents more, gas brings 1.5
    assert "Arbeitspreis ct/kWh 10,00 12,00 14,28" in words(document)
    assert "Brennstoffkosten an der Änderung: 75" in words(document)
