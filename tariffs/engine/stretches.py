"""What pricing a contract takes and gives."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from core.media import Medium
from core.periods import Period
from tariffs.engine.book import PriceNote
from tariffs.engine.rates import Vat
from tariffs.engine.terms import Sense

Kind = Literal["fixed", "energy", "water", "percent", "cap"]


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
    is_base: bool = False
    """It is the contract's base price, to which the released factor applies."""
    sense: Sense | None = None
    """Set where it was agreed under another tariff."""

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
class Band:
    """The part of a year's use for which a row's price holds."""

    label: str
    medium: Medium
    above: Decimal
    up_to: Decimal | None
    kw: Decimal | None
    """Set where the limits are full-load hours, and not kWh."""
    is_zone: bool
    is_last: bool


@dataclass(frozen=True, slots=True)
class Stretch:
    """Days with one price. A price list by use has a stretch for each row, with its `band`."""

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
    vat: Vat
    is_gross: bool
    monthly_amount: Fraction | None
    band: Band | None
    applies_to: tuple[str, ...]
    position: int
    """Of the component in its version."""
    minimum_kwh: Decimal | None = None
    is_levy: bool = False
    workings: tuple[str, ...] = ()
    notes: tuple[PriceNote, ...] = ()
    price_ids: tuple[int, ...] = ()

    @property
    def is_metered(self) -> bool:
        """It needs the kWh or m³ of its days, and so holds only on days of supply."""
        return self.kind in ("energy", "water", "cap")

    @property
    def is_yearly(self) -> bool:
        """What it costs is known only with the whole billing year's use."""
        return self.band is not None or self.kind == "cap"


@dataclass(frozen=True, slots=True)
class Pricing:
    stretches: tuple[Stretch, ...]
    blockers: tuple[Blocker, ...] = ()
    warnings: tuple[str, ...] = ()
    tariff_warnings: tuple[str, ...] = ()
    """For staff alone."""
