import csv
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from core.jobs import run_pending
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.customers.factories import make_customer
from tests.networks.factories import make_supply_point
from tests.portal.factories import words
from workflows.figures.counting import Month, count

pytestmark = pytest.mark.django_db


@pytest.fixture
def network():
    """Two houses of 10 kW at 50 € and 10 ct/kWh. Only one was read in 2026, for its January."""
    ends = {date(2024, 12, 31): 10_000, date(2025, 1, 31): 12_000, date(2025, 12, 31): 19_000}
    home = make_billable({**ends, date(2026, 1, 31): 21_200})
    shop = make_supply_point(network=home.supply_point.network, building_type="Laden")
    make_billable(ends, like=home, supply_point=shop, customer=make_customer(kind="business"))
    issued(home, 2025)
    return home.supply_point.network


def exported(office, name):
    content = office.get(reverse("workflows:figures"), {"export": name}).getvalue()
    return list(csv.reader(content.decode("utf-8-sig").splitlines(), delimiter=";"))[1:]


def test_an_unread_meter_is_not_counted_as_no_use(network):
    figures = count(network, now=timezone.now())

    assert Month(*figures.months[0]) == Month(2200, 1, 4000, 2, paired=2200, paired_before=2000)
    assert Month(*figures.months[1]).known == 0
    assert (figures.supplied, figures.capacity_kw) == (2, 20)
    assert (figures.billed_before, figures.billed) == (500 + 900, 0)
    # The bill of January has been due for more than 90 days, with its VAT.
    assert figures.arrears == [0, 0, 0, 166_600]


def test_the_page_and_its_exports(network, office):
    page = reverse("workflows:figures")
    assert "Noch nicht berechnet" in office.get(page).text
    office.post(reverse("workflows:figures-count"))
    run_pending()

    assert "2.200 kWh +10,0 % zu denselben Monaten" in words(office.get(page))
    assert [row[1:] for row in exported(office, "gruppen")] == [
        ["2025", "Gewerbe, Handel, Dienstleistungen", "1", "9,000", "0"],
        ["2025", "Private Haushalte und Wohngebäude", "1", "9,000", "0"],
    ]
    assert exported(office, "abnahmestellen")[0][-4:] == ["", "10000", "9000", "9500"]
    # (15 kW × 50 € + 27,000 kWh × 10 ct) × 1.19
    assert exported(office, "mischpreise")[0][2:7] == [
        "Einfamilienhaus", "15", "27000", "4105,50", "15,21",
    ]  # fmt: skip
