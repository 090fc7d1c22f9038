"""Last year's bill against this one. Expected amounts are worked out beside each case."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.test import Client
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from billing.calculation.totals import vat_sums
from billing.documents.markup import render_pdf
from billing.explanation.difference import Billed, compare, joined
from billing.explanation.queries import explanation_of
from billing.invoices import corrections
from core.jobs import run_pending
from core.models import PrintBatch
from core.money import cents
from core.outbox.printing import waiting_letters
from core.periods import Period
from tests.billing import documents
from tests.billing.contents import make_line
from tests.billing.factories import make_billable, make_invoice
from tests.billing.running import TODAY, drafted, issued, run_year
from tests.contracts.factories import make_contract
from tests.portal.factories import make_login

THEN, NOW = Period.year(2025), Period.year(2026)


def heat(kwh, ct, **more):
    price = Decimal(ct)
    return make_line(quantity=Decimal(kwh), price=price, net=cents(kwh * price / 100), **more)


def fixed(kw, euros, net=None, share="365/365", **more):
    values = {"kind": "fixed", "component": "GP", "label": "Grundpreis", "unit": "kW"} | more
    net = Decimal(kw * euros if net is None else net)
    figures = {"quantity": Decimal(kw), "price": Decimal(euros), "net": net, "share": share}
    return make_line(price_unit="€/kW/Jahr", **figures, **values)


def water(m3, euros):
    values = {"kind": "water", "component": "WW", "label": "Warmwasser", "price_unit": "€/m³"}
    return make_line(quantity=Decimal(m3), price=Decimal(euros), net=Decimal(m3 * euros), **values)


def lump(kind, label, net, **more):
    return make_line(kind=kind, component=label, label=label, net=Decimal(net), **more)


def billed(period, kwh, *lines):
    lines = tuple(replace(li, period=period) if li.period == THEN else li for li in lines)
    return Billed(period, period.days, kwh, lines, sum(part.gross for part in vat_sums(lines)))


def effects(before, now):
    return {one.cause: one.amount for one in compare(before, now).effects if one.amount}


def test_use_is_valued_at_last_years_price_and_the_new_price_on_this_years_use():
    before = billed(THEN, 10_000, fixed(10, 50, vat_rate=7), heat(10_000, 10, vat_rate=7))
    now = billed(NOW, 12_000, fixed(10, 55), heat(12_000, 12))
    # 2,000 kWh × 10 ct; 12,000 kWh × 2 ct + 10 kW × 5 €; 19 % of 1,990 € less 7 % of 1,500 €.
    assert effects(before, now) == {"use": 200, "price": 290, "vat": Decimal("273.10")}
    comparison = compare(before, now)
    assert [one.detail for one in comparison.effects] == [
        "12.000 statt 10.000 kWh",
        "Grundpreis und Arbeitspreis; im Mittel 12,00 statt 10,00 ct/kWh",
        "19\xa0% statt 7\xa0%",
    ]
    assert comparison.summary.replace("\xa0", " ") == (
        "Der Rechnungsbetrag ist 763,10 € höher als im Vorjahr. Größter Anteil: Preise (+290,00 €)."
    )


def zoned(first, second, prices):
    names = ("Zone bis 10.000 kWh", "Zone darüber")
    rows = zip((first, second), prices, names, strict=True)
    return [heat(kwh, ct, workings=(name,)) for kwh, ct, name in rows if kwh]


AUTUMN = Period(date(2025, 10, 1), THEN.last)
LEVY = {"component": "UML", "label": "Umlage"}
ZONES = "bis 20 kW: {} kW × {},00 €/kW/Jahr = {},00\xa0€"


@pytest.mark.parametrize(
    ("before", "now", "expected"),
    [
        pytest.param(
            (8_000, *zoned(8_000, 0, (10, 6))),
            (15_000, *zoned(10_000, 5_000, (10, 6))),
            {"use": 500},  # 2,000 × 10 ct + 5,000 × 6 ct
            id="a cheaper zone is no lower price",
        ),
        pytest.param(
            (12_000, *zoned(10_000, 2_000, (10, 6))),
            (15_000, *zoned(10_000, 5_000, (11, 8))),
            {"use": 180, "price": 200},  # 3,000 × 6 ct; 10,000 × 1 ct + 5,000 × 2 ct
            id="each zone has its own change",
        ),
        pytest.param(
            (10_000, heat(10_000, 10), heat(3_000, 1, period=AUTUMN, **LEVY)),
            (10_000, heat(10_000, 10), heat(10_000, 1, **LEVY)),
            {"price": 70},
            id="a levy that began in autumn is no use",
        ),
        pytest.param(
            (10_000, heat(10_000, 10)),
            (11_000, heat(11_000, 12, component="NEU")),
            {"use": 100, "price": 220},
            id="another tariff's components",
        ),
        pytest.param(
            (0, heat(0, 10)), (5_000, heat(5_000, 12)), {"use": 500, "price": 100}, id="vacant"
        ),
        pytest.param((0, water(40, 9)), (0, water(50, 10)), {"use": 90, "price": 50}, id="water"),
        pytest.param((0, heat(0, 10)), (0, water(50, 10)), {"other": 500}, id="water is new"),
        pytest.param(
            (0, fixed(10, 50)), (0, fixed(12, 55)), {"basis": 100, "price": 60}, id="more capacity"
        ),
        pytest.param(
            (0, fixed(1, 500, unit="", workings=(ZONES.format(10, 50, 500),))),
            (0, fixed(1, 550, unit="", workings=(ZONES.format(10, 55, 550),))),
            {"price": 50},
            id="zones by capacity at a new price",
        ),
        pytest.param(
            (0, fixed(1, 500, unit="", workings=(ZONES.format(10, 50, 500),))),
            (0, fixed(1, 600, unit="", workings=(ZONES.format(12, 50, 600),))),
            {"basis": 100},
            id="zones by capacity with more of it",
        ),
        pytest.param(
            (100, heat(100, 10), lump("percent", "Rabatt", -1), lump("one_off", "Gebühr", 30)),
            (100, heat(100, 10), lump("minimum_take", "Fehlmenge", 80)),
            {"adjustment": 1, "one_off": -30, "minimum": 80},
            id="discounts, one-off lines and a minimum take stand apart",
        ),
    ],
)
def test_each_cause_is_named_as_what_it_is(before, now, expected):
    found = effects(billed(THEN, *before), billed(NOW, *now))
    assert {cause: amount for cause, amount in found.items() if cause != "vat"} == expected


def test_a_shorter_period_is_no_lower_price():
    half = Period(date(2025, 7, 1), THEN.last)
    before = billed(half, 4_000, fixed(10, 60, net=300, share="6/12"), heat(4_000, 10))
    now = billed(NOW, 10_000, fixed(10, 66, share="12/12"), heat(10_000, 10))
    assert effects(before, now) == {"use": 600, "days": 300, "price": 60, "vat": Decimal("182.40")}
    comparison = compare(before, now)
    assert not comparison.like_for_like and "365 statt 184 Tage" in comparison.remarks[0]
    assert "als für die Zeit vom 01.07.2025 bis 31.12.2025" in comparison.summary


def test_a_leap_year_is_as_long_as_any_other():
    before = billed(Period.year(2024), 0, fixed(10, 50, share="366/366"))
    comparison = compare(before, billed(THEN, 0, fixed(10, 50)))
    assert not comparison.remarks and not any(one.amount for one in comparison.effects)
    assert comparison.summary == "Der Rechnungsbetrag ist so hoch wie im Vorjahr."


def test_monthly_bills_are_compared_together():
    months = [
        billed(month, 1_000, heat(1_000, 10), fixed(10, 60, net=50, share="1/12"))
        for month in THEN.months()
    ]
    now = billed(NOW, 13_000, heat(13_000, 10), fixed(10, 60))
    assert effects(joined(months), now) == {"use": 100, "vat": 19}


_amounts = st.integers(-50_000, 900_000).map(lambda value: Decimal(value).scaleb(-2))
_lines = st.builds(
    make_line,
    kind=st.sampled_from(
        ["fixed", "energy", "minimum_take", "water", "percent", "cap", "settlement", "one_off"]
    ),
    component=st.sampled_from("AB"),
    quantity=st.sampled_from([0, 1, 7, 5_000]).map(Decimal),
    price=st.sampled_from(["0", "9.87", "52.4"]).map(Decimal),
    net=_amounts,
    vat_rate=st.sampled_from([0, 7, 19]).map(Decimal),
    share=st.sampled_from(["", "91/366", "8/12 + 14/360"]),
    workings=st.sampled_from([(), ("Zone 1",), ("Zone 2",), ("Stufe 2",)]),
    is_cooling=st.booleans(),
)
_bills = st.builds(
    lambda period, kwh, lines: billed(period, kwh, *lines),
    st.sampled_from([THEN, NOW, AUTUMN]),
    st.sampled_from([0, 7, 5_000, 12_345]),
    st.lists(_lines, max_size=12),
)


@given(_bills, _bills)
def test_the_effects_add_up_to_the_cent(before, now):
    amounts = [one.amount for one in compare(before, now).effects]
    assert before.gross + sum(amounts) == now.gross
    assert all(amount == cents(amount) for amount in amounts)
    assert not effects(now, now)


@given(st.integers(0, 90_000), st.integers(0, 90_000), st.sampled_from(["9.873", "14.5"]))
def test_without_a_new_price_nothing_is_put_down_to_prices(then, now, ct):
    bills = [
        billed(year, kwh, fixed(10, 50), heat(kwh, ct)) for year, kwh in ((THEN, then), (NOW, now))
    ]
    assert set(effects(*bills)) <= {"use", "vat"}


def text(response):
    assert response.status_code == 200
    return response.content.decode().replace("\xa0", " ")


def test_an_invoice_keeps_its_comparison_and_shows_it_to_staff_and_customer(office):
    contract = make_billable()
    first, second = issued(contract, 2024), issued(contract, 2025)
    assert first.content.comparison is None
    assert "keine gültige Rechnung" in text(office.get(first.get_absolute_url()))
    # 9,000 kWh after 10,000 at 10 ct; the VAT was 7 % until March 2024.
    found = {one.cause: one.amount for one in second.content.comparison.effects}
    assert found == {"use": -100, "price": 0, "vat": Decimal("266.00") - first.vat}
    customer = Client()
    customer.force_login(make_login(contract.customer))
    for page in (office.get(second.get_absolute_url()), customer.get(reverse("portal:invoices"))):
        assert "9.000 statt 10.000 kWh" in text(page) and "-100,00 €" in text(page)


def test_an_invoice_stored_without_a_comparison_gets_one_on_its_page(office):
    contract = make_contract()
    make_invoice(contract, period=Period.year(2024), lines=(heat(8_000, 10),), kwh=8_000)
    invoice = make_invoice(contract, lines=(heat(10_000, 10),))
    assert "comparison" not in invoice.stored
    assert "238,00 € höher als im Vorjahr" in text(office.get(invoice.get_absolute_url()))


@pytest.mark.django_db
def test_neither_a_cancelled_bill_nor_the_previous_customers_is_compared():
    contract = make_billable()
    corrections.cancel_all([issued(contract, 2024)], reason="Falsch", today=TODAY, actor=None)
    make_invoice(make_contract(), period=Period.year(2024))
    assert explanation_of(drafted(contract, 2025)) is None


@pytest.mark.django_db
def test_two_years_of_one_run_are_compared_with_each_other():
    make_billable()
    first, second = run_year(None, issue=True).invoices.order_by("first_day")
    assert second.content.comparison.gross == first.gross == second.previous_gross


@pytest.mark.real_pdfs
def test_page_one_shows_the_way_from_last_years_amount():
    content = documents.annual()
    before = billed(Period.year(2023), 18_000, heat(18_000, 9), lump("one_off", "Gebühr", 30))
    now = Billed(content.period, content.period.days, content.kwh, content.lines, content.gross)
    plain, compared = (
        PdfReader(BytesIO(render_pdf(one))).pages
        for one in (content, replace(content, comparison=compare(before, now)))
    )
    first = " ".join(compared[0].extract_text().split())
    assert "Vorjahr Verbrauch Preise Einmalposten Umsatzsteuer Diese Rechnung 1.963,50 €" in first
    assert "Mit freundlichen Grüßen" in first and len(compared) == len(plain)


def test_the_runs_table_sorts_and_sums_and_ends_in_printing(office):
    less = make_billable(number="V-weniger")
    readings = {date(2024, 12, 31): 10_000, date(2025, 12, 31): 21_000}
    make_billable(readings, like=less, number="V-mehr")
    make_billable({date(2024, 12, 31): 10_000}, like=less, number="V-blockiert")
    run_year(2024, issue=True, today=date(2025, 1, 10))
    run = run_year(2025, issue=True)
    url = run.get_absolute_url()

    for column in ("kwh", "kwh_change", "gross_change", "due", "next_instalment"):
        page = text(office.get(url, {"sort": f"-{column}"}))
        assert page.index(">V-mehr") < page.index(">V-weniger") < page.index(">V-blockiert")
    body, total = page.split("<tfoot>")
    assert "+10,0 %" in body and "-10,0 %" in body
    # 1,666 € and 1,904 € a year, in twelve instalments of 139 € and 159 €.
    assert all(f">{figure}<" in total for figure in ("20.000", "3.570,00 €", "298,00 €", "0,0 %"))
    assert ">11.000<" in text(office.get(url, {"q": "V-mehr"})).split("<tfoot>")[1]
    assert ";11000;10,0;" in office.get(url, {"export": "csv"}).getvalue().decode()
    assert "noch ohne PDF" in page

    run_pending()
    assert "2 Briefe drucken" in text(office.get(url))
    office.post(reverse("billing:run-print", args=[run.pk]))
    assert PrintBatch.objects.get().letters == 2 and waiting_letters().count() == 3
    assert "im Druckstapel" in text(office.get(url))
