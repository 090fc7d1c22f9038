"""Conditions, rounding, powers and price units in formulas. All figures are invented."""

from datetime import date
from decimal import Decimal as D
from fractions import Fraction as F

import pytest

from core.errors import Refused
from tariffs.engine import codec
from tariffs.engine.book import History, Version
from tariffs.engine.derivation import NotComputable, Sources, base_prices, derive
from tariffs.engine.evaluation import Evaluator, show
from tariffs.engine.formula import FormulaError, names, parse
from tariffs.engine.price_units import cents_per_kwh
from tariffs.engine.terms import Terms

DAY = date(2025, 1, 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("=WENN(G > 120; 1; 2)", 1),
        ("AP = wenn(G <= 120; 1; 2)", 2),
        ("IF(G>=130, 1, 2)", 1),
        ("WENN(G = 130; WENN(G <> 130; 1; 2); 3)", 2),
        ("WENN(UND(G > 90; G < 110); 1; 2)", 2),
        ("WENN(ODER(G < 90; (G ≥ 110)); 1; 2)", 1),
        ("WENN(G = 130; 5; 1 / (G − 130))", 5),
        ("WENN(ABS(100 / G − 1) > 5 %; 1; 2)", 1),
        ("20 × RUNDEN(G/117; 2) [EUR/MWh]", "22.2"),
        ("AP [ct/kWh] = RUNDEN(-2,5; 0)", -3),
        ("ABRUNDEN(-1,29; 1) + AUFRUNDEN(1,21; 1)", "0.1"),
        ("500 × 1,02^3", "530.604"),
        ("2 × 3²", 18),
        ("2^-2 + POTENZ(1 + 1; 3)", "8.25"),
        ("1,21^0,5", "1.1"),
        ("G − 2^2", 126),
    ],
)
def test_a_formula_is_read_as_a_spreadsheet_writes_it(text, expected):
    tree = parse(text)
    assert Evaluator({"G": D(130)}).value(tree) == F(expected)
    assert parse(show(tree)) == tree


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("WENN(G > 1; 2)", "eine Bedingung und zwei Werte"),
        ("WENN(G; 1; 2)", "fehlt ein Vergleich"),
        ("2 × (G > 1)", "gehört in eine Bedingung"),
        ("WENN(1 < G < 3; 1; 2)", "zweiter Vergleich"),
        ("RUNDEN(G; G)", "0 bis 10 Stellen"),
        ("RUNDEN(G; 1,5)", "0 bis 10 Stellen"),
        ("-G^2", "nicht eindeutig"),
        ("2^3^2", "nicht eindeutig"),
        ("2^3 G", "fehlt ein Rechenzeichen"),
        ("(-8)^0,5", "lässt sich nicht berechnen"),
        ("0^-1", "lässt sich nicht berechnen"),
        ("9^999999999", "zu viele Stellen"),
    ],
)
def test_a_broken_function_names_the_cause(text, message):
    with pytest.raises(FormulaError, match=message):
        Evaluator({"G": D(130)}).value(parse(text))


def test_a_symbol_may_keep_the_name_of_a_function():
    assert names(parse("ABS / 100 + IF")) == ["ABS", "IF"]


def component(formula, unit="ct/kWh", *, trusted=False, **more):
    """The base price is 8, and G has the base value 100."""
    gas = {"kuerzel": "G", "reihe": "GAS", "art": "brennstoff", "basis": "100"}
    raw = {"kuerzel": "AP", "name": "Preis", "einheit": unit, "basispreis": "8", "formel": formula}
    return codec.COMPONENT.read({**raw, "eingangsgroessen": [gas], **more}, trusted=trusted)


