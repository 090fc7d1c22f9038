"""The released prices that a contract pays over a period, or every reason why it cannot be told."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import cast

from core import german
from core.media import Medium
from core.money import ZERO, trimmed
from core.periods import DAY, Period
from tariffs.engine import application
from tariffs.engine.application import NotApplicable, Portion, Situation
from tariffs.engine.book import History, PriceBook, PriceNote, Version
from tariffs.engine.sheet import price_note
from tariffs.engine.stretches import AgreedPrice, Blocker, Kind, Meter, Pricing, Stretch
from tariffs.engine.terms import UNITS, Component, Row, Terms


def price_contract(
    book: PriceBook,
    situations: Sequence[Situation],
    *,
    meters: Sequence[Meter] = (),
    agreed: Sequence[AgreedPrice] = (),
) -> Pricing:
    """`situations` come in order of time. Prices per m³ count only with a water meter."""
    water = any(meter.medium.is_water for meter in meters)
    kinds = ("fixed", "energy", "water") if water else ("fixed", "energy")
    run = _Run(book, [meter for meter in meters if meter.medium is Medium.HEAT], agreed)
    warnings = []
    for facts in situations:
        for part in facts.period.split(version.valid_from for version in book.versions[1:]):
            version = book.version_for(facts.version_id, part.first)
            warnings += temperature_warnings(version.terms, facts.return_temperature)
            components = [one for one in version.terms.components if one.kind in kinds]
            if not components:
                message = f"Der Tarif {book.name} hat noch keine Preisbestandteile."
                run.blockers.append(Blocker(message, "tariff", book.id))
            for component in components:
                days = part.overlap(component.days)
                if days and application.is_owed(component, facts):
                    run.add(version, component, facts, days)
    return Pricing(
        tuple(stretch for stretches in run.stretches.values() for stretch in stretches),
        tuple(dict.fromkeys(run.blockers)),
        tuple(dict.fromkeys(warnings)),
    )


def temperature_warnings(terms: Terms, temperature: Decimal | None) -> list[str]:
    limits = [c.highest_temperature for c in terms.components if c.highest_temperature is not None]
    if temperature is None or not limits or temperature <= min(limits):
        return []
    return [
        f"Die Rücklauftemperatur von {german.number(trimmed(temperature))} °C liegt über den "
        f"{german.number(min(limits))} °C, die der Tarif zulässt."
    ]


class _Run:
    def __init__(
        self, book: PriceBook, meters: Sequence[Meter], agreed: Sequence[AgreedPrice]
    ) -> None:
        self.book, self.meters = book, meters
        self.agreed = sorted(agreed, key=lambda one: one.valid_from)
        self.stretches: dict[str, list[Stretch]] = {}
        self.blockers: list[Blocker] = []

    def add(self, version: Version, component: Component, facts: Situation, days: Period) -> None:
        history = self.book.history(version, component)
        agreed = [one for one in self.agreed if one.component == component.code]
        spans = [one.period for one in agreed]
        if component.per_meter:
            spans += [meter.period for meter in self.meters]
        cuts = history.changes(days) + [span.first for span in spans]
        cuts += [span.last + DAY for span in spans if span.last < days.last]
        for part in days.split(cuts):
            own = {one.variant: one for one in agreed if part.first in one.period}
            try:
                for stretch in self._stretches(version, history, facts, part, own):
                    self._append(stretch)
            except NotApplicable as error:
                self.blockers.append(Blocker(error.message, "contract", self.book.id))
                if not own and history.on(part.first) is None:
                    self._block_on_price(history, part.first)

    def _block_on_price(self, history: History, day: date) -> None:
        due, component = history.due_date(day), history.component
        message = f"Für {component.title} ist zum {german.day(due)} kein Preis freigegeben."
        self.blockers.append(
            Blocker(message, "price", self.book.id, history.version.id, component.code, due)
        )

    def _groups(
        self, component: Component, facts: Situation, day: date, rows: Sequence[Row]
    ) -> Iterator[tuple[list[Portion], list[str]]]:
        """The portions of each invoice line: one line in all, or one per size of meter."""
        if not component.per_meter:
            yield application.portions(component, facts, rows)
            return
        counts: Counter[Row] = Counter()
        for meter in (meter for meter in self.meters if day in meter.period):
            try:
                if component.rows_by == "meter_size":
                    counts[application.meter_row(component, rows, meter.size, meter.number)] += 1
                else:
                    counts[application.portions(component, facts, rows)[0][0].row] += 1
            except NotApplicable as error:
                self.blockers.append(Blocker(error.message, "meter", self.book.id))
        for row, count in counts.items():
            yield [Portion(row, Decimal(count), "Zähler")], []

    def _stretches(
        self,
        version: Version,
        history: History,
        facts: Situation,
        days: Period,
        agreed: dict[str, AgreedPrice],
    ) -> Iterator[Stretch]:
        component, released = history.component, history.on(days.first)
        rows = (Row(unit=component.unit),) if "" in agreed else component.price_rows
        if unknown := set(agreed) - {"", *component.variants}:
            raise NotApplicable(
                f"Der vereinbarte Preis gilt für „{min(unknown)}“, doch diese Zeile hat "
                f"{component.title} nicht."
            )
        for portions, remarks in self._groups(component, facts, days.first, rows):
            notes = []
            for row in (portion.row for portion in portions):
                if row.label in agreed:
                    notes.append(_agreed_note(component, row, agreed[row.label]))
                elif released:
                    notes.append(price_note(history, released, row))
                else:
                    self._block_on_price(history, days.first)
                    return
            priced = [(portion, note.price) for portion, note in zip(portions, notes, strict=True)]
            charge = application.charge(component, facts, priced)
            if component.rows_by != "zones" and portions[0].row.label and not charge.workings:
                name = "Zählergröße" if component.rows_by == "meter_size" else "Preis für"
                remarks = [*remarks, f"{name} {portions[0].row.label}"]
            fixed = component.kind == "fixed"
            from_list = any(portion.row.label not in agreed for portion in portions)
            yield Stretch(
                component=component.code,
                label=component.label,
                kind=cast(Kind, component.kind),
                medium=Medium.WATER if component.kind == "water" else Medium.HEAT,
                period=days,
                price=charge.price,
                price_unit=charge.price_unit,
                quantity=charge.quantity,
                unit=charge.unit,
                annual_amount=charge.amount if fixed else ZERO,
                euros_per_unit=ZERO if fixed else charge.amount,
                day_count=version.terms.day_count,
                minimum_kwh=application.minimum_take(component, facts),
                is_levy=component.levy,
                workings=(*remarks, *charge.workings),
                notes=tuple(notes),
                price_ids=(released.id,) if released and from_list else (),
            )

    def _append(self, new: Stretch) -> None:
        """Extends the stretch that ends the day before, if price and quantity stay the same."""
        stretches = self.stretches.setdefault(new.component, [])
        for index, old in enumerate(stretches):
            if old.period.last + DAY == new.period.first and _basis(old) == _basis(new):
                stretches[index] = replace(
                    old,
                    period=Period(old.period.first, new.period.last),
                    notes=tuple(dict.fromkeys(old.notes + new.notes)),
                    price_ids=tuple(dict.fromkeys(old.price_ids + new.price_ids)),
                    workings=tuple(dict.fromkeys(old.workings + new.workings)),
                )
                return
        stretches.append(new)


def _basis(one: Stretch) -> tuple[object, ...]:
    return one.price, one.price_unit, one.quantity, one.day_count, one.minimum_kwh


def _agreed_note(component: Component, row: Row, agreed: AgreedPrice) -> PriceNote:
    label = f"{component.label}, {row.label}" if row.label else component.label
    price = trimmed(agreed.price) + ZERO
    unit = UNITS[row.unit].printed
    remark = "Für diesen Vertrag vereinbarter Preis."
    return PriceNote(component.code, label, agreed.valid_from, price, unit, remark=remark)
