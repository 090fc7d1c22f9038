"""Reads a price formula, typed as a price sheet or a spreadsheet writes it, into a tree."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from core.errors import Refused
from core.money import Exact
from tariffs.engine import price_units

MAX_LENGTH = 1000
MAX_DEPTH = 12
_MAX_DIGITS = 20


class FormulaError(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Number:
    value: Exact
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Negative:
    inner: Node


@dataclass(frozen=True, slots=True)
class Bracket:
    inner: Node


@dataclass(frozen=True, slots=True)
class Sum:
    parts: tuple[tuple[str, Node], ...]
    """Each with its sign, "+" or "-"."""


@dataclass(frozen=True, slots=True)
class Product:
    parts: tuple[tuple[str, Node], ...]
    """Each with its operator, "*" or "/"."""


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Power:
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Comparison:
    left: Node
    sign: str
    right: Node


Node = Number | Name | Negative | Bracket | Sum | Product | Call | Power | Comparison
ROUNDINGS = ("runden", "abrunden", "aufrunden")

_SIGNS = str.maketrans("−–—‐‑×·∙⋅•∗÷:₀₁₂₃₄₅₆₇₈₉", "-----******//0123456789")
_NAME = r"[A-Za-zÄÖÜäöüß][A-Za-zÄÖÜäöüß0-9_]*"
_UNIT = rf"(?P<unit>{price_units.PATTERN})"
_HEAD = re.compile(rf"\s*(?:{_NAME}\s*(?:\[\s*(?:in\s+)?{_UNIT}\s*\]\s*)?=)?\s*=?")
_TAIL = re.compile(rf"\[\s*(?:in\s+)?{_UNIT}\s*\]\s*$")
_TOKEN = re.compile(
    rf"(?P<number>[0-9]+(?:[.,][0-9]+)*)(?:\s*(?:(?P<percent>%)|{_UNIT}))?"
    rf"|(?P<name>{_NAME})|(?P<sign><=|>=|<>|!=|[-+*/^²³()\[\]{{}};,<>=≤≥≠])"
)
_GROUPED = r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_COMPARISONS = {"<=": "≤", ">=": "≥", "<>": "≠", "!=": "≠"} | {sign: sign for sign in "<>=≤≥≠"}
_ENGLISH = {
    "if": "wenn", "and": "und", "or": "oder", "power": "potenz",
    "round": "runden", "rounddown": "abrunden", "roundup": "aufrunden",
}  # fmt: skip
_NEEDS = {
    "wenn": "eine Bedingung und zwei Werte, etwa WENN(G > 120; AP0 × G/G0; AP0)",
    "und": "mindestens zwei Vergleiche, etwa UND(G > 90; G < 110)",
    "oder": "mindestens zwei Vergleiche, etwa ODER(G < 90; G > 110)",
    "potenz": "zwei Werte, etwa POTENZ(1,02; N)",
    "abs": "genau einen Wert",
    **dict.fromkeys(("min", "max"), "mindestens zwei Werte, getrennt durch ein Semikolon"),
    **{
        name: f"einen Wert und 0 bis 10 Stellen, etwa {name.upper()}(G/G0; 2)" for name in ROUNDINGS
    },
}


@dataclass(frozen=True, slots=True)
class _Token:
    kind: str
    text: str
    position: int
    value: Decimal = Decimal(0)
    unit: str = ""


@lru_cache(maxsize=512)
def parse(text: str) -> Node:
    """Leaves out a leading `=` or `AP =`, and the unit that `stated_unit` reads."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"Die Formel ist länger als {MAX_LENGTH} Zeichen.")
    tokens = list(_tokens(text.translate(_SIGNS)))
    if not tokens:
        raise FormulaError("Die Formel ist leer.")
    return _Parser([*tokens, _Token("end", "", len(text) + 1)]).formula()


def stated_unit(text: str) -> str:
    """The unit in square brackets after the formula, or before its `=`."""
    text = text.translate(_SIGNS)
    found = _TAIL.search(text) or _HEAD.match(text)
    return (found and found["unit"]) or ""