def derived(one):
    """With G at 125."""
    history = History(Version(1, DAY, Terms()), one)
    return derive(history, DAY, Sources(stated={DAY: {"G": D(125)}}))


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("8,00 ct/kWh × G/G0 + 6,00 €/MWh", "ct/kWh", "10.6"),
        ("0,012 €/kWh × G/G0 + 0,4 ct/kWh", "EUR/MWh", "19"),
        ("G / 100 × 80 Euro je MWh", "ct/kWh", "10"),
        ("80 €/MWh × G / 100", "ct/kWh", "10"),
        ("80 €/MWh / 100 €/MWh × G", "ct/kWh", "10"),
        ("80 €/MWh × G / 100 €/t", "ct/kWh", "10"),
        ("(AP0 + 4 €/MWh) × G/G0", "ct/kWh", "10.5"),
        ("(7 ct/kWh + 10 €/MWh) × G/G0", "ct/kWh", "10"),
        ("AP0 × G/G0 − 5 €/MWh", "ct/kWh", "9.5"),
        ("2 × (8 × G/100 − 5 €/MWh)", "ct/kWh", "19"),
        ("AP0 × G/G0 + 25 €/GJ", "ct/kWh", "19"),
        ("AP0 × G/G0 + 0,01 € + 2 ct", "ct/kWh", "13"),
        ("min(AP0 × G/G0; 95 €/MWh)", "ct/kWh", "9.5"),
        ("WENN(AP0 × G/G0 > 95 €/MWh; 90 €/MWh; AP0)", "ct/kWh", "9"),
        ("RUNDEN(AP0 × G/G0 + 5,55 €/MWh; 2)", "ct/kWh", "10.56"),
        ("AP0 × G/G0 + 2 €/Monat", "EUR/a", "34"),
        ("AP0 × G/G0 + 2 €/kW", "EUR/kW/a", "12"),
        ("AP0 × G/G0 + 2 €/hl", "EUR/m3", "30"),
        ("80 €/MWh × G/G0 + 1 ct/kWh [€/MWh]", "ct/kWh", "11"),
        # These numbers belong to the input.
        ("AP0 × G / 25,00 €/MWh", "ct/kWh", "40"),
        ("AP0 + 0,1 × (G − 25 €/MWh)", "ct/kWh", "18"),
        ("AP0 + 1,2 × (G − 25 €/MWh) / 10", "ct/kWh", "20"),
        ("AP0 + 0,1 × (G − 20 €/MWh − 5 €/MWh)", "ct/kWh", "18"),
        ("AP0 + 0,1 × max(0; 0,5 G + 0,3 G − 25 €/MWh)", "ct/kWh", "15.5"),
        ("AP0 + ((G + G)/2 − 25 €/MWh) / 10", "ct/kWh", "18"),
        ("AP0 + 0,1 × max(0; G − 25 €/t)", "ct/kWh", "18"),
        ("AP0 + 0,1 × max(0 €/t; G − 25 €/t)", "ct/kWh", "18"),
        ("AP0 + 1 €/MWh × (G − 25 €/t)", "ct/kWh", "18"),
        ("AP0 + 0,1 × min(G; 40 €/MWh)", "ct/kWh", "12"),
        ("AP0 × min(G; 110 €/MWh) / G0", "ct/kWh", "8.8"),
        ("AP0 × (G + 25 €/MWh) / (G0 + 25 €/MWh)", "ct/kWh", "9.6"),
        ("(G + 25 €/t) / 100 €/t × 80 €/MWh", "ct/kWh", "12"),
        ("AP0 × (0,5 + 0,5 × 250 €/MWh / G)", "ct/kWh", "12"),
        ("WENN(G > 130 €/MWh; 9; AP0)", "ct/kWh", "8"),
    ],
)
def test_a_number_is_converted_where_it_stands_for_a_price(formula, unit, expected):
    assert derived(component(formula, unit)).prices == {"": D(expected)}


def test_a_sub_formula_is_converted_and_the_steps_say_so():
    subs = [{"kuerzel": "CO2", "formel": "4 €/MWh × G/G0"}]
    derivation = derived(component("AP0 + CO2 [ct/kWh]", teilformeln=subs))
    assert derivation.formula == "AP = AP0 + CO2 [ct/kWh]; CO2 = 4 €/MWh × G / G0"
    assert derivation.rows[0].steps == (
        "4 €/MWh = 0,4 ct/kWh",
        "CO2 = 0,4 × 125 / 100 = 0,5",
        "AP = 8 + 0,5 = 8,5 ct/kWh",
    )


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("8 ct/kWh × G/G0 + 6,00 €/Monat", "„6,00 €/Monat“ lässt sich nicht in ct/kWh umrechnen"),
        ("AP0 × G/G0 + 0,2 × 45 €/t", "nicht in ct/kWh umrechnen"),
        ("8 × G/G0 [€/a]", "nicht in ct/kWh umrechnen"),
        ("AP0 × G/G0 [€/MWh]", "Steht der Basispreis in ct/kWh"),
        ("AP0 × G/G0 + 6 €/MWh / 10", "von selbst"),
        ("AP0 × (G + 0,5 ct/kWh) / 25 €/MWh", "zur selben Größe"),
        ("AP0 × G/G0 × 6 €/MWh", "mit einem Preis malnehmen"),
    ],
)
def test_a_unit_that_cannot_be_honoured_is_refused(formula, message):
    with pytest.raises(Refused, match=message):
        component(formula)


def test_a_stored_formula_with_such_a_unit_opens_but_gives_no_price():
    stored = component("AP0 × G/G0 + 6 €/Monat", trusted=True)
    with pytest.raises(NotComputable, match="nicht in ct/kWh umrechnen"):
        derived(stored)


def test_factors_are_rounded_inside_a_condition():
    one = component("WENN(G > 120; AP0 × (0,3 + 0,7 G/G0); AP0)", rundung_faktor="2")
    assert derived(one).prices == {"": 8 * D("1.18")}


def test_a_result_in_euros_per_kwh_is_not_rounded_to_whole_cents():
    one = component("0,0812 × G/G0 [€/kWh]", rundung_preis="2")
    assert derived(one).prices == {"": D("10.15")}


def test_a_base_price_in_the_formulas_unit_is_converted_for_release():
    assert base_prices(component("AP0 × G/G0", formel_einheit="EUR/MWh")) == {"": D("0.8")}


@pytest.mark.parametrize(
    ("price", "unit", "cents"),
    [
        ("98.45", "€/MWh", "9.845"),
        ("100", "€/MWh", "10.00"),
        ("25", "€/GJ", "9.00"),
        ("0.12", "€/kWh", "12.00"),
        ("12", "ct/kWh", "None"),
        ("12", "€/Jahr", "None"),
        ("12", "€", "None"),
        ("12", "%", "None"),
    ],
)
def test_an_energy_price_in_cents(price, unit, cents):
    assert str(cents_per_kwh(D(price), unit)) == cents
