"""Amounts that no tariff works out: fees, connection costs, reliefs and other credits."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.content import Line
from core.money import ZERO, cents, trimmed

ONE_OFF_COMPONENT = "EINMAL"


@dataclass(frozen=True, slots=True)
class Charge:
    label: str
    quantity: Decimal
    unit: str
    price: Decimal
    """Net euros per unit; negative for a credit."""
    vat_rate: Decimal
    component: str = ""
    workings: tuple[str, ...] = ()
    one_off_id: int | None = None
    service_date: date | None = None

    @property
    def net(self) -> Decimal:
        return cents(Fraction(self.quantity) * Fraction(self.price))

    def line(self) -> Line:
        """A credit turns the quantity round, since an e-invoice allows no negative price."""
        return Line(
            kind="one_off",
            component=self.component or ONE_OFF_COMPONENT,
            label=self.label,
            period=None,
            quantity=-self.quantity if self.price < 0 else self.quantity,
            unit=self.unit,
            price=trimmed(abs(self.price)) + ZERO,
            price_unit="€",
            net=self.net,
            vat_rate=self.vat_rate,
            workings=self.workings,
            one_off_id=self.one_off_id,
        )