def is_condition(node: Node) -> bool:
    if isinstance(node, Bracket):
        return is_condition(node.inner)
    return isinstance(node, Comparison) or getattr(node, "function", "") in ("und", "oder")


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Negative(inner) | Bracket(inner):
            return (inner,)
        case Sum(parts) | Product(parts):
            return tuple(part for _, part in parts)
        case Call(_, arguments):
            return arguments
        case Power(left, right) | Comparison(left, _, right):
            return left, right
    return ()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in children(node):
        yield from walk(child)


def names(node: Node) -> list[str]:
    """In the order of their first use."""
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def _tokens(text: str) -> Iterator[_Token]:
    text = _TAIL.sub("", text)
    head = _HEAD.match(text)
    position = head.end() if head else 0
    # 1.107 is a decimal only beside another number whose point can be nothing else.
    marked = re.findall(r"[0-9]+(?:[.,][0-9]+)+", text)
    uses_point = "," not in "".join(marked) and not all(re.fullmatch(_GROUPED, n) for n in marked)
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        match = _TOKEN.match(text, position)
        if match is None:
            shown = text[position] if text[position].isprintable() else "?"
            raise FormulaError(
                f"Das Zeichen „{shown}“ an Stelle {position + 1} ist in einer Formel nicht erlaubt."
            )
        if match["number"]:
            value = _number(match["number"], uses_point)
            value = value.scaleb(-2) if match["percent"] else value
            yield _Token("number", match["number"], position + 1, value, match["unit"] or "")
        elif match[0] in ("²", "³"):
            yield _Token("^", match[0], position + 1)
            yield _Token("number", match[0], position + 1, Decimal("²³".index(match[0]) + 2))
        elif match["name"] == "x":
            yield _Token("*", "x", position + 1)
        else:
            yield _Token("name" if match["name"] else match[0], match[0], position + 1)
        position = match.end()


def _number(text: str, uses_point: bool) -> Decimal:
    if len(text) > _MAX_DIGITS:
        raise FormulaError(f"Die Zahl „{text[:_MAX_DIGITS]}…“ hat zu viele Stellen.")
    if re.fullmatch(rf"(?:{_GROUPED}|[0-9]+),[0-9]+", text):
        return Decimal(text.replace(".", "").replace(",", "."))
    if re.fullmatch(_GROUPED, text) and (not uses_point or text.count(".") > 1):
        raise FormulaError(
            f"„{text}“ ist nicht eindeutig. Schreiben Sie die Zahl ohne Tausenderpunkt "
            "oder mit Dezimalkomma."
        )
    if re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", text):
        return Decimal(text)
    raise FormulaError(f"„{text}“ ist keine Zahl. Die Werte einer Funktion trennt ein Semikolon.")


