"""The construction contribution of AVBFernwärmeV § 9."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core import german
from core.errors import Refused
from core.money import cents

HIGHEST_PERCENT = Decimal(70)


@dataclass(frozen=True, slots=True)
class CostShare:
    network_costs: Decimal
    network_kw: Decimal
    """The capacity of all connections that those costs serve."""
    own_kw: Decimal
    percent: Decimal = HIGHEST_PERCENT

    def amount(self) -> Decimal:
        if self.percent > HIGHEST_PERCENT:
            raise Refused(
                "Der Baukostenzuschuss darf höchstens 70 % der zurechenbaren Netzkosten decken "
                "(§ 9 Abs. 1 AVBFernwärmeV).",
                field="percent",
            )
        if not 0 < self.own_kw <= self.network_kw:
            raise Refused(
                f"Die Leistung aller Anschlüsse muss die {german.number(self.own_kw)} kW dieses "
                "Anschlusses einschließen.",
                field="network_kw",
            )
        share = Fraction(self.own_kw) / Fraction(self.network_kw)
        return cents(Fraction(self.network_costs) * Fraction(self.percent) / 100 * share)

    @property
    def workings(self) -> str:
        return (
            f"{german.number(self.percent)} % von {german.euro(self.network_costs)} Netzkosten × "
            f"{german.number(self.own_kw)} kW / {german.number(self.network_kw)} kW"
        )
