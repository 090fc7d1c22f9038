import contextlib
from decimal import Decimal as D
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs.engine.clause import Clause
from tariffs.engine.evaluation import Evaluator, show
from tariffs.engine.formula import FormulaError, parse
from tariffs.engine.terms import Component, SubFormula

VALUES = {"H": D(3), "H0": D(2), "CO2": D(5), "CO2_0": D(4)}


def value(text):
    return Evaluator(dict(VALUES)).value(parse(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,07 H/H0", "0.105"),
        ("0.07*H/H0", "0.105"),
        ("AP = 100 EUR/MWh × (0,25 − 0,2 H/H₀)", "-5"),
        ("10 €/kW/a · [0,5 + 0,5 x CO2/CO2_0]", "11.25"),
        ("2 (H + 1)(H – 1)", "16"),
        ("40 % H + 60 %", "1.8"),
        ("80.027,51 : 10", "8002.751"),
        ("0.182 × 1.107", "0.201474"),
        ("min(H; 2,5) + MAX(1, H0, 0.5)", "4.5"),
        ("-H + 2 * -1", "-5"),
        ("12 / 2 / 3 - 1 - 1", "0"),
        ("1/3 × 3", "1"),
    ],
)
def test_a_formula_is_read_as_price_sheets_print_it(text, expected):
    assert value(text) == F(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "leer"),
        ("2 × (H + 1", "Klammer an Stelle 5 wird nicht geschlossen"),
        ("(H + 1]", "nicht geschlossen"),
        ("H + 1)", "Stelle 6 wurde nie geöffnet"),
        ("H +", "Am Ende"),
        ("H ** 2", "Stelle 4 fehlt eine Zahl"),
        ("H H0", "Vor „H0“ an Stelle 3 fehlt ein Rechenzeichen"),
        ("1/2 H", "fehlt ein Rechenzeichen"),
        ("(0,3 0,7)", "fehlt ein Rechenzeichen"),
        ("min(1,5)", "mindestens zwei Werte"),
        ("(1; 2)", "nur bei min und max"),
        ("1,2,3", "keine Zahl"),
        ("3.200 × H", "nicht eindeutig"),
        ("0,5 × 3.200", "nicht eindeutig"),
        ("__import__('os')", "Zeichen „_“ an Stelle 1"),
        ("H.real", "Zeichen „.“"),
        ("H / (H0 − 2)", r"teilt durch null: \(H0 − 2\) ist 0"),
        ("(" * 13 + "1" + ")" * 13, "mehr als 12 Klammerebenen"),
        ("1+" * 500 + "1", "länger als 1000"),
        ("9" * 21, "zu viele Stellen"),
    ],
)
def test_a_broken_formula_names_the_cause(text, message):
    with pytest.raises(FormulaError, match=message):
        value(text)


def chain(count, pattern):
    subs = [SubFormula(f"a{n}", pattern.format(f"a{n + 1}")) for n in range(1, count)]
    subs.append(SubFormula(f"a{count}", "7,3"))
    return Clause(Component("P", "", "EUR", formula=pattern.format("a1"), sub_formulas=tuple(subs)))


def test_nesting_and_size_are_limited():
    deepest = chain(4, "1 + 1 × -max(0; " * 12 + "{}" + ")" * 12)
    assert deepest.evaluator({}).value(deepest.tree) == 1
    with pytest.raises(FormulaError, match="4-fach"):
        chain(5, "{}")
    with pytest.raises(FormulaError, match="zu viele Stellen"):
        chain(4, "{0}*" * 100 + "1").unrounded({})


def joined(parts):
    (left, a), sign, (right, b) = parts
    if sign == "max":
        return f"max({left}; {right})", max(a, b)
    if sign == "/" and b:
        return f"({left} / {right})", a / b
    results = {"+": a + b, "−": a - b, "·": a * b}
    sign = sign if sign in results else "·"
    return f"({left} {sign} {right})", results[sign]


formulas = st.recursive(
    st.integers(0, 99_999).map(lambda n: (f"{n // 100},{n % 100:02}", F(n, 100)))
    | st.sampled_from([(name, F(number)) for name, number in VALUES.items()]),
    lambda inner: st.tuples(inner, st.sampled_from([*"+−·/", "max"]), inner).map(joined),
    max_leaves=10,
)


@given(formulas)
def test_a_formula_gives_what_fractions_give_and_survives_printing(formula):
    text, expected = formula
    assert value(text) == expected
    assert parse(show(parse(text))) == parse(text)


@settings(max_examples=300)
@given(
    formulas, st.integers(0, 60), st.integers(0, 3), st.text("()[];,.+-*/ 01xH%=€\0²٣", max_size=3)
)
def test_a_damaged_formula_is_computed_or_refused(formula, at, cut, junk):
    text = formula[0][:at] + junk + formula[0][at + cut :]
    with contextlib.suppress(FormulaError):
        assert isinstance(value(text), F)
