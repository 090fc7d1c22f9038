"""Works a formula out. Quotients stay exact fractions, so only a stated rounding loses digits."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from core import german
from core.money import Exact, rounded, trimmed
from tariffs.engine.formula import (
    Bracket,
    Call,
    FormulaError,
    Name,
    Negative,
    Node,
    Number,
    Product,
    Sum,
)

Places = tuple[int, ...]
"""Roundings in turn: (5, 4) works to five places and then rounds to four. Empty is none."""

_MAX_BITS = 4000
_SIGNS = {"+": "+", "-": "−", "*": "×", "/": "/"}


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
        case Number(value):
            return german.typed(value)
        case Name(name):
            if values is None or name not in values:
                return name
            return f"({figure(values[name])})" if values[name] < 0 else figure(values[name])
        case Negative(inner):
            return f"−{show(inner, values)}"
        case Bracket(inner):
            return f"({show(inner, values)})"
        case Call(function, arguments):
            return f"{function}({'; '.join(show(one, values) for one in arguments)})"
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

    def _plain(self, node: Number | Negative | Bracket | Call | Sum | Product) -> Fraction:
        match node:
            case Number(value):
                return Fraction(value)
            case Negative(inner):
                return -self.value(inner)
            case Bracket(inner):
                return self.value(inner)
            case Call(function, arguments):
                results = [self.value(argument) for argument in arguments]
                return min(results) if function == "min" else max(results)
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
                raise FormulaError("Ein Zwischenergebnis der Formel hat zu viele Stellen.")
        return result


def outcome(exact: Fraction, result: Exact) -> str:
    if Fraction(result) == exact:
        return figure(result)
    return f"{figure(exact)}, gerundet {figure(result)}"
