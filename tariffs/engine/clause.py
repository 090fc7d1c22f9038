"""A component's formula with its names bound and its terms and factors found."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from core.money import Exact
from tariffs.engine.conversion import Conversion
from tariffs.engine.evaluation import Evaluator, Places
from tariffs.engine.formula import (
    ROUNDINGS,
    Bracket,
    Call,
    FormulaError,
    Name,
    Node,
    Number,
    Product,
    Sum,
    children,
    names,
    parse,
    walk,
)
from tariffs.engine.terms import Component, Row

_MAX_NESTING = 4


def base_names(symbol: str) -> tuple[str, str]:
    return f"{symbol}0", f"{symbol}_0"


def previous_name(symbol: str) -> str:
    return f"{symbol}_alt"


def free_symbols(formulas: Sequence[str], code: str) -> tuple[str, list[str]]:
    """The code that these formulas give their price, and the symbols that they leave to define.

    A base or previous value whose symbol appears nowhere else is the price's own.
    """
    used = list(dict.fromkeys(name for formula in formulas for name in names(parse(formula))))
    stems = {name: re.sub(r"(?<=.)(?:_?0|_alt)$", "", name) for name in used}
    lone = [stem for name, stem in stems.items() if stem != name and stem not in used]
    if lone and code not in lone:
        code = lone[0]
    symbols = (stem if stem in used else name for name, stem in stems.items() if stem != code)
    return code, list(dict.fromkeys(symbols))


def summands(node: Node) -> tuple[Node, ...]:
    return children(node) if isinstance(node, Sum) else (node,)


def _price_parts(node: Node) -> Iterator[Node]:
    """The summands of the price, also inside a condition's two cases and inside a rounding."""
    for part in summands(node):
        if isinstance(part, Call) and part.function in ("wenn", *ROUNDINGS):
            cases = part.arguments[1:] if part.function == "wenn" else part.arguments[:1]
            yield from (inner for case in cases for inner in _price_parts(case))
        else:
            yield part


class Clause:
    def __init__(self, component: Component, row: Row | None = None) -> None:
        """For a `row`, the prices that the formula names are converted to that row's unit."""
        self.component = component
        self.tree = parse(component.formula)
        self.definitions = {sub.symbol: parse(sub.formula) for sub in component.sub_formulas}
        self.symbols = {one.symbol for one in component.inputs}
        self._reached: dict[str, tuple[int, set[str]]] = {}
        for name in self.definitions:
            self._follow(name, ())
        self.conversions: list[str] = []
        if row is not None:
            conversion = Conversion(component.worked_in(row), self.own_names, self.definitions)
            self.tree = conversion.of(self.tree)
            self.definitions, self.conversions = conversion.definitions, conversion.steps

    @property
    def own_names(self) -> set[str]:
        """Those of the base price and of the previous price."""
        return {*base_names(self.component.code), previous_name(self.component.code)}

    def _follow(self, name: str, path: tuple[str, ...]) -> tuple[int, set[str]]:
        """How deep a name's definition goes, and all the names that it reaches."""
        if name in path:
            raise FormulaError(f"Die Teilformel {name} verweist auf sich selbst.")
        if name not in self.definitions:
            return 0, {name}
        if name not in self._reached:
            below = [self._follow(n, (*path, name)) for n in names(self.definitions[name])]
            depth = 1 + max((depth for depth, _ in below), default=0)
            if depth > _MAX_NESTING:
                raise FormulaError(
                    f"Teilformeln dürfen höchstens {_MAX_NESTING}-fach geschachtelt sein."
                )
            self._reached[name] = depth, {name}.union(*(found for _, found in below))
        return self._reached[name]

    def uses(self, node: Node | None = None) -> set[str]:
        """The names in a part of the formula, those inside its sub-formulas included."""
        return set().union(*(self._follow(name, ())[1] for name in names(node or self.tree)))

    def needs(self, given: Mapping[str, object]) -> set[str]:
        """The names that are still used when some sub-formulas have a stated value."""
        found: set[str] = set()
        waiting = names(self.tree)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                if name in self.definitions and name not in given:
                    waiting += names(self.definitions[name])
        return found

    @property
    def is_chained(self) -> bool:
        return previous_name(self.component.code) in self.uses()

    def bases(self) -> dict[str, Decimal]:
        """Each symbol's base value: as stated, or else the number that it is divided by."""
        found: dict[str, Decimal] = {}
        for tree in (self.tree, *self.definitions.values()):
            for node in walk(tree):
                parts = node.parts if isinstance(node, Product) else ()
                for index, ((sign, left), (next_sign, right)) in enumerate(pairwise(parts)):
                    divided = (sign, next_sign) == ("*", "/")
                    # In "price × emission factor / 10", the number converts units.
                    converts = index > 0 and self._multiplies_by_input(*parts[index - 1])
                    if converts or not divided:
                        continue
                    value = right.value if isinstance(right, Number) else None
                    if isinstance(left, Name) and isinstance(value, Decimal):
                        found.setdefault(left.name, value)
        stated = {one.symbol: one.base for one in self.component.inputs if one.since is None}
        stated |= {sub.symbol: sub.base for sub in self.component.sub_formulas}
        known = {symbol: found.get(symbol) if b is None else b for symbol, b in stated.items()}
        return {symbol: base for symbol, base in known.items() if base is not None}

    def _multiplies_by_input(self, sign: str, node: Node) -> bool:
        return sign == "*" and isinstance(node, Name) and node.name in self.symbols

    def factors(self) -> list[Node]:
        """The brackets and sub-formulas that hold an input and multiply the price."""
        return [
            part
            for summand in _price_parts(self.tree)
            if isinstance(summand, Product)
            for sign, part in summand.parts
            if sign == "*" and self._inside(part) and self.uses(part) & self.symbols
        ]

    def _inside(self, node: Node) -> Node | None:
        if isinstance(node, Name):
            return self.definitions.get(node.name)
        return node.inner if isinstance(node, Bracket) else None

    def terms(self) -> Iterator[Node]:
        """The summands that hold an input: of the factors, or without any, of the formula."""
        for factor in self.factors() or [self.tree]:
            inner = factor
            while inside := self._inside(inner):
                inner = inside
            parts = _price_parts(inner) if factor is self.tree else summands(inner)
            yield from (term for term in parts if self.uses(term) & self.symbols)

    def evaluator(self, values: Mapping[str, Exact]) -> Evaluator:
        component = self.component
        roundings: dict[Node, tuple[str, Places]] = dict.fromkeys(
            self.terms(), ("Glied", component.term_rounding)
        )
        roundings |= dict.fromkeys(self.factors(), ("Faktor", component.factor_rounding))
        roundings |= {
            Name(s.symbol): ("", s.rounding) for s in component.sub_formulas if s.rounding
        }
        return Evaluator(dict(values), self.definitions, roundings)

    def unrounded(self, values: Mapping[str, Exact], node: Node | None = None) -> Fraction:
        return Evaluator(dict(values), self.definitions).value(node or self.tree)
