"""Works a formula out. Quotients stay exact fractions, so only a stated rounding loses digits."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction

from core import german
from core.money import Exact, rounded, trimmed
from tariffs.engine.formula import (
    Bracket,
    Call,
    Comparison,
    FormulaError,
    Name,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
)

Places = tuple[int, ...]
"""Roundings in turn: (5, 4) works to five places and then rounds to four. Empty is none."""

_MAX_BITS = 4000
_SIGNS = {"+": "+", "-": "−", "*": "×", "/": "/"}
_COMPARE = {
    "<": operator.lt, "≤": operator.le, "=": operator.eq,
    ">": operator.gt, "≥": operator.ge, "≠": operator.ne,
}  # fmt: skip
_ROOTS = Context(prec=40)
_TOO_LONG = "Ein Zwischenergebnis der Formel hat zu viele Stellen."


def round_in_turn(value: Exact, places: Places) -> Exact:
    for count in places:
        value = rounded(value, count)
    return value


def figure(value: Exact) -> str:
    """A Decimal as it is; a fraction to six places, with dots where it goes on."""
    if isinstance(value, Decimal):
        return german.number(value)
    short = rounded(value, 6)
    return german.number(trimmed(short)) if short == value else f"{german.number(short)}…"


def show(node: Node, values: Mapping[str, Exact] | None = None) -> str:
    """The formula in German print, with `values` in the place of their names."""
    match node:
        case Number(value, unit):
            digits = german.typed(value) if isinstance(value, Decimal) else figure(value)
            return f"{digits} {unit}".rstrip()
        case Power(base, exponent):
            return f"{show(base, values)}^{show(exponent, values)}"
        case Comparison(left, sign, right):
            return f"{show(left, values)} {sign} {show(right, values)}"
        case Name(name):
            if values is None or name not in values:
                return name
            return f"({figure(values[name])})" if values[name] < 0 else figure(values[name])
        case Negative(inner):
            return f"−{show(inner, values)}"
        case Bracket(inner):
            return f"({show(inner, values)})"
        case Call(function, arguments):
            word = function if function in ("min", "max") else function.upper()
            return f"{word}({'; '.join(show(one, values) for one in arguments)})"
        case Sum(parts) | Product(parts):
            return " ".join(f"{_SIGNS[sign]} {show(part, values)}" for sign, part in parts)[2:]


@dataclass(slots=True)
class Evaluator:
    """Records each named or rounded intermediate result in `steps`."""

    values: dict[str, Exact]
    definitions: Mapping[str, Node] = field(default_factory=dict)
    roundings: Mapping[Node, tuple[str, Places]] = field(default_factory=dict)
    """What to call a part of the formula, and how to round it."""
    steps: list[str] = field(default_factory=list)

    def value(self, node: Node) -> Fraction:
        if isinstance(node, Name):
            return self._named(node)
        return self._rounded(node, self._plain(node))

    def _rounded(self, node: Node, exact: Fraction) -> Fraction:
        if node not in self.roundings:
            return exact
        title, places = self.roundings[node]
        result = round_in_turn(exact, places)
        if title == "Faktor":
            self.steps.append(f"Faktor = {outcome(exact, result)}")
        elif places:
            self.steps.append(f"{title} {show(node, self.values)} = {outcome(exact, result)}")
        return Fraction(result)

    def _named(self, node: Name) -> Fraction:
        if node.name not in self.values:
            if node.name not in self.definitions:
                raise FormulaError(f"„{node.name}“ hat keinen Wert.")
            definition = self.definitions[node.name]
            exact = self.value(definition)
            result = round_in_turn(exact, self.roundings.get(node, ("", ()))[1])
            self.steps.append(
                f"{node.name} = {show(definition, self.values)} = {outcome(exact, result)}"
            )
            self.values[node.name] = result
        elif node.name not in self.definitions:
            return self._rounded(node, Fraction(self.values[node.name]))
        return Fraction(self.values[node.name])

    def _plain(self, node: Node) -> Fraction:
        match node:
            case Name():
                return self._named(node)
            case Number(value):
                return Fraction(value)
            case Negative(inner):
                return -self.value(inner)
            case Bracket(inner):
                return self.value(inner)
            case Power(base, exponent):
                return _power(self.value(base), self.value(exponent))
            case Comparison(left, sign, right):
                return Fraction(_COMPARE[sign](self.value(left), self.value(right)))
            case Call():
                return self._call(node)
        result = Fraction(isinstance(node, Product))
        for sign, part in node.parts:
            operand = self.value(part)
            if sign == "/" and not operand:
                raise FormulaError(f"Die Formel teilt durch null: {show(part)} ist 0.")
            if sign in "+-":
                result += operand if sign == "+" else -operand
            else:
                result *= operand if sign == "*" else 1 / operand
            if result.numerator.bit_length() + result.denominator.bit_length() > _MAX_BITS:
                raise FormulaError(_TOO_LONG)
        return result

    def _call(self, call: Call) -> Fraction:
        if call.function == "wenn":
            condition, then, otherwise = call.arguments
            holds = self.value(condition)
            verdict = "trifft zu" if holds else "trifft nicht zu"
            self.steps.append(f"Bedingung {show(condition, self.values)} {verdict}")
            return self.value(then if holds else otherwise)
        results = [self.value(argument) for argument in call.arguments]
        if call.function in ("min", "und"):
            return min(results)
        if call.function in ("max", "oder"):
            return max(results)
        if call.function == "abs":
            return abs(results[0])
        exact, places = results[0], int(results[1])
        if call.function != "runden":
            cut = math.floor if call.function == "abrunden" else math.ceil
            exact = Fraction(cut(abs(exact) * 10**places), 10**places) * (-1 if exact < 0 else 1)
        result = rounded(exact, places)
        self.steps.append(f"{show(call, self.values)} = {figure(result)}")
        return Fraction(result)


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    """Exact for a whole exponent. A root has no exact value, and gets forty digits."""
    is_whole = exponent.denominator == 1
    if (not base and exponent <= 0) or (base < 0 and not is_whole):
        raise FormulaError(f"{figure(base)} hoch {figure(exponent)} lässt sich nicht berechnen.")
    if abs(exponent) * (base.numerator.bit_length() + base.denominator.bit_length()) > _MAX_BITS:
        raise FormulaError(_TOO_LONG)
    if is_whole:
        return base**exponent.numerator
    return Fraction(_ROOTS.power(*(_ROOTS.divide(*x.as_integer_ratio()) for x in (base, exponent))))


def outcome(exact: Fraction, result: Exact) -> str:
    if Fraction(result) == exact:
        return figure(result)
    return f"{figure(exact)}, gerundet {figure(result)}"
