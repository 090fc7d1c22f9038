"""Why a bill's gross amount may differ from what the previous system billed for the same days.

Each guess redoes the bill with one thing changed, and counts if that gives the old amount.
"""

from collections.abc import Iterator
from decimal import Decimal

from billing.content import InvoiceContent, Line
from core import german
from core.money import ZERO, cents, rounded

_NEAR = Decimal("0.02")
"""What two ways of rounding the lines and their VAT leave between two amounts."""
_ROUNDING = Decimal("0.05")
_VAT_RATES = (7, 16, 19)
_YEAR = 365


def likely_cause(content: InvoiceContent, old_gross: Decimal, old_kwh: int | None = None) -> str:
    """One sentence; empty where the amounts agree to the cent."""
    if content.gross == old_gross:
        return ""
    return next(_guesses(content, old_gross, old_kwh))


def _guesses(content: InvoiceContent, old: Decimal, old_kwh: int | None) -> Iterator[str]:
    """The most telling first."""
    if abs(content.gross - old) <= _ROUNDING:
        yield "Rundung: heatcrm rundet jede Position und die Umsatzsteuer auf Cent."
    if old == rounded(old, 0) and abs(content.gross - old) < 1:
        yield "Rundung: Der alte Betrag ist auf ganze Euro gerundet."
    yield from _another_sum(content, old)
    if old_kwh is not None and old_kwh != content.kwh:
        yield (
            f"Anderer Verbrauch: {german.number(content.kwh)} statt {german.number(old_kwh)} kWh. "
            "Bitte vergleichen Sie die Zählerstände."
        )
    yield from _a_line_more_or_less(content, old)
    yield from _part_of_a_year(content, old)
    yield from _another_figure(content, old)
    if content.estimates:
        yield "Ein Zählerstand ist geschätzt oder rechnerisch ermittelt."
    heat = [line for line in content.lines if line.kind == "energy" and line.is_for_heat]
    if old_kwh is None and (cost := sum(map(_gross, heat), ZERO)):
        kwh = (old - content.gross) * content.kwh / cost
        if kwh >= -content.kwh:
            yield (
                f"Der alte Betrag entspräche rund {german.number(content.kwh + kwh, 0)} statt "
                f"{german.number(content.kwh)} kWh. Bitte vergleichen Sie Zählerstände und Preise."
            )
    yield "Keine einzelne Ursache erkennbar. Bitte vergleichen Sie Preise und Positionen."


def _another_sum(content: InvoiceContent, old: Decimal) -> Iterator[str]:
    if _near(content.net, old):
        yield "Der alte Betrag ist der Nettobetrag, oder die Preise im Tarif sind schon brutto."
    if content.paid and _near(abs(content.balance), abs(old)):
        yield "Vom alten Betrag sind die Abschläge schon abgezogen."
    for rate in _VAT_RATES:
        if _near(content.net * (100 + rate) / 100, old):
            yield f"Das Altsystem hat mit {rate} % Umsatzsteuer gerechnet."
    if _near(sum((part.gross * (100 + part.rate) / 100 for part in content.vat_sums), ZERO), old):
        yield "Das Altsystem hat auf diese Bruttopreise noch Umsatzsteuer aufgeschlagen."


def _a_line_more_or_less(content: InvoiceContent, old: Decimal) -> Iterator[str]:
    for label in dict.fromkeys(line.label for line in content.lines):
        amount = sum((_gross(line) for line in content.lines if line.label == label), ZERO)
        if amount and _near(content.gross - amount, old):
            yield f"Im alten Betrag fehlt „{label}“ ({german.euro(cents(amount))} brutto)."


def _part_of_a_year(content: InvoiceContent, old: Decimal) -> Iterator[str]:
    days = content.period
    fixed = sum((_gross(line) for line in content.lines if line.share), ZERO)
    if days is None or days.days >= _YEAR or not fixed:
        return
    rest, yearly = content.gross - fixed, fixed * _YEAR / days.days
    months = (days.last.year - days.first.year) * 12 + days.last.month - days.first.month + 1
    # A leap year, or a tariff that counts months, moves the yearly price by up to this much.
    if abs(rest + yearly - old) <= yearly / 100:
        yield "Das Altsystem hat die festen Preise für das ganze Jahr berechnet, nicht anteilig."
    for count in (months, months - 1):
        if abs(rest + yearly * count / 12 - old) <= _ROUNDING:
            yield (
                f"Das Altsystem hat die festen Preise für {german.duration(count)} berechnet, "
                f"heatcrm für {german.counted(days.days, 'Tag', 'Tage')}."
            )
    if days.days <= _YEAR // 2 + 2 and old > content.gross * Decimal("1.5"):
        yield f"Der alte Betrag gilt wohl für einen längeren Zeitraum als {days}."


def _another_figure(content: InvoiceContent, old: Decimal) -> Iterator[str]:
    """A round capacity or price that gives the old amount."""
    missing = old - content.gross
    lines = [(line, amount) for line in content.lines if (amount := _gross(line))]
    for line, amount in lines:
        kw = rounded(line.quantity * (amount + missing) / amount, 0)
        if line.unit == "kW" and kw > 0 and _near(amount * kw / line.quantity, amount + missing):
            yield (
                f"Der alte Betrag passt zu {german.number(kw)} statt "
                f"{german.number(line.quantity)} kW."
            )
    # A price in cents per kWh is tried first: nearly any amount fits some price in euros.
    for line, amount in sorted(lines, key=lambda pair: pair[0].kind != "energy"):
        places = 2 if line.kind == "energy" else 0
        price = rounded(line.price * (amount + missing) / amount, places)
        if price > 0 and line.price and _near(amount * price / line.price, amount + missing):
            yield (
                f"Der alte Betrag passt zu „{line.label}“ mit {german.number(price, 2)} statt "
                f"{german.number(line.price, 2)} {line.price_unit}."
            )


def _gross(line: Line) -> Decimal:
    return line.net * (100 + line.vat_rate) / 100


def _near(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) <= _NEAR
