from datetime import date
from decimal import Decimal

from django.urls import reverse

from tariffs.engine.terms import Component
from tariffs.models import Price
from tests.tariffs.factories import START, make_tariff


def test_base_prices_are_released_once_and_a_later_levy_from_its_first_day(office):
    levy_day = date(START.year + 1, 4, 1)
    components = [
        Component("GP", "Grundpreis", "EUR/a", base=Decimal(300)),
        Component("U", "Umlage", "ct/kWh", base=Decimal("0.3"), valid_from=levy_day),
        Component("AP", "Arbeitspreis", "ct/kWh"),
    ]
    url = reverse(
        "tariffs:base-prices", args=[make_tariff(components=components).versions.get().pk]
    )
    assert office.get(url).context["form"]["codes"].initial == ["GP", "U"]

    typed = {"day": str(START), "codes": ["GP", "U"]}
    assert office.post(url, typed).status_code == 302
    assert office.post(url, typed).status_code == 200
    assert sorted(
        (p.component, p.valid_from, p.content.prices[""]) for p in Price.objects.all()
    ) == [
        ("GP", START, Decimal(300)),
        ("U", levy_day, Decimal("0.3")),
    ]
