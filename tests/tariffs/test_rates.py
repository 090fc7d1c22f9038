from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse

from core.periods import Period
from tariffs import worklist
from tariffs.engine.rates import MissingRate
from tariffs.models import Rate
from tariffs.reference import queries
from tariffs.reference.seed import seed_rates

pytestmark = pytest.mark.django_db


def test_the_shipped_rates():
    years = Period(date(2020, 1, 1), date(2026, 12, 31))
    assert [(str(days.first), rate) for days, rate in queries.heat_vat().stretches(years)] == [
        ("2020-01-01", 19),
        ("2020-07-01", 16),
        ("2021-01-01", 19),
        ("2022-10-01", 7),
        ("2024-04-01", 19),
    ]
    assert queries.standard_vat().on(date(2023, 1, 1)) == 19
    assert (queries.co2_prices()[2025], queries.ets_prices()[2024]) == (55, D("83.68"))
    negative = Period(date(2016, 7, 1), date(2022, 12, 31))
    assert queries.base_interest().stretches(negative) == [(negative, D("-0.88"))]


def test_the_base_rate_does_not_run_on_into_a_new_half_year():
    with pytest.raises(MissingRate, match=r"Basiszinssatz: Für den 01\.01\.2027"):
        queries.base_interest().stretches(Period(date(2026, 12, 1), date(2027, 1, 5)))


def test_a_due_rate_is_on_the_work_list_until_it_is_entered(office, staff):
    assert not list(worklist.rate_items(staff, date(2026, 12, 31)))
    items = list(worklist.rate_items(staff, date(2027, 1, 1)))
    assert len(items) == 3
    assert 'value="01.01.2027"' in office.get(items[0].url).text
    entry = {"kind": "co2", "valid_from": "01.02.2027", "value": "65"}
    assert "1. Januar" in office.post(reverse("tariffs:rate-new"), entry).text
    office.post(reverse("tariffs:rate-new"), {**entry, "valid_from": "01.01.2027"})
    assert len(list(worklist.rate_items(staff, date(2027, 1, 1)))) == 2


def test_an_upgrade_leaves_what_staff_changed(office):
    changed, deleted = Rate.objects.filter(kind="co2")[:2]
    entry = {"kind": "co2", "valid_from": "01.01.2023", "value": "31,5"}
    office.post(reverse("tariffs:rate-edit", args=[changed.pk]), entry)
    office.post(reverse("tariffs:rate-delete", args=[deleted.pk]))
    seed_rates()
    assert queries.co2_prices() == {2023: D("31.5"), 2025: 55, 2026: 60}
