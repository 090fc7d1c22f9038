"""The figures, actions, timeline and tabs of the customer's and the contract's page."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.instalments.operations import set_plan
from core import registry
from core.models import Note
from core.pages import Link, facts_panel
from core.rights import Role
from customers.models import Customer
from tests.billing.accounts import pay
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.mandates import make_mandate
from tests.meters.factories import make_installation, make_reading
from tests.portal.factories import make_request, words
from tests.workflows.post import write

pytestmark = pytest.mark.django_db


def lead(client, record, **query):
    return client.get(record.get_absolute_url(), query).context["arranged"].lead.context


def figures(client, record, **query):
    found = lead(client, record, **query)["figures"]
    return {
        f.label: " | ".join(filter(None, (f.value, f.warning, f.note))).replace("\xa0", " ")
        for f in found
    }


def timeline(client, record, **query):
    tabs = client.get(record.get_absolute_url(), query).context["arranged"].tabs
    return [line for line, _ in tabs[0].panels[0].context["timeline"].rows]


def test_both_pages_lead_with_what_a_caller_asks(office):
    contract = make_billable()
    issued(contract, 2024)  # (500 € + 10,000 kWh × 10 ct), with 7 % VAT until March
    pay(contract, sum(item.amount for item in contract.open_items.all()), date(2026, 1, 20))
    issued(contract, 2025)  # (500 € + 900 €) × 1.19
    pay(contract, Decimal(666), date(2026, 2, 2))
    set_plan(contract, amount=Decimal(140), day=15, today=date(2026, 2, 2), actor=None)

    for record in (contract.customer, contract):
        assert figures(office, record) == {
            "Saldo": "1.000,00 € | 1.000,00 € überfällig",
            "Abschlag": "140,00 € | nächster am 15.01.2027",
            "Zahlweg": "Überweisung | kein Mandat",
            "Letzte Rechnung": "1.666,00 € | vom 12.01.2026, ergab 1.666,00 € zu zahlen",
            "Letzter Stand": "19.000 kWh | 31.12.2025, Ablesung",
            "Verbrauch 2025": "9.000 kWh | Januar bis Dezember, −10,0 % zu 2024",
        }
    page = office.get(contract.customer.get_absolute_url()).text
    assert "Verbrauch je Monat 2025 und 2024" in page and "niedriger als im Vorjahr" in page


def test_a_year_that_has_begun_is_compared_with_the_same_months(office):
    readings = {date(2024, 12, 31): 10_000, date(2025, 3, 31): 14_000, date(2025, 12, 31): 19_000}
    contract = make_billable(readings | {date(2026, 3, 31): 24_000})

    assert (
        figures(office, contract)["Verbrauch 2026"]
        == "5.000 kWh | Januar bis März, +25,0 % zu 2025"
    )


def test_a_successors_readings_are_not_the_sellers(office):
    readings = {date(2024, 12, 31): 10_000, date(2025, 12, 31): 77_777}
    contract = make_billable(readings, supply_end=date(2024, 12, 31))

    shown = figures(office, contract.customer)

    assert shown["Letzter Stand"].startswith("10.000 kWh")
    assert shown["Verbrauch 2024"] == "10.000 kWh | Januar bis Dezember"
    assert "77.777" not in office.get(contract.customer.get_absolute_url()).text


def test_a_lapsed_mandate_is_no_direct_debit(office):
    contract = make_contract()
    make_mandate(contract)
    assert figures(office, contract)["Zahlweg"].startswith("Überweisung")
    make_mandate(contract, signed_on=date(2026, 12, 1))
    assert figures(office, contract)["Zahlweg"].startswith("Lastschrift")


def test_the_figures_and_actions_are_those_of_the_chosen_contract(office):
    ended = make_billable(supply_end=date(2025, 12, 31))
    running = make_billable(like=ended, customer=ended.customer)
    pay(ended, Decimal(30), date(2026, 1, 5))

    assert lead(office, ended.customer)["contract"] == running
    assert figures(office, ended.customer, vertrag=ended.number)["Guthaben"].startswith("30,00 €")
    assert lead(office, ended.customer, vertrag="fremd")["contract"] == running
    assert "Guthaben aller 2 Verträge: 30,00 €" in words(
        office.get(f"/kunden/{ended.customer_id}/")
    )
    for action in lead(office, ended.customer, vertrag=ended.number)["actions"]:
        assert action.ways[0].url.endswith(f"%3Fvertrag%3D{ended.number}")


def test_a_role_gets_the_actions_that_it_may_take(client):
    contract = make_billable()
    make_installation(supply_point=contract.supply_point)

    def offered(role):
        client.force_login(make_user(role=role))
        return {a.label: len(a.ways) for a in lead(client, contract.customer)["actions"]}

    taking = {"Notiz schreiben": 1, "Störung aufnehmen": 1, "Anliegen erfassen": 1}
    assert offered(Role.READ_ONLY) == {}
    assert offered(Role.TECHNICIAN) == {"Stand erfassen": 2, **taking}
    assert offered(Role.CLERK).items() >= {"Umzug": 3, "Abschlag ändern": 1}.items()


def test_one_timeline_runs_across_customer_contracts_and_supply_points(office):
    first = make_billable({date(2024, 12, 31): 10_000})
    second = make_contract(customer=first.customer)
    pay(first, Decimal(50), date(2025, 3, 1))
    Note.objects.create(owner=second.supply_point, text="Hund im Hof")
    write(second, "Ein Hinweis")
    fault = make_request(first, kind="fault")
    Note.objects.create(owner=first.customer, text="Ruft zurück")
    Note.objects.create(owner=make_contract(), text="Fremd")

    titles = [line.title.replace("\xa0", " ") for line in timeline(office, first.customer)]

    assert titles[:6] == [
        "Notiz",
        str(fault),
        "Brief: Ein Hinweis",
        "Notiz zur Abnahmestelle",
        "Zahlung über 50,00 €",
        "Zählerstand 10.000 kWh",
    ]
    assert [line.title for line in timeline(office, first)][:2] == ["Notiz", str(fault)]
    assert "Ein Hinweis" not in office.get(first.get_absolute_url()).text


def test_the_number_of_queries_does_not_grow_with_the_history(office, staff):
    contract = make_billable()

    def live(days):
        for n in days:
            day = date(2026, 1, 1) + timedelta(n)
            make_reading(contract.installation, day, 19_000 + 10 * n)
            pay(contract, Decimal(5), day)
            set_plan(contract, amount=Decimal(100 + n), day=1, today=day, actor=staff)
            make_request(contract, kind="call", owner=staff)
            write(contract, f"Brief {n}")
            for owner in (contract, contract.customer, contract.supply_point):
                Note.objects.create(owner=owner, text="Notiz", created_by=make_user())

    def counted():
        counts = []
        for record in (contract.customer, contract):
            office.get(record.get_absolute_url())
            with CaptureQueriesContext(connection) as queries:
                office.get(record.get_absolute_url())
            counts.append(len(queries))
        return counts

    issued(contract, 2024)
    issued(contract, 2025)
    live(range(1, 7))
    short = counted()
    live(range(7, 16))

    assert counted() == short
    assert len(timeline(office, contract.customer)) == 12
    assert len(timeline(office, contract.customer, verlauf="lang")) > 15 * 7


def test_a_panel_and_a_button_that_no_tab_knows_still_show(office, monkeypatch):
    for hooks, make in (
        (registry.panels, lambda request, customer: facts_panel("Neues", [("A", "b")])),
        (registry.actions, lambda customer: [Link("Neuer Knopf", "/")]),
    ):
        monkeypatch.setitem(hooks, Customer, [*hooks[Customer], make])

    arranged = office.get(make_billable().customer.get_absolute_url()).context["arranged"]

    assert [panel.title for panel in arranged.panels] == ["Neues"]
    assert "Neuer Knopf" in [link.label for link in arranged.actions]
