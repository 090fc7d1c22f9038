"""What a contract lets its supplier do about a return that is too warm."""

from dataclasses import dataclass
from datetime import date

from contracts.models import Contract
from contracts.queries.finding import conditions_on
from contracts.queries.wording import clauses_of


@dataclass(frozen=True, slots=True)
class Remedies:
    raises_temperature: bool
    """A price depends on the contract's return temperature, or a clause says that one does."""
    limits_flow: bool
    """A clause lets the customer object, and the supplier limit the flow instead."""
    corrects_energy_price: bool


def warm_return_remedies(contract: Contract, on: date) -> Remedies:
    clauses = clauses_of(contract)
    components = conditions_on(contract, on).tariff_version.terms.components
    has_clause = any(clause.key == "ruecklauf" for clause in clauses)
    return Remedies(
        raises_temperature=has_clause or any(one.has_temperature_rule for one in components),
        limits_flow=has_clause,
        corrects_energy_price=any("Korrekturfaktor" in clause.text for clause in clauses),
    )
