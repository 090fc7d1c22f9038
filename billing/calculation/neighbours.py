"""What the live invoices of a supply point mean for a new bill there."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.content import Line, MeterUse
from contracts.facts import ContractFacts
from core import german
from core.periods import DAY, Period, months_later
from meters.registers import Register

_LIKE_LENGTH = Decimal("0.1")


@dataclass(frozen=True, slots=True)
class Invoiced:
    """A live invoice for supply, or one that the same run has just calculated."""

    contract_id: int
    number: str
    days: Period
    kwh: int
    gross: Decimal
    meters: tuple[MeterUse, ...] = ()
    """Loaded only where the invoice touches a period to be billed."""
    lines: tuple[Line, ...] = ()
    """Loaded only where a bill may have to settle the invoice's billing year."""


def frozen_registers(invoices: Iterable[Invoiced]) -> dict[tuple[int, date], Register]:
    """The registers at the invoices' outer edges. A bill on either side must meet them, whatever
    was read since, so that no kWh is lost or billed twice."""
    frozen = {}
    for invoice in invoices:
        for use in invoice.meters:
            edges = (invoice.days.first - DAY, invoice.days.last)
            for r in (r for r in use.registers if r.day in edges):
                frozen[use.installation_id, r.day] = Register(
                    r.day, r.value, r.amount, r.kind, r.estimated, r.read_on
                )
    return frozen


def is_like_length(days: int, other: int) -> bool:
    """Whether amounts for so many days can be compared as they are."""
    return abs(other - days) <= days * _LIKE_LENGTH


def year_before(days: Period, own: Sequence[Invoiced]) -> Invoiced | None:
    """The contract's invoice that overlaps most with the same days a year earlier."""
    earlier = Period(months_later(days.first, -12), months_later(days.last, -12))
    overlaps = [(part.days, one) for one in own if (part := one.days.overlap(earlier))]
    return max(overlaps, key=lambda pair: pair[0])[1] if overlaps else None


def previous_use(
    contract: ContractFacts, days: Period, own: Sequence[Invoiced]
) -> tuple[Period, int] | None:
    """What to compare `days` with: last year's invoice, else the previous system's last year."""
    if (last := year_before(days, own)) and contract.supplied:
        supplied = contract.supplied.overlap(last.days)
        return (supplied, last.kwh) if supplied else None
    takeover = contract.takeover
    if takeover is None or takeover.last_year_kwh is None:
        return None
    until = takeover.billed_until or (contract.fixed_prices_from or days.first) - DAY
    if days.first > months_later(until, 12):
        return None
    return Period(months_later(until + DAY, -12), until), takeover.last_year_kwh


def unlike_takeover(contract: ContractFacts, days: Period, kwh: int, percent: int | None) -> str:
    """The previous system's amount is unknown, so only a whole year's kWh can be compared."""
    previous = previous_use(contract, days, ())
    if not percent or previous is None:
        return ""
    year, last_kwh = previous
    if not is_like_length(days.days, year.days):
        return ""
    if abs(kwh - last_kwh) * 100 <= last_kwh * percent:
        return ""
    return (
        f"Der Verbrauch von {german.number(kwh)} kWh weicht stark vom übernommenen "
        f"Vorjahresverbrauch ab ({german.number(last_kwh)} kWh)."
    )


def hold_reason(gross: Decimal, days: Period, last: Invoiced | None, percent: int | None) -> str:
    """Why a bill should be looked at before it is issued; empty if there is no reason."""
    if not percent or last is None or not is_like_length(days.days, last.days.days):
        return ""
    change = gross - last.gross
    if abs(change) * 100 <= abs(last.gross) * percent:
        return ""
    by = f"{german.number(abs(change / last.gross) * 100, 0)} % " if last.gross else ""
    return (
        f"Der Rechnungsbetrag von {german.euro(gross)} liegt {by}"
        f"{'über' if change > 0 else 'unter'} dem des Vorjahres "
        f"({german.euro(last.gross)})."
    )
