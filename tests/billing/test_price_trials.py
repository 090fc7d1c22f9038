"""New prices tried on issued invoices. Contracts pay 500 € a year and 10 ct/kWh, at 19 % VAT."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from billing.models import Invoice, PriceTrial
from billing.trials import operations, queries
from billing.trials.views import trial_url
from contracts.models import AgreedPrice
from core.jobs import Progress, run_pending
from tariffs.engine.terms import Component, Row
from tariffs.models import Price
from tariffs.operations import tariffs
from tests.billing.factories import make_billable
from tests.billing.running import run_year

pytestmark = pytest.mark.django_db


def using(kwh, **facts):
    return make_billable({date(2024, 12, 31): 0, date(2025, 12, 31): kwh}, **facts)


@pytest.fixture
def village():
    small = using(1000)
    large, agreed = using(20_000, like=small), using(9000, like=small)
    AgreedPrice.objects.create(
        contract=agreed, component="AP", price=D(8), valid_from=date(2024, 1, 1)
    )
    using(5000)
    run_year(2025, issue=True)
    return small, large, agreed


def version_of(contract):
    return contract.conditions.get().tariff.versions.get()


def tried(office, url, **prices):
    """Sends the form as it is filled in, but for `prices`."""
    form = html.fromstring(office.get(url).text).find(".//main//form")
    response = office.post(url, dict(form.form_values()) | prices)
    assert "Die Probe beginnt gleich" in office.get(response.url).text
    run_pending()
    return queries.effect_of(PriceTrial.objects.latest("pk")), office.get(response.url).text


def sums(rows):
    return [(row.before, row.after) for row in rows]


def test_a_new_price_shows_revenue_spread_and_the_most_affected(office, village):
    small, large, _ = village
    stored = Price.objects.count(), Invoice.objects.count()
    effect, page = tried(office, trial_url(version_of(small).pk, "AP"), price_AP_0="12")
    assert sums(effect.revenue) == [(1500, 1500), (2100 + 720, 2520 + 720)]
    # 20 of 600 € are 3.3 %, and 400 of 2,500 € are 16 %.
    spread = {label: count for label, count in effect.spread if count}
    assert spread == {"gleich": 1, "2–5 % mehr": 1, "10–20 % mehr": 1}
    assert effect.median == D("3.3")
    assert [row.contract_id for row in effect.by_amount] == [large.pk, small.pk]
    assert sums(effect.by_amount) == [(2975, 3451), (714, D("737.80"))]
    assert large.get_absolute_url() in page
    assert "+420,00" in page
    assert (Price.objects.count(), Invoice.objects.count()) == stored


def test_the_prices_that_were_billed_change_nothing(office, village):
    version = version_of(village[0])
    assert trial_url(version.pk) in office.get(version.get_absolute_url()).text
    effect, _ = tried(office, trial_url(version.pk))
    assert (effect.contracts, effect.total.amount, effect.by_amount) == (3, 0, ())


def new_version(contract, *components):
    old = version_of(contract)
    new = tariffs.add_version(
        old.tariff, valid_from=date(2090, 1, 1), needs_consent=True, actor=None
    )
    tariffs.set_terms(new, replace(old.terms, components=components), actor=None)
    return new


def test_a_new_version_is_tried_on_all_and_its_single_price_on_those_it_binds(office, village):
    energy = Component("AP", "Arbeitspreis", "ct/kWh", base=D(9))
    version = new_version(village[0], energy, Component("MP", "Messpreis", "EUR/a", base=D(120)))
    effect, _ = tried(office, trial_url(version.pk))
    assert sums(effect.revenue) == [(1500, 0), (2820, 1890 + 720), (0, 360)]
    assert effect.by_percent[0].percent == -65
    effect, page = tried(office, trial_url(version.pk, "AP"))
    assert (effect.contracts, effect.left_out) == (0, 3)
    assert "einer anderen Version zugestimmt" in page


def test_a_contract_that_the_version_could_not_bill_is_named_not_counted(office, village):
    rows = (Row(base=D(40), up_to=D(5)),)
    version = new_version(
        village[0], Component("GP", "Grundpreis", "EUR/kW/a", rows_by="steps", rows=rows)
    )
    effect, page = tried(office, trial_url(version.pk))
    assert (effect.left_out, effect.revenue) == (3, ())
    assert "keinen Preis" in page


def test_a_new_discount_alone_is_tried_on_the_prices_as_billed(office, village):
    version = version_of(village[0])
    discount = Component(
        "RB", "Rabatt", "%", base=D(-10), applies_to=("AP",), valid_from=date(2090, 1, 1)
    )
    tariffs.save_component(version, discount, actor=None)
    effect, _ = tried(office, trial_url(version.pk, "RB"))
    assert sums(effect.revenue) == [(1500, 1500), (2820, 2820), (0, -282)]


def test_a_tariff_without_invoices_has_nothing_to_try(office):
    page = office.get(trial_url(version_of(using(1000)).pk)).text
    assert "noch keine Rechnung ausgestellt" in page


def test_more_contracts_take_no_more_queries(office, village):
    tried(office, trial_url(version_of(village[0]).pk))

    def count():
        trial = PriceTrial.objects.get()
        with CaptureQueriesContext(connection) as seen:
            operations.work_out(trial, Progress())
        return len(seen), queries.effect_of(PriceTrial.objects.get()).bills

    few, _ = count()
    for kwh in (2000, 3000):
        using(kwh, like=village[0])
    run_year(2025, issue=True)
    assert count() == (few, 5)
