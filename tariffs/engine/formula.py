"""Reads a price formula, typed as a price sheet prints it, into a tree of seven kinds of node."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from core.errors import Refused

MAX_LENGTH = 1000
MAX_DEPTH = 12
_MAX_DIGITS = 20


class FormulaError(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Number:
    value: Decimal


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


Node = Number | Name | Negative | Bracket | Sum | Product | Call

_SIGNS = str.maketrans("−–—‐‑×·∙⋅•∗÷:₀₁₂₃₄₅₆₇₈₉", "-----******//0123456789")
_NAME = r"[A-Za-zÄÖÜäöüß][A-Za-zÄÖÜäöüß0-9_]*"
_UNIT = r"(?:EUR|Euro|€|ct|Ct|Cent)(?:\s*/\s*(?:kWh|MWh|kW|Jahr|Monat|m³|m3|hl|a|t))*(?!\w)"
_TOKEN = re.compile(
    rf"(?P<number>[0-9]+(?:[.,][0-9]+)*)(?:\s*(?:(?P<percent>%)|{_UNIT}))?"
    rf"|(?P<name>{_NAME})|(?P<sign>[-+*/()\[\]{{}};,])"
)
_GROUPED = r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+"
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_FUNCTIONS = ("min", "max")


@dataclass(frozen=True, slots=True)
class _Token:
    kind: str
    text: str
    position: int
    value: Decimal = Decimal(0)


@lru_cache(maxsize=512)
def parse(text: str) -> Node:
    """A leading `AP =` and a unit after a number are read and ignored."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"Die Formel ist länger als {MAX_LENGTH} Zeichen.")
    tokens = list(_tokens(text.translate(_SIGNS)))
    if not tokens:
        raise FormulaError("Die Formel ist leer.")
    return _Parser([*tokens, _Token("end", "", len(text) + 1)]).formula()


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Negative(inner) | Bracket(inner):
            return (inner,)
        case Sum(parts) | Product(parts):
            return tuple(part for _, part in parts)
        case Call(_, arguments):
            return arguments
    return ()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in children(node):
        yield from walk(child)


def names(node: Node) -> list[str]:
    """In the order of their first use."""
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def _tokens(text: str) -> Iterator[_Token]:
    head = re.match(rf"\s*{_NAME}\s*=", text)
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
            yield _Token("number", match["number"], position + 1, value)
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
    raise FormulaError(f"„{text}“ ist keine Zahl. Werte in min und max trennt ein Semikolon.")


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
        node = self.sum(0)
        if self.next.kind in _CLOSING.values():
            raise FormulaError(f"Die Klammer an Stelle {self.next.position} wurde nie geöffnet.")
        if self.next.kind != "end":
            raise self.missing_operator()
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
                if parts[-1][0] == "/":
                    raise self.missing_operator()
                parts.append(("*", self.atom(depth)))
            else:
                return Product(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def implies_multiplication(self) -> bool:
        after_name = self.tokens[self.index - 1].kind == "name"
        return self.next.kind in _CLOSING or (self.next.kind == "name" and not after_name)

    def signed(self, depth: int) -> Node:
        sign = self.take().kind if self.next.kind in ("+", "-") else "+"
        node = self.atom(depth)
        return Negative(node) if sign == "-" else node

    def atom(self, depth: int) -> Node:
        token = self.take()
        if token.kind == "number":
            return Number(token.value)
        if token.kind == "name" and token.text.lower() in _FUNCTIONS:
            arguments = self.enclosed(self.take(), depth) if self.next.kind in _CLOSING else []
            if len(arguments) < 2:
                raise FormulaError(
                    f"„{token.text}“ an Stelle {token.position} braucht in Klammern mindestens "
                    "zwei Werte, getrennt durch ein Semikolon."
                )
            return Call(token.text.lower(), tuple(arguments))
        if token.kind == "name":
            return Name(token.text)
        if token.kind in _CLOSING:
            inner, *more = self.enclosed(token, depth)
            if more:
                raise FormulaError(
                    f"Die Klammer an Stelle {token.position} enthält mehrere Werte. "
                    "Das geht nur bei min und max."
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
        nodes = [self.sum(depth + 1)]
        while self.next.kind in (";", ","):
            self.take()
            nodes.append(self.sum(depth + 1))
        if self.next.kind in ("number", "name"):
            raise self.missing_operator()
        if self.next.kind != _CLOSING[opening.kind]:
            raise FormulaError(f"Die Klammer an Stelle {opening.position} wird nicht geschlossen.")
        self.take()
        return nodes
