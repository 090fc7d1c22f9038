"""Everything that an invoice shows, frozen when it is issued.

The pages, the PDF and the e-invoice are rendered from an `InvoiceContent` and from nothing else.
These classes are a stored format: a new field needs a default, and no field is renamed or dropped
without a new version in `billing.codec`. Texts are German and ready to print. Amounts are euros.
"""

import datetime
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from billing.disclosures.content import NetworkDisclosure, UsageDisclosure
from billing.explanation.content import Comparison
from core.media import Medium
from core.money import ZERO
from core.periods import Period

InvoiceKind = Literal["periodic", "final", "one_off", "cancellation"]
LineKind = Literal[
    "fixed", "energy", "minimum_take", "water", "percent", "cap", "settlement", "one_off"
]
PaymentMethod = Literal["transfer", "debit", "refund", "offset", "none"]
DeferralReason = Literal["dispute", "payment_plan", "insolvency", "rebill"]


@dataclass(frozen=True, slots=True)
class Address:
    name: str
    street: str
    postcode: str
    city: str
    addition: str = ""
    country: str = "DE"


@dataclass(frozen=True, slots=True)
class Seller:
    code: str
    address: Address
    tax_number: str = ""
    vat_id: str = ""
    phone: str = ""
    email: str = ""
    website: str = ""
    register: str = ""
    management: str = ""
    bank_name: str = ""
    iban: str = ""
    bic: str = ""
    creditor_id: str = ""
    colour: str = ""
    logo_document_id: int | None = None
    remainder_invoices: bool = False
    """Its e-invoices state the sums that remain after the instalments, also before 2028."""


@dataclass(frozen=True, slots=True)
class Buyer:
    number: str
    kind: str
    """consumer, business or public"""
    address: Address
    invoice_address: Address
    """Where the letter goes; equal to `address` unless the customer named another."""
    email: str = ""
    vat_id: str = ""
    leitweg_id: str = ""
    vendor_number: str = ""
    """Under which the buyer keeps the seller."""
    greeting: str = field(default="", compare=False)
    """The letter's personal first line. A new one does not outdate a draft."""


@dataclass(frozen=True, slots=True)
class Supply:
    contract_number: str
    supply_point_number: str
    address: str
    network: str
    tariff: str
    order_number: str = ""


@dataclass(frozen=True, slots=True)
class Register:
    """A meter's value at the end of `day`."""

    day: date
    value: Decimal
    """In the meter's unit."""
    amount: Decimal
    """Whole kWh, or m³ for water, with overflows added back. The next bill starts from this."""
    kind: str
    """As printed: Fernauslesung, Ablesung, Kundenangabe, geschätzt, rechnerisch ermittelt, …"""
    estimated: bool = False
    read_on: date | None = None
    """Set where a reading taken a few days early stands in for `day`."""

    @property
    def kwh(self) -> int:
        return int(self.amount)


@dataclass(frozen=True, slots=True)
class MeterUse:
    """One meter during the days it was charged for, with its register at every cut."""

    installation_id: int
    number: str
    unit: str
    period: Period
    registers: tuple[Register, ...]
    """The opening value, the cuts in between, the closing value."""
    used: Decimal
    """Whole kWh, or m³ for a water meter."""
    is_water: bool = False
    remote: bool = False
    medium: str = ""
    """A `Medium`, where the meter states one."""
    is_deducted: bool = False
    """A sub-meter: `used` is taken off this supply point's use."""

    @property
    def measures(self) -> Medium:
        return Medium(self.medium or (Medium.WATER if self.is_water else Medium.HEAT))

    @property
    def remark(self) -> str:
        """What sets it apart from the customer's heat meter."""
        words = [] if self.measures is Medium.HEAT else [self.measures.label]
        return ", ".join([*words, "Unterzähler, wird abgezogen"] if self.is_deducted else words)


@dataclass(frozen=True, slots=True)
class Line:
    """net = quantity × price (× share, for a fixed price), rounded to cents."""

    kind: LineKind
    component: str
    label: str
    period: Period | None
    quantity: Decimal
    unit: str
    """kWh, kW, m³, Zähler, Stück, or whatever staff typed for a one-off line."""
    price: Decimal
    price_unit: str
    """ct/kWh, €/MWh, €/kW/Jahr, €/Jahr, €/Monat, €/m³ or €"""
    net: Decimal
    vat_rate: Decimal
    share: str = ""
    """Of the year, for a fixed price: `91/366`, `8/12 + 14/360`. For one per month, its months."""
    workings: tuple[str, ...] = ()
    """The steps from the price list to `quantity` and `price`: zones, surcharges, minimums."""
    is_levy: bool = False
    one_off_id: int | None = None
    gross: Decimal | None = None
    """Set where the price includes VAT: then this, and not `net`, is quantity × price."""
    is_cooling: bool = False

    @property
    def is_for_heat(self) -> bool:
        """Charges kWh of heat."""
        return self.kind in ("energy", "minimum_take") and not self.is_cooling


@dataclass(frozen=True, slots=True)
class VatSum:
    rate: Decimal
    net: Decimal
    vat: Decimal

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat


@dataclass(frozen=True, slots=True)
class Deduction:
    """The instalments received at one VAT rate, with the VAT they carried (UStG § 14 (5))."""

    rate: Decimal
    gross: Decimal
    vat: Decimal
    count: int = 0

    @property
    def net(self) -> Decimal:
        return self.gross - self.vat


