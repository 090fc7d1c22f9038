"""A bill against the year before. Like `billing.content`, these classes are a stored format."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from core import german
from core.money import ZERO
from core.periods import Period

Cause = Literal["use", "price", "days", "basis", "minimum", "adjustment", "one_off", "other", "vat"]

LABELS: dict[Cause, str] = {
    "use": "Verbrauch",
    "price": "Preise",
    "days": "Länge des Zeitraums",
    "basis": "Leistung und Zähler",
    "minimum": "Mindestabnahme",
    "adjustment": "Nachlässe und Zuschläge",
    "one_off": "Einmalposten",
    "other": "Sonstiges",
    "vat": "Umsatzsteuer",
}
"""In the order in which they are shown."""


@dataclass(frozen=True, slots=True)
class Effect:
    """What one cause adds to last year's amount: net, apart from the VAT itself."""

    cause: Cause
    amount: Decimal
    detail: str = ""

    @property
    def label(self) -> str:
        return LABELS[self.cause]


@dataclass(frozen=True, slots=True)
class Comparison:
    """Last year's figures, and the effects that lead from its `gross` to this bill's."""

    period: Period
    kwh: int
    gross: Decimal
    paid: Decimal
    effects: tuple[Effect, ...]
    like_for_like: bool = True
    """Both periods are about as long."""
    remarks: tuple[str, ...] = ()

    @property
    def difference(self) -> Decimal:
        return sum((effect.amount for effect in self.effects), ZERO)

    @property
    def summary(self) -> str:
        """One sentence: by how much the amount changed, and the largest cause."""
        difference = self.difference
        before = "im Vorjahr" if self.like_for_like else f"für die Zeit vom {self.period}"
        if not difference:
            return f"Der Rechnungsbetrag ist so hoch wie {before}."
        main = max(self.effects, key=lambda effect: effect.amount / difference)
        return (
            f"Der Rechnungsbetrag ist {german.euro(abs(difference))} "
            f"{'höher' if difference > 0 else 'niedriger'} als {before}. "
            f"Größter Anteil: {main.label} ({german.signed_euro(main.amount)})."
        )
