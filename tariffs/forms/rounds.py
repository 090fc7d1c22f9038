from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms

from core.forms import Form
from tariffs.engine.rounds import Position, Status, change_in_percent
from tariffs.engine.terms import Row
from tariffs.forms.prices import exact_number


@dataclass(frozen=True, slots=True)
class Line:
    """One row of one component's price list."""

    position: Position
    row: Row
    field: forms.BoundField | None
    new: Decimal | None

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.position.history.component.label, self.row.label]))

    @property
    def unit(self) -> str:
        component = self.position.history.component
        is_gross = component.is_gross and component.kind != "percent"
        return component.printed_unit(self.row) + " brutto" * is_gross

    @property
    def old(self) -> Decimal | None:
        return self.position.old(self.row)

    @property
    def percent(self) -> Decimal | None:
        return change_in_percent(self.old, self.new)

    @property
    def is_first(self) -> bool:
        return self.row == self.position.history.component.price_rows[0]


class RoundForm(Form):
    """A field for each price that may be released. An empty one releases nothing."""

    provisional = forms.BooleanField(
        label="Eingetragene Preise sind vorläufig",
        required=False,
        help_text="Gilt nicht für Preise, die ihre Formel ergibt. Jahresrechnungen werden "
        "angehalten, bis der endgültige Preis feststeht.",
    )
    reason = forms.CharField(
        label="Grund",
        max_length=500,
        required=False,
        help_text="Nötig, wenn ein Preis vom berechneten abweicht; steht dann auf der Rechnung.",
    )

    def __init__(self, positions: Sequence[Position], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.positions = positions
        for position in (one for one in positions if one.is_open):
            for name, row in _names(position):
                line = Line(position, row, None, None)
                label = f"{line.label} in {line.unit}"
                field = exact_number(label, required=False, initial=position.new.get(row.label))
                field.widget.attrs |= {"class": "form-control", "aria-label": label}
                field.widget.attrs["data-old"] = f"{line.old or 0:f}"
                self.fields[name] = field

    def lines(self) -> Iterator[Line]:
        for position in self.positions:
            for name, row in _names(position):
                field = self[name] if position.is_open else None
                typed = self.is_bound and field is not None
                new = self.cleaned_data.get(name) if typed else position.new.get(row.label)
                yield Line(position, row, field, new)

    def clean(self) -> None:
        for position in (one for one in self.positions if one.is_open):
            figures = self._figures(position)
            for name, row in _names(position):
                if figures and row.label not in figures and name not in self.errors:
                    self.add_error(name, "Bitte tragen Sie auch diesen Preis ein.")

    def _figures(self, position: Position) -> dict[str, Decimal]:
        """A fixed price list keeps the rows that are left empty, and is left alone if all stay."""
        entered = {row.label: self.cleaned_data.get(name) for name, row in _names(position)}
        typed = {label: price for label, price in entered.items() if price is not None}
        if position.status is not Status.OPTIONAL or not typed:
            return typed
        rows = position.history.component.price_rows
        old = {row.label: price for row in rows if (price := position.old(row)) is not None}
        return {} if old | typed == old else old | typed

    def figures(self) -> dict[str, dict[str, Decimal]]:
        found = {one.key: self._figures(one) for one in self.positions if one.is_open}
        return {key: own for key, own in found.items() if own}


def _names(position: Position) -> list[tuple[str, Row]]:
    rows = position.history.component.price_rows
    return [(f"price_{position.key}_{index}", row) for index, row in enumerate(rows)]
