"""What the start page shows of a contract beyond its card."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.account.dues import dues_of
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import german, pdf
from core.charts import Series, bar_chart
from core.models import User
from core.money import ZERO
from core.pdf.colours import shades
from core.periods import Period
from portal import scope
from portal.insight import queries
from portal.insight.months import Comparison, compared
from portal.service.payments import mandate_of

_LAST_YEAR_COLOUR = "#8795a0"


@dataclass(frozen=True, slots=True)
class Highlights:
    forecast: queries.Forecast | None
    chart: str
    invoice: Invoice | None
    to_transfer: Decimal
    code: str
    """The QR code for that transfer."""


def highlights_of(contract: Contract, user: User, today: date) -> Highlights:
    forecast = None
    if contract.is_running and contract.supply_start:
        with suppress(queries.NoForecast):
            forecast = queries.forecast_of(contract, today)
    months = queries.use_by_month(contract, Period(date(today.year - 2, 1, 1), today))
    year = max(months, default=today).year
    invoices = scope.own(Invoice, user).filter(contract=contract, cancels=None)
    amount, supplier = _to_transfer(contract, today), contract.supplier
    return Highlights(
        forecast=forecast,
        chart=use_chart(contract, compared(months, year, adjusted=False), year),
        invoice=invoices.filter(cancellation=None).order_by("-date", "-pk").first(),
        to_transfer=amount,
        code=pdf.transfer_code(
            name=supplier.name,
            iban=supplier.iban,
            bic=supplier.bic,
            amount=amount,
            reference=contract.number,
        ),
    )


def _to_transfer(contract: Contract, today: date) -> Decimal:
    """Nothing under a mandate: a transfer beside the debit would pay twice."""
    if (mandate := mandate_of(contract)) and not mandate.obstacle(today):
        return ZERO
    claims = dues_of(contract.pk, today).claims
    return sum((claim.payable for claim in claims if not claim.maybe_paid), ZERO)


def use_chart(contract: Contract, rows: list[Comparison], year: int) -> str:
    """Empty where nothing is known."""
    series = [
        Series(str(year - 1), [row.kwh_before for row in rows], _LAST_YEAR_COLOUR),
        Series(str(year), [row.kwh for row in rows], shades(contract.supplier.colour)["ink"]),
    ]
    known = [one for one in series if any(value is not None for value in one.values)]
    initials = [name[0] for name in german.MONTHS]
    title = f"Verbrauch {year} je Monat"
    return bar_chart(initials, known, title=title, unit="kWh", width=380) if known else ""
