"""The price check: doubts about a clause, and computed beside released prices."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from core.money import Exact, rounded
from tariffs.engine.book import Derivation, History, Released
from tariffs.engine.clause import Clause, base_names, previous_name, summands
from tariffs.engine.derivation import Sources, try_derive
from tariffs.engine.evaluation import figure
from tariffs.engine.formula import FormulaError, Number, Product
from tariffs.engine.quantity_checks import quantity_warnings
from tariffs.engine.terms import UNITS, Component

_LAW = "(§ 24 Abs. 4 AVBFernwärmeV)"


@dataclass(frozen=True, slots=True)
class Comparison:
    variant: str
    unit: str
    computed: Decimal | None
    released: Decimal | None

    @property
    def difference(self) -> Decimal | None:
        if self.computed is None or self.released is None:
            return None
        return self.released - self.computed

    @property
    def printed_unit(self) -> str:
        return UNITS[self.unit].printed if self.unit else ""


def compare(
    component: Component, derivation: Derivation | None, released: Released | None
) -> list[Comparison]:
    computed = derivation.prices if derivation else {}
    figures = released.prices if released else {}
    return [
        Comparison(row.label, row.unit, computed.get(row.label), figures.get(row.label))
        for row in component.price_rows
    ]


@dataclass(frozen=True, slots=True)
class Checked:
    """A released price beside what its formula gives."""

    component: Component
    released: Released
    rows: list[Comparison]
    revised: list[Decimal]
    """What today's inputs give, where that is no longer what was computed at the release."""
    contradiction: list[Decimal]
    """What today's inputs give, where that is another price and nobody has said why."""
    final: list[Decimal]
    """What the formula gives for a provisional price, once it can be computed."""

    @property
    def differs(self) -> bool:
        return any(row.difference for row in self.rows)

    @property
    def stands_out(self) -> bool:
        return self.differs or bool(self.revised) or self.released.provisional


def recompute(history: History, released: Released, sources: Sources) -> Derivation | None:
    """A demo's invented index values say nothing about a published price."""
    now = try_derive(history, released.valid_from, sources)
    was_invented = released.derivation is not None and released.derivation.invented
    return None if now and now.invented and not was_invented else now


def check_prices(history: History, sources: Sources) -> list[Checked]:
    found = []
    for released in history.prices:
        now, then = recompute(history, released, sources), released.derivation
        revised = list(now.prices.values()) if now and then and now.prices != then.prices else []
        rows = compare(history.component, then or now, released)
        final = final_price(history, released, sources)
        found.append(
            Checked(
                history.component,
                released,
                rows,
                revised,
                contradiction(released, now),
                list(final.prices.values()) if final else [],
            )
        )
    return found


def contradiction(released: Released, now: Derivation | None) -> list[Decimal]:
    """A reason answers the result that was known when it was given, or any if none was."""
    if now is None or released.provisional or now.prices == released.prices:
        return []
    figures, then = list(now.prices.values()), released.derivation
    if released.accepted:
        is_explained = figures == list(released.accepted)
    elif then:
        is_explained = then.prices == now.prices
    else:
        is_explained = bool(released.reason) and not released.is_correction
    return [] if is_explained else figures


def final_price(history: History, released: Released, sources: Sources) -> Derivation | None:
    """Values that were stated to compute the provisional price do not make it final."""
    if not released.provisional:
        return None
    day, then = released.valid_from, released.derivation
    guessed = {one.symbol: one.value for one in then.inputs if one.stated} if then else {}
    known = {
        s: value for s, value in sources.stated.get(day, {}).items() if guessed.get(s) != value
    }
    return recompute(history, released, replace(sources, stated={**sources.stated, day: known}))


def clause_warnings(component: Component) -> list[str]:
    if not component.formula:
        return quantity_warnings(component)
    priced = next((row for row in component.price_rows if row.base), component.price_rows[0])
    try:
        warnings = _base_price_warnings(Clause(component, priced))
    except FormulaError as error:
        warnings = [error.message]
    warnings += quantity_warnings(component)
    roles = {one.role for one in component.inputs}
    # A levy passes on one statutory cost; the two elements are asked of the price of the heat.
    if component.kind == "energy" and not (component.levy or component.is_cap):
        if not roles & {"fuel", "cost"}:
            warnings.append(f"Der Formel fehlt eine Größe für die Kosten der Wärme {_LAW}.")
        if "market" not in roles:
            warnings.append(f"Der Formel fehlt eine Größe für den Wärmemarkt {_LAW}.")
    return warnings


def _base_price_warnings(clause: Clause) -> list[str]:
    """Summands that do not hold the base price are additive terms and stay out of the test."""
    component = clause.component
    own = clause.own_names
    parts = [part for part in summands(clause.tree) if clause.uses(part) & own]
    base: Exact | None = next((row.base for row in component.price_rows if row.base), None)
    if not parts:
        first = summands(clause.tree)[0]
        if not (isinstance(first, Product) and clause.factors()):
            return []
        parts, head = [first], first.parts[0][1]
        base = base or (head.value if isinstance(head, Number) else None)
        if base is None:
            return []
    base = base or Decimal(100)
    values: dict[str, Exact] = dict.fromkeys(own, base)
    bases = clause.bases()
    for symbol in clause.symbols:
        if previous_name(symbol) in clause.uses():
            values[previous_name(symbol)] = bases.setdefault(symbol, Decimal(100))
    for symbol, value in bases.items():
        values |= dict.fromkeys((symbol, *base_names(symbol)), value)
    try:
        result = sum((clause.unrounded(values, part) for part in parts), Fraction(0))
    except FormulaError as error:
        return [f"Die Probe mit den Basiswerten ist nicht möglich: {error.message}"]
    if rounded(result / Fraction(base), 5) == 1:
        return []
    return [
        f"Mit den Basiswerten ergibt die Formel {figure(result)} statt des Basispreises "
        f"{figure(base)}. Prüfen Sie, ob die Gewichte zusammen 1 ergeben."
    ]
