from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from billing.disclosures.gather import Request, gather
from billing.models import AverageUse
from core.periods import Period
from networks.models import NetworkYear
from tests.billing.factories import make_invoice
from tests.contracts.factories import make_contract
from tests.networks.factories import make_network, make_supply_point

pytestmark = pytest.mark.django_db


def request_for(network):
    return Request(network.pk, "Reihenhaus", None, Period.year(2025), 10_000, date(2026, 1, 20))


def test_what_staff_enter_reaches_the_invoice(office, django_assert_max_num_queries):
    network, other = make_network(normal_degree_days=Decimal(3300)), make_network()
    year = NetworkYear.objects.create(
        network=network,
        year=2025,
        degree_days=Decimal(3000),
        emission_factor=Decimal("0.2"),
        fuel_per_heat=Decimal("1.1"),
    )
    year.shares.create(kind="source", name="Erdgas", percent=Decimal(100))
    url = reverse("billing:average-use-new", args=[network.pk])
    assert "mindestens einen" in office.post(url, {"building_type": "Reihenhaus"}).text
    office.post(url, {"building_type": "Reihenhaus", "yearly_kwh": "12000"})
    assert (
        "schon einen" in office.post(url, {"building_type": "reihenhaus", "yearly_kwh": "1"}).text
    )
    assert "12.000" in office.get(network.get_absolute_url()).text
    with django_assert_max_num_queries(8):
        found = gather([request_for(network), request_for(other)] * 50)
    published, usage, _ = found[0]
    assert [share.name for share in published.sources] == ["Erdgas"]
    assert (usage.current.adjusted_kwh, usage.average.kwh) == (11_000, 12_000)
    assert usage.carbon[0].gross == Decimal("143.99")  # 2.2 t × 55 € × 1.19
    assert found[1][1].average is None


def test_averages_come_from_at_least_five_whole_years(office):
    network = make_network()

    def bill(kwh, **content):
        make_invoice(
            make_contract(supply_point=make_supply_point(network=network)), kwh=kwh, **content
        )

    for kwh in (10_000, 11_000, 12_000, 13_000):
        bill(kwh)
    bill(900, period=Period.month(2025, 12))
    url = reverse("billing:average-use-derive", args=[network.pk])
    assert "keine Gebäudeart 5" in office.post(url, {"year": 2025}).text
    bill(19_000)
    office.post(url, {"year": 2025})
    assert list(AverageUse.objects.values_list("building_type", "yearly_kwh")) == [
        ("Einfamilienhaus", 13_000)
    ]
