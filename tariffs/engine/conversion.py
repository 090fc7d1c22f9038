"""Brings the prices that a formula names into the unit in which it works.

A number with a unit stands for a price where its value goes into the result, or meets the base or
previous price. Anywhere else it belongs to an input, and keeps its figure.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from core.money import Exact, rounded, trimmed
from tariffs.engine.evaluation import figure, show
from tariffs.engine.formula import (
    ROUNDINGS,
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
    walk,
)
from tariffs.engine.price_units import ratio


class Conversion:
    """`prices` are the names of the base and previous price; `definitions` the sub-formulas."""

    def __init__(
        self,
        unit: str,
        prices: Collection[str] = (),
        definitions: Mapping[str, Node] | None = None,
    ) -> None:
        self._unit, self._prices, self._written = unit, prices, definitions or {}
        self.definitions = dict(self._written)
        self.steps: list[str] = []
        self._converted: list[Number] = []
        self._visited: dict[str, set[bool]] = {}
        self._leaves_of: dict[str, list[Node]] = {}

    def of(self, tree: Node) -> Node:
        parts = (part for root in (tree, *self._written.values()) for part in walk(root))
        if not any(isinstance(part, Number) and part.unit for part in parts):
            return tree
        return self._node(tree, True)

    def _node(self, node: Node, is_price: bool) -> Node:
        match node:
            case Number():
                return self._number(node) if is_price and node.unit else Number(node.value)
            case Name(name):
                self._define(name, is_price)
                return node
            case Negative(inner) | Bracket(inner):
                return replace(node, inner=self._node(inner, is_price))
            case Power(base, exponent):
                return Power(self._node(base, False), self._node(exponent, False))
            case Comparison(left, sign, right):
                left, right = self._alike([left, right], False)
                return Comparison(left, sign, right)
            case Sum(parts):
                alike = self._alike(
                    [part for _, part in parts], is_price and not self._offsets(node)
                )
                return Sum(tuple(zip((sign for sign, _ in parts), alike, strict=True)))
            case Product():
                return self._product(node, is_price)
            case Call(function, arguments):
                values = _values(node)
                is_price = is_price and not self._offsets(node)
                done = dict(zip(values, self._alike(values, is_price), strict=True))
                return Call(function, tuple(done.get(a) or self._node(a, False) for a in arguments))

    def _number(self, number: Number) -> Number:
        scale = ratio(number.unit, self._unit)
        if scale is None:
            raise FormulaError(f"„{show(number)}“ lässt sich nicht in {self._unit} umrechnen.")
        if scale == 1:
            return Number(number.value)
        value: Exact = Fraction(number.value) * scale
        if rounded(value, 12) == value:
            value = trimmed(rounded(value, 12))
        self._converted.append(number)
        self.steps.append(f"{show(number)} = {figure(value)} {self._unit}")
        return Number(value)

    def _define(self, name: str, is_price: bool) -> None:
        if name not in self._written or is_price in self._visited.setdefault(name, set()):
            return
        converted = self._node(self._written[name], is_price)
        if self._visited[name] and converted != self.definitions[name]:
            raise FormulaError(
                f"Die Teilformel {name} dient als Preis und als Vergleichswert. Schreiben Sie ihre "
                f"Zahlen in {self._unit}."
            )
        self._visited[name].add(is_price)
        self.definitions[name] = converted

    def _alike(self, nodes: Sequence[Node], is_price: bool) -> list[Node]:
        """Converts values that are added or compared, and so share one unit."""
        is_price = is_price or any(map(self._is_own_price, nodes))
        if not is_price:
            _refuse_mixed([number for node in nodes for number in self._numbers(node)])
        return [self._node(node, is_price) for node in nodes]

    def _product(self, node: Product, is_price: bool) -> Node:
        parts = node.parts
        own = [index for index, (_, part) in enumerate(parts) if self._is_own_price(part)]
        prices = set(own)
        if is_price and not self._is_own_price(node):
            prices.update(self._factors_with_unit(node)[:1])
        elif not is_price:
            # In "AP_alt / 80 €/MWh" the number meets the price.
            prices.update(i for i, (_, part) in enumerate(parts) if own and self._is_amount(part))
        others = [pair for index, pair in enumerate(parts) if index not in prices]
        for (_, left), (sign, right) in pairwise(parts):
            if sign == "/" and ("*", left) in others:
                _refuse_mixed([*self._numbers(left), *self._numbers(right)])
        done = tuple((sign, self._node(part, i in prices)) for i, (sign, part) in enumerate(parts))
        if is_price and prices:
            self._check_rest(others, [parts[index][1] for index in prices])
        return Product(done)

    def _check_rest(self, others: Sequence[tuple[str, Node]], prices: Sequence[Node]) -> None:
        """Refuses a price that is multiplied by a second one, or converted twice."""
        divided = sum(sign == "/" and self._has_unit(part) for sign, part in others)
        if divided <= sum(sign == "*" and self._is_input(part) for sign, part in others):
            for part in (part for sign, part in others if sign == "*" and self._is_amount(part)):
                raise FormulaError(
                    f"„{show(self._numbers(part)[0])}“ steht in einem Faktor des Preises. Ein "
                    "Preis lässt sich nicht mit einem Preis malnehmen."
                )
        if any(self._is_input(part) for _, part in others):
            return
        divisors = [part.value for sign, part in others if sign == "/" and isinstance(part, Number)]
        for number in (number for price in prices for number in self._numbers(price)):
            scale = ratio(number.unit, self._unit)
            if scale and number in self._converted and 1 / scale in divisors:
                raise FormulaError(
                    f"„{show(number)}“ wird von selbst in {self._unit} umgerechnet. Streichen Sie "
                    f"die Einheit oder das Teilen durch {figure(1 / scale)}."
                )

    def _factors_with_unit(self, node: Product) -> list[int]:
        """Their places, the likeliest to be the price first."""

        def doubt(index: int) -> tuple[bool, bool]:
            part, following = node.parts[index][1], node.parts[index + 1 : index + 2]
            is_divided = any(sign == "/" and self._has_unit(p) for sign, p in following)
            return self._is_input(part), is_divided

        found = (
            i for i, (sign, part) in enumerate(node.parts) if sign == "*" and self._numbers(part)
        )
        return sorted((i for i in found if not self._is_excess(node.parts[i][1])), key=doubt)

    def _is_excess(self, node: Node) -> bool:
        """Whether this factor is inputs less a threshold, as (0,5 G + 0,5 H − 25 €/MWh) is."""
        match node:
            case Name(name) if name in self._written:
                return self._is_excess(self._written[name])
            case Bracket(inner):
                return self._is_excess(inner)
            case Call():
                rest = [value for value in _values(node) if not isinstance(value, Number)]
                return len(rest) == 1 and self._is_excess(rest[0])
            case Sum(parts):
                numbers = {sign for sign, part in parts if isinstance(part, Number)}
                others = [(sign, part) for sign, part in parts if not isinstance(part, Number)]
                return bool(numbers and others) and all(
                    sign not in numbers and self._is_weighted_input(part) for sign, part in others
                )
        return False

    def _is_weighted_input(self, node: Node) -> bool:
        """An input that a number divides is an index, and no longer in its own unit."""
        match node:
            case Bracket(inner):
                return self._is_weighted_input(inner)
            case Sum(parts):
                return all(self._is_weighted_input(part) for _, part in parts)
            case Product(parts):
                rest = [(s, part) for s, part in parts if not isinstance(part, Number) or part.unit]
                if len(rest) != 1 or rest[0][0] == "/":
                    return False
                is_index = isinstance(rest[0][1], Name) and any(s == "/" for s, _ in parts)
                return not is_index and self._is_weighted_input(rest[0][1])
        return self._is_plain_input(node)

    def _leaves(self, node: Node) -> list[Node]:
        """The names and numbers whose unit the node's value has."""
        match node:
            case Name(name) if name in self._written:
                if name not in self._leaves_of:
                    self._leaves_of[name] = [*dict.fromkeys(self._leaves(self._written[name]))]
                return self._leaves_of[name]
            case Name():
                return [node]
            case Number(_, unit):
                return [node] if unit else []
            case Negative(inner) | Bracket(inner):
                return self._leaves(inner)
            case Sum(parts):
                return [leaf for _, part in parts for leaf in self._leaves(part)]
            case Call():
                return [leaf for value in _values(node) for leaf in self._leaves(value)]
            case Product():
                return self._product_leaves(node)
        return []

    def _product_leaves(self, node: Product) -> list[Node]:
        """A divisor cancels a factor: the nearest before it, an input rather than a price."""
        factors: list[list[Node]] = []
        open_divisors = 0
        for sign, part in node.parts:
            leaves = self._leaves(part)
            if leaves and sign == "*":
                factors.append(leaves)
            elif leaves:
                open_divisors += 1
        has_own_divisor = any(s == "/" and self._is_own_price(p) for s, p in node.parts)

        def rank(leaves: list[Node]) -> int:
            names = {leaf.name for leaf in leaves if isinstance(leaf, Name)}
            if any(name in self._prices for name in names):
                return 3 if has_own_divisor else 0
            return 2 if names else 1

        factors.sort(key=rank)
        if factors and rank(factors[0]) == 0:
            return factors[0]
        return factors[0] if len(factors) > open_divisors else []

    def _numbers(self, node: Node) -> list[Number]:
        return [leaf for leaf in self._leaves(node) if isinstance(leaf, Number)]

    def _has_unit(self, node: Node) -> bool:
        return bool(self._leaves(node))

    def _is_own_price(self, node: Node) -> bool:
        return any(isinstance(n, Name) and n.name in self._prices for n in self._leaves(node))

    def _is_input(self, node: Node) -> bool:
        names = [leaf.name for leaf in self._leaves(node) if isinstance(leaf, Name)]
        return bool(names) and not any(name in self._prices for name in names)

    def _is_amount(self, node: Node) -> bool:
        leaves = self._leaves(node)
        return bool(leaves) and all(isinstance(leaf, Number) for leaf in leaves)

    def _offsets(self, node: Sum | Call) -> bool:
        """Whether its numbers are subtracted from, or compared with, an input as it stands."""
        if isinstance(node, Call):
            values = node.arguments if node.function in ("min", "max") else ()
            rest = [value for value in values if not isinstance(value, Number)]
            return len(rest) == 1 and self._is_plain_input(rest[0])
        if len(node.parts) != 2 or node.parts[1][0] != "-":
            return False
        return any(self._is_plain_input(part) for _, part in node.parts)

    def _is_plain_input(self, node: Node) -> bool:
        match node:
            case Name(name):
                return name not in self._prices and name not in self._written
            case Bracket(inner):
                return self._is_plain_input(inner)
            case Call(function, arguments) if function in ROUNDINGS:
                return self._is_plain_input(arguments[0])
            case Call() | Sum():
                return self._offsets(node)
        return False


def _values(call: Call) -> tuple[Node, ...]:
    """The arguments that have the unit of the function's result."""
    if call.function == "wenn":
        return call.arguments[1:]
    if call.function in ("und", "oder"):
        return ()
    return call.arguments[:1] if call.function in ROUNDINGS else call.arguments


def _refuse_mixed(numbers: Sequence[Number]) -> None:
    for one, other in pairwise(numbers):
        if 1 not in (ratio(one.unit, other.unit), ratio(other.unit, one.unit)):
            raise FormulaError(
                f"„{show(one)}“ und „{show(other)}“ gehören zur selben Größe. Schreiben Sie beide "
                "in deren Einheit."
            )
