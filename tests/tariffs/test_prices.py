"""A price's life, on the invented tariff."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest
from django.db import IntegrityError, transaction

from core.errors import Refused
from core.periods import Period
from tariffs import checks, queries, worklist
from tariffs.engine.check import check_prices
from tariffs.engine.pricing import Situation, price_contract
from tariffs.engine.terms import Component
from tariffs.models import Price, Series
from tariffs.operations import prices, series, tariffs
from tests.contracts.factories import make_contract
from tests.tariffs.factories import add_values, make_series, release_price

JULY, NEW_YEAR = date(2024, 7, 1), date(2025, 1, 1)
YEAR = Period.year(2024)


def compute(tariff, code="AP", day=JULY):
    return prices.compute(tariff.version_on(day), code, day, actor=None)


def release(tariff, code="AP", day=JULY, **kwargs):
    return prices.release(compute(tariff, code, day), actor=None, **kwargs)


def priced(tariff, period=YEAR, **facts):
    situation = Situation(period, **{"capacity_kw": D(8), **facts})
    return price_contract(queries.load_book(tariff.pk), [situation])


def energy(pricing):
    return [stretch for stretch in pricing.stretches if stretch.component == "AP"]


def test_a_chained_capped_clause_with_its_fuel_share(moorbach):
    # H 100 → 110, W 100 → 108 capped at 5 %: 9 × (0.66 + 0.42); fuel moves 0.54 of 0.72.
    (row,) = compute(moorbach).content.derivation.rows
    assert (row.price, row.previous_price, row.fuel_share) == (D("9.720"), D(9), D("75.0"))
    assert row.steps[-1] == (
        "AP = 9,000 × (0,6 × 110 / 100 + 0,4 × min(108 / 100; 1,05)) = 9,720 ct/kWh"
    )


def test_terms_are_rounded_before_they_are_summed(moorbach):
    # 0.45 × 23/21 = 0.4929 → 0.49; unrounded, the first step would cost 4.17.
    assert list(compute(moorbach, "LP").content.derivation.prices.values()) == [
        D("4.16"),
        D("3.12"),
    ]


def test_the_year_as_a_contract_pays_it(moorbach):
    release(moorbach)
    release(moorbach, "LP")
    pricing = priced(moorbach, return_temperature=D(70))
    assert [
        (s.component, str(s.period), s.annual_amount or s.price) for s in pricing.stretches
    ] == [
        ("LP", "01.01.2024 bis 30.06.2024", D("480.00")),
        ("LP", "01.07.2024 bis 31.12.2024", D("499.20")),
        ("AP", "01.01.2024 bis 30.06.2024", D("9.75")),
        ("AP", "01.07.2024 bis 31.12.2024", D("10.47")),
        ("SU", "15.03.2024 bis 20.10.2024", D("2.50")),
    ]
    assert energy(pricing)[0].minimum_kwh == 6400
    assert "Mindestleistung 10 kW statt 8 kW" in pricing.stretches[0].workings
    assert "über den 65 °C" in pricing.warnings[0]
    assert priced(moorbach, capacity_kw=D(18), hot_water_kw=D(3)).stretches[0].annual_amount == 756
    assert queries.quote_once(moorbach, "HA", JULY, quantity=D("12.5")).net == D("3875.00")


def test_a_computed_price_is_not_billed_and_the_old_one_does_not_run_on(moorbach, office):
    compute(moorbach)
    blockers = priced(moorbach).blockers
    assert [blocker.message for blocker in blockers] == [
        "Für Leistungspreis (LP) ist zum 01.07.2024 kein Preis freigegeben.",
        "Für Arbeitspreis (AP) ist zum 01.07.2024 kein Preis freigegeben.",
    ]
    assert "(AP) ab 01.07.2024 berechnen" in office.get(queries.remedy_url(blockers[1])).text


def test_every_missing_month_is_named(moorbach):
    release(moorbach)
    add_values(Series.objects.get(code="HOLZ"), {"2024-Q3": "1"})
    with pytest.raises(Refused) as refusal:
        compute(moorbach, day=NEW_YEAR)
    assert "HOLZ fehlt der Wert für 4. Quartal 2024" in refusal.value.message
    assert "WAERME fehlen die Werte für November 2024 und Dezember 2024" in refusal.value.message
    assert not Price.objects.filter(valid_from=NEW_YEAR).exists()


def test_a_revision_changes_no_released_price_but_shows_in_the_check(moorbach):
    price = release(moorbach)
    add_values(Series.objects.get(code="HOLZ"), {"2024-Q2": "132"})
    assert energy(priced(moorbach))[1].price == D("9.720")
    history = queries.history_of(price.version, "AP")
    checked = check_prices(history, queries.sources_of(history))[-1]
    assert (checked.differs, checked.revised) == (False, [D("10.260")])


def test_the_kept_price_check_follows_a_revision(moorbach):
    def flagged():
        [section] = checks.of_books([queries.load_book(moorbach.pk)])
        return [one.revised for one in section.flagged]

    release(moorbach)
    assert flagged() == flagged() == []
    add_values(Series.objects.get(code="HOLZ"), {"2024-Q2": "132"})
    assert flagged() == [[D("10.260")]]


def test_a_stale_computation_cannot_be_released(moorbach):
    price = compute(moorbach)
    add_values(Series.objects.get(code="HOLZ"), {"2024-Q2": "113"})
    with pytest.raises(Refused, match="berechnen Sie neu"):
        prices.release(price, actor=None)


def test_another_figure_needs_a_reason_and_the_invoice_says_so(moorbach):
    with pytest.raises(Refused, match="Grund nötig"):
        release(moorbach, figures={"": D("9.5")})
    release(moorbach, figures={"": D("9.5")}, reason="Beschluss der Mitglieder.")
    published, lowered = (stretch.notes[0] for stretch in energy(priced(moorbach)))
    assert "ergibt 9,720 ct/kWh; abgerechnet werden 9,50" in lowered.remark
    assert (published.steps, published.formula[:11]) == ((), "AP = AP_alt")
    assert "Herleitung liegt nicht vor" in published.remark


def test_no_fuel_share_where_the_price_stands_still(moorbach):
    version = moorbach.version_on(JULY)
    prices.state_values(version, "AP", JULY, {"H": D(102), "W": D(97)}, actor=None)
    (row,) = compute(moorbach).content.derivation.rows
    assert (row.price, row.fuel_share) == (D(9), None)


def test_a_released_price_is_only_ever_corrected(moorbach):
    price = release(moorbach)
    rows = Price.objects.filter(pk=price.pk)
    for change in (
        lambda: rows.update(figures=[]),
        lambda: rows.update(state="computed"),
        rows.delete,
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()
    with pytest.raises(Refused, match="schon ein Preis"):
        compute(moorbach)
    new = prices.correct(price, {"": D("9.7")}, reason="Tippfehler", actor=None)
    assert (new.corrects, new.days) == (price, Period(JULY, YEAR.last))
    assert energy(priced(moorbach))[1].price_ids == (new.pk,)
    with pytest.raises(Refused, match="ist berichtigt"):
        prices.withdraw(price, reason="x", actor=None)


def test_base_years_are_not_mixed_and_a_link_changes_no_price(moorbach):
    wood = Series.objects.get(code="HOLZ")
    release(moorbach)
    add_values(Series.objects.get(code="WAERME"), {"2024-11": "108", "2024-12": "108"})
    rebased = {"2024-Q1": "81", "2024-Q2": "84", "2024-Q3": "82.5", "2024-Q4": "82.5"}
    add_values(wood, rebased, base_year=2021)
    with pytest.raises(Refused, match=r"2021 = 100 statt 2015 = 100.*Verketten"):
        compute(moorbach, day=NEW_YEAR)
    old, new = (wood, 2015), (wood, 2021)
    factor, note = series.overlap_factor(old, new, YEAR.first, date(2024, 6, 30))
    series.link_series(old, new, factor=factor, since=JULY, note=note, actor=None)
    assert factor == D("1.3333333333")
    assert compute(moorbach, day=NEW_YEAR).content.derivation.prices == {"": D("9.720")}
    with pytest.raises(Refused, match="mit sich selbst"):
        series.link_series(new, old, factor=D(1), since=JULY, note="", actor=None)


def test_a_successor_takes_over_from_its_date(moorbach):
    successor = make_series("HOLZ-NEU", {"2024-04": "60", "2024-05": "65", "2024-06": "73"})
    old = Series.objects.get(code="HOLZ"), 2015
    series.link_series(
        old, (successor, None), factor=D(2), since=date(2024, 4, 1), note="x", actor=None
    )
    assert compute(moorbach).content.derivation.inputs[0].value == 120  # (108 + 132) / 2


def changed_clause(tariff, *, needs_consent):
    version = tariffs.add_version(tariff, valid_from=JULY, needs_consent=needs_consent, actor=None)
    old = version.terms.find("AP")
    new = replace(old, formula=old.formula.replace("1,05", "1,5"))
    tariffs.save_component(version, new, replacing="AP", actor=None)
    return version


def test_a_changed_clause_binds_only_those_who_agreed(moorbach):
    first = moorbach.version_on(JULY)
    release(moorbach)
    second = changed_clause(moorbach, needs_consent=True)
    assert "(AP) ist zum 01.07.2024" in priced(moorbach, version_id=second.pk).blockers[-1].message
    release_price(moorbach, "AP", JULY, "11")
    release(moorbach, "LP")
    for version, price in ((first, "9.72"), (second, "11")):
        pricing = priced(moorbach, version_id=version.pk)
        assert not pricing.blockers
        assert [stretch.price for stretch in energy(pricing)] == [D(9), D(price)]


def test_an_old_clause_asks_for_prices_only_while_a_contract_is_on_it(moorbach):
    def waiting():
        (found,) = worklist.open_prices_of([queries.load_book(moorbach.pk)], JULY)
        return {
            one.history.version.valid_from for one in found if one.history.component.code == "AP"
        }

    changed_clause(moorbach, needs_consent=True)
    assert waiting() == {JULY}
    make_contract(tariff=moorbach, supply_start=YEAR.first)
    assert waiting() == {YEAR.first, JULY}


def test_without_consent_a_version_adds_a_levy_but_changes_no_clause(moorbach):
    first = moorbach.version_on(JULY)
    with pytest.raises(Refused, match="§ 24 Abs"):
        changed_clause(moorbach, needs_consent=False)
    levy = Component("U", "Umlage", "ct/kWh", levy=True)
    tariffs.save_component(moorbach.version_on(JULY), levy, actor=None)
    release_price(moorbach, "U", JULY, "0.2")
    last = priced(moorbach, version_id=first.pk).stretches[-1]
    assert (last.component, last.period.first, last.is_levy) == ("U", JULY, True)


def test_a_clause_with_released_prices_is_fixed_but_its_series_can_be_replaced_later(moorbach):
    version = moorbach.version_on(JULY)
    heir = tariffs.add_version(
        moorbach, valid_from=date(2024, 3, 1), needs_consent=False, actor=None
    )
    old = version.terms.find("LP")
    with pytest.raises(Refused, match="neuen Version"):
        tariffs.save_component(version, replace(old, term_rounding=()), replacing="LP", actor=None)
    with pytest.raises(Refused, match="neuen Version"):
        tariffs.remove_component(version, "LP", actor=None)
    make_series("TV-NEU", {"01.01.2024": "60"}, frequency="dated")
    later = replace(old.inputs[0], series="TV-NEU", base=D(30), since=JULY)
    new = replace(old, inputs=(*old.inputs, later))
    tariffs.save_component(version, new, replacing="LP", actor=None)
    assert release(moorbach, "LP").content.prices["bis 20 kW"] == D("5.80")  # 4 × (0.55 + 0.9)
    assert len(queries.history_of(heir, "LP").prices) == 2


def test_books_load_in_two_queries(examples, moorbach, django_assert_num_queries):
    ids = list(type(moorbach).objects.values_list("pk", flat=True))
    with django_assert_num_queries(2):
        assert len(queries.load_books(ids)) == 5
