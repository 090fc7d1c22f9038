"""What pricing a contract takes and gives."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from core.media import Medium
from core.periods import Period
from tariffs.engine.book import PriceNote

Kind = Literal["fixed", "energy", "water"]


@dataclass(frozen=True, slots=True)
class Meter:
    """A meter and the days that it is charged for."""

    period: Period
    size: Decimal | None
    number: str = ""
    medium: Medium = Medium.HEAT


@dataclass(frozen=True, slots=True)
class AgreedPrice:
    """Takes the place of the released price. Without a variant it replaces the whole list."""

    component: str
    variant: str
    price: Decimal
    valid_from: date
    valid_until: date | None = None
    reason: str = ""

    @property
    def period(self) -> Period:
        return Period.open_ended(self.valid_from, self.valid_until)


@dataclass(frozen=True, slots=True)
class Blocker:
    message: str
    remedy: Literal["price", "contract", "meter", "tariff"]
    tariff_id: int
    version_id: int | None = None
    component: str = ""
    day: date | None = None


@dataclass(frozen=True, slots=True)
class Stretch:
    component: str
    label: str
    kind: Kind
    medium: Medium
    period: Period
    price: Decimal
    price_unit: str
    quantity: Decimal
    unit: str
    annual_amount: Decimal
    euros_per_unit: Decimal
    day_count: str
    minimum_kwh: Decimal | None = None
    is_levy: bool = False
    workings: tuple[str, ...] = ()
    notes: tuple[PriceNote, ...] = ()
    price_ids: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Pricing:
    stretches: tuple[Stretch, ...]
    blockers: tuple[Blocker, ...] = ()
    warnings: tuple[str, ...] = ()