@dataclass(frozen=True, slots=True)
class PriceInput:
    symbol: str
    label: str
    window: str
    value: Decimal
    base: Decimal | None = None
    is_fuel: bool = False


@dataclass(frozen=True, slots=True)
class PriceNote:
    """How a billed price came about (AVBFernwärmeV §§ 24, 26)."""

    component: str
    label: str
    valid_from: date
    price: Decimal
    unit: str
    formula: str = ""
    """With symbols; empty for a price without a clause."""
    steps: tuple[str, ...] = ()
    """The formula with its numbers; empty where no derivation is on file."""
    inputs: tuple[PriceInput, ...] = ()
    previous_price: Decimal | None = None
    fuel_share: Decimal | None = None
    """Per cent of the change against `base_price`, or without one against `previous_price`."""
    remark: str = ""
    base_price: Decimal | None = None
    provisional: bool = False


@dataclass(frozen=True, slots=True)
class AccountState:
    """What the account adds to the invoice's balance on the day of issue. All are positive."""

    credit: Decimal = ZERO
    """Set off: extra payments, and what was paid on the invoice that this one replaces."""
    at_bank: Decimal = ZERO
    """Set off: direct debits that the bank has not confirmed yet."""
    written_off: Decimal = ZERO
    """Set off: what was written off the invoice that this one replaces."""
    refunded: Decimal = ZERO
    """Added: the replaced invoice's credit, as far as it was paid out or used."""
    arrears: Decimal = ZERO
    """Older claims that are overdue. They are not part of what is due."""
    against_arrears: Decimal = ZERO
    """So much of a credit pays older claims."""
    deferred: Decimal = ZERO
    """So much of what is due is not asked for now."""
    deferred_for: DeferralReason | None = None

    @property
    def set_off(self) -> Decimal:
        return self.credit + self.at_bank + self.written_off - self.refunded


@dataclass(frozen=True, slots=True)
class Payment:
    """How what is due is settled. `due_date` is also the day of a debit or a refund."""

    method: PaymentMethod
    due_date: date | None = None
    iban: str = ""
    """The customer's, for a debit or a refund."""
    mandate_reference: str = ""


@dataclass(frozen=True, slots=True)
class NextInstalment:
    gross: Decimal
    vat: Decimal
    vat_rate: Decimal
    first_due: date
    per_year: int = 12
    explanation: str = ""
    day: int = 0
    own_day: bool = False
    start_month: int = 1
    in_advance: bool = False
    agreed: Decimal | None = None
    """The instalment that staff or the customer had set, if one held when the bill was made."""
    previous: Decimal | None = None
    """The instalment until now, if there was one."""

    @property
    def is_kept(self) -> bool:
        return self.agreed == self.gross


@dataclass(frozen=True, slots=True)
class Reference:
    number: str
    date: date


@dataclass(frozen=True, slots=True)
class InvoiceContent:
    """A cancellation carries its original's content with quantities and amounts negated."""

    kind: InvoiceKind
    number: str | None
    """None in a draft, whose `date` and `payment` are provisional."""
    date: date
    seller: Seller
    buyer: Buyer
    supply: Supply
    period: Period | None
    """The days billed; None for a one-off invoice and its cancellation."""
    lines: tuple[Line, ...]
    vat_sums: tuple[VatSum, ...]
    payment: Payment
    kwh: int = 0
    meters: tuple[MeterUse, ...] = ()
    prices: tuple[PriceNote, ...] = ()
    deductions: tuple[Deduction, ...] = ()
    next_instalment: NextInstalment | None = None
    estimates: tuple[str, ...] = ()
    """That a reading was estimated, and how."""
    notes: tuple[str, ...] = ()
    subject: str = ""
    """What a one-off invoice is for, or why a cancellation was made."""
    service_date: datetime.date | None = None
    """The day of performance of a one-off invoice (UStG § 14 (4) no. 6)."""
    retention_notice: bool = False
    """Work on a consumer's property (UStG § 14 (4) no. 9)."""
    cancels: Reference | None = None
    replaces: Reference | None = None
    network: NetworkDisclosure | None = None
    usage: UsageDisclosure | None = None
    account: AccountState = AccountState()
    comparison: Comparison | None = None

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    @property
    def last_service_day(self) -> datetime.date:
        return self.period.last if self.period else self.service_date or self.date

    @property
    def net(self) -> Decimal:
        return sum((part.net for part in self.vat_sums), ZERO)

    @property
    def vat(self) -> Decimal:
        return sum((part.vat for part in self.vat_sums), ZERO)

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat

    @property
    def paid(self) -> Decimal:
        return sum((part.gross for part in self.deductions), ZERO)

    @property
    def balance(self) -> Decimal:
        """The invoice's claim on the account; negative for a credit."""
        return self.gross - self.paid

    @property
    def due(self) -> Decimal:
        """What the customer still pays; negative for a credit."""
        return self.balance - self.account.set_off

    @property
    def asked(self) -> Decimal:
        """What is to be transferred or debited by the due date."""
        return max(self.due - self.account.deferred, ZERO)


TITLES: dict[InvoiceKind, str] = {
    "periodic": "Wärmeabrechnung",
    "final": "Schlussrechnung",
    "one_off": "Rechnung",
    "cancellation": "Stornorechnung",
}
