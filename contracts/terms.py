"""The figures and choices of a contract that the program acts on."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from typing import Any, Literal, Self

Value = int | bool | str
Values = Mapping[str, Value]

_AFTER_RECEIPT = timedelta(weeks=2)


@dataclass(frozen=True, slots=True)
class Terms:
    """The defaults apply where a contract is silent; they follow the AVBFernwärmeV."""

    in_force_from: Literal["signature", "meter_installation"] = "signature"
    first_term_months: int = 120
    late_start_restarts_term: bool = False
    notice_months: int = 9
    renewal_months: int = 60
    open_ended: bool = False
    """Then the next two count, and the four before do not."""
    open_notice: str = "2m"
    """A count of weeks or months, such as "4w" or "3m"."""
    open_notice_to: Literal["day", "month", "quarter", "year"] = "day"

    fixed_prices_start: Literal["supply", "agreed_start", "readiness"] = "supply"
    delivery_days: int = 3
    payment_days: int = 14
    bill_within_months: int = 0
    credit_days: int = 0
    billing_change_months: int = 0
    email_invoices: bool = False

    instalments_per_year: int = 12
    instalment_day: int = 15
    instalment_method: Literal["consumption", "last_cost"] = "consumption"
    direct_debit_required: bool = False
    allocate_to_oldest: bool = False

    connection_costs_due: Literal["commissioning", "completion"] = "commissioning"
    connection_payment_days: int = 14

    boundary: Literal["behind_station", "before_exchanger", "house_entry"] = "behind_station"
    free_resale: bool = False
    changes_need_consent: bool = False
    monthly_reading: bool = False
    supply_mode: Literal["sliding", "constant"] = "sliding"
    supply_temperature_min: int | None = None
    supply_temperature_max: int | None = None
    return_temperature_limit: int | None = None
    return_temperature_ceiling: int | None = None

    easement_weeks: int = 0
    access_notice_days: int = 0
    renewables_exit: bool = True
    supplier_change_exit: bool = True
    succession_needs_consent: bool = False
    withdrawal_days: int = 14
    ordinance: Literal["amended", "as_of", "none"] = "amended"

    def earliest_due(self, letter_date: date) -> date:
        """The first day on which a letter's demand can fall due: § 27 (1) counts from receipt."""
        return letter_date + timedelta(days=self.delivery_days) + _AFTER_RECEIPT

    def changed(self, values: Mapping[str, Any]) -> Self:
        """A value of None returns that term to its default: its clause was dropped."""
        if not values:
            return self
        return replace(
            self, **{name: DEFAULTS[name] if v is None else v for name, v in values.items()}
        )


DEFAULTS: Mapping[str, Any] = {field.name: field.default for field in fields(Terms)}
