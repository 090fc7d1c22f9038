"""What a provisional price means for a bill."""

from collections.abc import Iterator, Sequence

from billing.calculation import schedule
from billing.calculation.inputs import Inputs
from contracts.pricing import prices_over
from core import german
from core.periods import Period
from tariffs.engine.stretches import Stretch


def notice(stretches: Sequence[Stretch]) -> Iterator[str]:
    """For the customer."""
    if named := _provisional(stretches):
        yield (
            f"Vorläufig berechnet: {named}. Weicht der endgültige Preis ab, erhalten Sie eine "
            "berichtigte Rechnung."
        )


def hold(inputs: Inputs) -> Iterator[str]:
    """A running contract's year is closed only on final prices, its earlier bills included."""
    contract, period = inputs.contract, inputs.period
    books = [inputs.books[row.tariff_id] for row in contract.conditions]
    if period.is_final or not any(book.has_provisional_prices for book in books):
        return
    first = schedule.first_billable_day(contract)
    if first is None or schedule.settled_days(contract, period) is None:
        return
    year = Period(min(max(first, period.year.first), period.days.first), period.days.last)
    if named := _provisional(prices_over(contract, year, inputs.books, inputs.metering).stretches):
        yield (
            f"In diesem Abrechnungsjahr gilt noch ein vorläufiger Preis: {named}. Geben Sie den "
            "endgültigen frei, und berechnen Sie die Rechnung dann neu."
        )


def _provisional(stretches: Sequence[Stretch]) -> str:
    names = {
        f"{stretch.label} ab {german.day(note.valid_from)}": None
        for stretch in stretches
        for note in stretch.notes
        if note.provisional
    }
    return german.listed(names) if names else ""