def _check_conditions(node: Node, *, is_expected: bool) -> None:
    """A condition stands exactly where WENN, UND or ODER ask for one."""
    if is_condition(node) != is_expected:
        raise FormulaError(
            "In WENN, UND und ODER fehlt ein Vergleich wie G > 120."
            if is_expected
            else "Ein Vergleich gehört in eine Bedingung, etwa WENN(G > 120; AP0 × G/G0; AP0)."
        )
    passes_on = is_expected and not isinstance(node, Comparison)
    for index, child in enumerate(children(node)):
        asks = isinstance(node, Call) and (node.function, index) == ("wenn", 0)
        _check_conditions(child, is_expected=passes_on or asks)


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self.tokens = tokens
        self.index = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def formula(self) -> Node:
        node = self.comparison(0)
        if self.next.kind in _CLOSING.values():
            raise FormulaError(f"Die Klammer an Stelle {self.next.position} wurde nie geöffnet.")
        if self.next.kind != "end":
            raise self.missing_operator()
        _check_conditions(node, is_expected=False)
        return node

    def comparison(self, depth: int) -> Node:
        left = self.sum(depth)
        if self.next.kind not in _COMPARISONS:
            return left
        node = Comparison(left, _COMPARISONS[self.take().kind], self.sum(depth))
        if self.next.kind in _COMPARISONS:
            raise FormulaError(
                f"An Stelle {self.next.position} folgt ein zweiter Vergleich. Verbinden Sie beide "
                "wie in UND(G > 90; G < 110)."
            )
        return node

    def missing_operator(self) -> FormulaError:
        return FormulaError(
            f"Vor „{self.next.text}“ an Stelle {self.next.position} fehlt ein Rechenzeichen."
        )

    def sum(self, depth: int) -> Node:
        parts = [("+", self.product(depth))]
        while self.next.kind in ("+", "-"):
            parts.append((self.take().kind, self.product(depth)))
        return Sum(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def product(self, depth: int) -> Node:
        parts = [("*", self.signed(depth))]
        while True:
            if self.next.kind in ("*", "/"):
                parts.append((self.take().kind, self.signed(depth)))
            elif self.implies_multiplication():
                # People disagree on whether a/2 b divides or multiplies by b.
                if parts[-1][0] == "/" or isinstance(parts[-1][1], Power):
                    raise self.missing_operator()
                parts.append(("*", self.power(depth)))
            else:
                return Product(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def implies_multiplication(self) -> bool:
        after_name = self.tokens[self.index - 1].kind == "name"
        return self.next.kind in _CLOSING or (self.next.kind == "name" and not after_name)

    def signed(self, depth: int) -> Node:
        sign = self.take().kind if self.next.kind in ("+", "-") else "+"
        node = self.power(depth)
        # A spreadsheet takes −2^2 for 4, a textbook for −4.
        if sign == "-" and isinstance(node, Power):
            raise FormulaError(
                "Ein Minus vor einer Potenz ist nicht eindeutig. Setzen Sie Klammern."
            )
        return Negative(node) if sign == "-" else node

    def power(self, depth: int) -> Node:
        base = self.atom(depth)
        if self.next.kind != "^":
            return base
        self.take()
        sign = self.take().kind if self.next.kind in ("+", "-") else "+"
        exponent = self.atom(depth)
        if self.next.kind == "^":
            raise FormulaError("Zwei Potenzen in Folge sind nicht eindeutig. Setzen Sie Klammern.")
        return Power(base, Negative(exponent) if sign == "-" else exponent)

    def call(self, token: _Token, function: str, depth: int) -> Node:
        arguments = self.enclosed(self.take(), depth) if self.next.kind in _CLOSING else []
        count = {"wenn": 3, "abs": 1, "potenz": 2, **dict.fromkeys(ROUNDINGS, 2)}.get(function)
        fits = len(arguments) == count if count else len(arguments) >= 2
        if fits and function in ROUNDINGS:
            fits = isinstance(arguments[1], Number) and arguments[1].value in range(11)
        if not fits:
            raise FormulaError(
                f"„{token.text}“ an Stelle {token.position} braucht in Klammern {_NEEDS[function]}."
            )
        if function == "potenz":
            base, exponent = (a if isinstance(a, Number | Name) else Bracket(a) for a in arguments)
            return Bracket(Power(base, exponent))
        return Call(function, tuple(arguments))

    def atom(self, depth: int) -> Node:
        token = self.take()
        if token.kind == "number":
            return Number(token.value, token.unit)
        if token.kind == "name":
            word = _ENGLISH.get(token.text.lower(), token.text.lower())
            # Only min and max are reserved: without a bracket, the other words can be symbols.
            if word in ("min", "max") or (word in _NEEDS and self.next.kind == "("):
                return self.call(token, word, depth)
            return Name(token.text)
        if token.kind in _CLOSING:
            inner, *more = self.enclosed(token, depth)
            if more:
                raise FormulaError(
                    f"Die Klammer an Stelle {token.position} enthält mehrere Werte. "
                    "Das geht nur bei min und max, WENN, UND, ODER, RUNDEN und POTENZ."
                )
            return Bracket(inner)
        if token.kind == "end":
            raise FormulaError("Am Ende der Formel fehlt eine Zahl oder ein Name.")
        raise FormulaError(
            f"Vor „{token.text}“ an Stelle {token.position} fehlt eine Zahl oder ein Name."
        )

    def enclosed(self, opening: _Token, depth: int) -> list[Node]:
        if depth >= MAX_DEPTH:
            raise FormulaError(f"Die Formel hat mehr als {MAX_DEPTH} Klammerebenen.")
        nodes = [self.comparison(depth + 1)]
        while self.next.kind in (";", ","):
            self.take()
            nodes.append(self.comparison(depth + 1))
        if self.next.kind in ("number", "name"):
            raise self.missing_operator()
        if self.next.kind != _CLOSING[opening.kind]:
            raise FormulaError(f"Die Klammer an Stelle {opening.position} wird nicht geschlossen.")
        self.take()
        return nodes
