"""The released prices that a contract pays over a period, or every reason why it cannot be told."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import combinations
from typing import cast

from core import german
from core.media import Medium
from core.money import ZERO, trimmed
from core.periods import DAY, Period
from tariffs.engine import application
from tariffs.engine.application import NotApplicable, Portion, Situation
from tariffs.engine.book import History, PriceBook, PriceNote, Released, Version
from tariffs.engine.own_base import own_note
from tariffs.engine.quantities import Quantity
from tariffs.engine.quantity_checks import quantity_warnings, several_water_prices
from tariffs.engine.sheet import GROSS, lowest_since, price_note
from tariffs.engine.stretches import AgreedPrice, Band, Blocker, Kind, Meter, Pricing, Stretch
from tariffs.engine.terms import Component, Row, Terms


def price_contract(
    book: PriceBook,
    situations: Sequence[Situation],
    *,
    meters: Sequence[Meter] = (),
    agreed: Sequence[AgreedPrice] = (),
) -> Pricing:
    """`situations` come in order of time. A price on water or cooling needs such a meter."""
    run = _Run(book, meters, agreed)
    warnings, tariff_warnings = [], []
    for facts in situations:
        for part in facts.period.split(version.valid_from for version in book.versions[1:]):
            version = book.version_for(facts.version_id, part.first)
            warnings += temperature_warnings(version.terms, facts.return_temperature)
            components = [one for one in version.terms.components if one.kind != "once"]
            if not components:
                message = f"Der Tarif {book.name} hat noch keine Preisbestandteile."
                run.blockers.append(Blocker(message, "tariff", book.id))
            run.check_water(version.terms, part)
            for component in components:
                days = part.overlap(component.days)
                if days and application.is_owed(component, facts):
                    tariff_warnings += quantity_warnings(component)
                    run.add(version, component, facts, days)
    return Pricing(
        tuple(stretch for stretches in run.stretches.values() for stretch in stretches),
        tuple(dict.fromkeys(run.blockers)),
        tuple(dict.fromkeys(warnings)),
        tuple(dict.fromkeys(tariff_warnings)),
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

    def check_water(self, terms: Terms, days: Period) -> None:
        """Blocks where it is not clear which price a water meter is charged at."""
        water = [one for one in self.meters if one.medium.is_water and one.period.overlap(days)]
        side_by_side = any(a.period.overlap(b.period) for a, b in combinations(water, 2))
        if side_by_side and (cause := several_water_prices(terms)):
            self.blockers.append(Blocker(cause, "tariff", self.book.id))
        for meter in (meter for meter in water if meter.medium is Medium.WATER):
            for one in terms.components:
                metered = one.days.overlap(days) and one.days.overlap(meter.period)
                if one.medium and one.medium.is_water and metered:
                    message = (
                        f"Beim Wasserzähler {meter.number} fehlt das Medium. Der Tarif "
                        "unterscheidet Warm-, Kalt- und Heizwasser."
                    )
                    self.blockers.append(Blocker(message, "meter", self.book.id))

    def add(self, version: Version, component: Component, facts: Situation, days: Period) -> None:
        medium = component.charged_medium
        metered = [meter.period for meter in self.meters if medium.includes(meter.medium)]
        if medium is not Medium.HEAT and not metered:
            return
        needs_meter = medium not in (Medium.HEAT, Medium.WATER)
        history = self.book.history(version, component)
        agreed = [one for one in self.agreed if one.component == component.code]
        spans = [one.period for one in agreed]
        if component.per_meter or needs_meter:
            spans += metered
        cuts = history.changes(days) + [span.first for span in spans]
        cuts += [span.last + DAY for span in spans if span.last < days.last]
        for part in days.split(cuts):
            if needs_meter and not any(part.first in span for span in metered):
                continue
            in_force = [one for one in agreed if part.first in one.period]
            own = {one.variant: one for one in in_force if not one.is_base}
            base = next((one.price for one in in_force if one.is_base), None)
            try:
                self._check_agreed(component, facts, in_force)
                for stretch in self._stretches(version, history, facts, part, own, base):
                    self._append(stretch)
            except NotApplicable as error:
                self.blockers.append(Blocker(error.message, "contract", self.book.id))
                if not own and history.on(part.first) is None:
                    self._block_on_price(history, part.first)

    def _check_agreed(
        self, component: Component, facts: Situation, agreed: Sequence[AgreedPrice]
    ) -> None:
        """A figure must not be billed in another sense than it was agreed in: as gross for net,
        or in another unit. It was agreed for the first version since then that had a place for it.
        """
        for price in agreed:
            if price.is_base and not component.has_own_base:
                continue
            versions = self.book.versions
            first = versions.index(self.book.version_for(facts.version_id, price.valid_from))
            since = (version.terms.find(component.code) for version in versions[first:])
            fitting = (one for one in since if one and (one.has_own_base or not price.is_base))
            then = price.sense or next(fitting, component).sense
            if then == component.sense:
                continue
            now = f"die Einheit {component.printed_unit(Row(unit=component.unit))}"
            if then.is_gross != component.sense.is_gross:
                now = "Bruttopreise" if component.is_gross else "Nettopreise"
            raise NotApplicable(
                f"Der Tarif hat inzwischen {now}. Bitte beenden Sie den Preis, der seit dem "
                f"{german.day(price.valid_from)} für {component.title} vereinbart ist, und "
                "tragen Sie ihn neu ein."
            )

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
        for meter in self.meters:
            if day not in meter.period or meter.medium is not component.charged_medium:
                continue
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
        base: Decimal | None,
    ) -> Iterator[Stretch]:
        component, released = history.component, history.on(days.first)
        rows = (Row(unit=component.unit),) if "" in agreed else component.price_rows
        if unknown := set(agreed) - {"", *component.variants}:
            raise NotApplicable(
                f"Der vereinbarte Preis gilt für „{min(unknown)}“, doch diese Preisstufe hat "
                f"{component.title} nicht."
            )
        if component.has_own_base and base is None and not agreed:
            raise NotApplicable(f"Für {component.title} fehlt der Basispreis dieses Vertrags.")
        groups = [
            (band, *group)
            for band, own_rows in _bands(component, facts, rows)
            for group in self._groups(component, facts, days.first, own_rows)
        ]
        for band, portions, remarks in groups:
            notes = []
            for row in (portion.row for portion in portions):
                charged = released and _capped(history, row, facts, days.first, released)
                if charged and charged is not released and row.label not in agreed:
                    since = german.day(charged.valid_from)
                    remarks = [*remarks, f"Wegen Ihres Widerspruchs gilt der Preis vom {since}"]
                if row.label in agreed:
                    notes.append(_agreed_note(component, row, agreed[row.label]))
                elif charged and component.has_own_base and base is not None:
                    notes.append(own_note(history, charged, base))
                elif charged:
                    notes.append(price_note(history, charged, row))
                else:
                    self._block_on_price(history, days.first)
                    return
            priced = [(portion, note.price) for portion, note in zip(portions, notes, strict=True)]
            charge = application.charge(component, facts, priced)
            if band:
                remarks = [f"{'Zone' if band.is_zone else 'Stufe'} {band.label}", *remarks]
            elif component.rows_by != "zones" and portions[0].row.label and not charge.workings:
                name = "Zählergröße" if component.rows_by == "meter_size" else "Preis für"
                remarks = [*remarks, f"{name} {portions[0].row.label}"]
            fixed = component.kind == "fixed"
            from_list = any(portion.row.label not in agreed for portion in portions)
            yield Stretch(
                component=component.code,
                label=component.label,
                kind="cap" if component.is_cap else cast(Kind, component.kind),
                medium=component.charged_medium,
                period=days,
                price=charge.price,
                price_unit=charge.price_unit,
                quantity=charge.quantity,
                unit=charge.unit,
                annual_amount=charge.amount if fixed else ZERO,
                euros_per_unit=ZERO if fixed else charge.amount,
                day_count=version.terms.day_count,
                vat=component.vat,
                is_gross=component.is_gross,
                monthly_amount=charge.monthly,
                band=band,
                applies_to=component.applies_to,
                position=version.terms.components.index(component),
                minimum_kwh=application.minimum_take(component, facts),
                is_levy=component.levy,
                workings=(*dict.fromkeys(remarks), *charge.workings),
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


def _capped(
    history: History, row: Row, facts: Situation, day: date, released: Released
) -> Released:
    """The release that is charged: a lower, earlier one where an objection was upheld."""
    since = facts.capped_since
    if since is None or day < since or history.component.code not in facts.capped_prices:
        return released
    lowest = lowest_since(history, row, since, day)
    return lowest if lowest and lowest.prices[row.label] < released.prices[row.label] else released


def _bands(
    component: Component, facts: Situation, rows: Sequence[Row]
) -> Iterator[tuple[Band | None, Sequence[Row]]]:
    """Each row of a price list by use on its own; the rows of any other together."""
    if not (component.is_by_use and rows[0].label):
        yield None, rows
        return
    kw = None
    if component.measure is Quantity.FULL_LOAD_HOURS:
        kw = application.capacity(component, facts)[0]
        if not kw:
            raise NotApplicable(f"Für {component.title} fehlt im Vertrag die Leistung in kW.")
    medium = Medium.COOLING if component.medium is Medium.COOLING else Medium.HEAT
    above, is_zone = Decimal(0), component.rows_by == "zones"
    for row in rows:
        yield Band(row.label, medium, above, row.up_to, kw, is_zone, row is rows[-1]), (row,)
        above = row.up_to or above


def _basis(one: Stretch) -> tuple[object, ...]:
    price = one.kind, one.price, one.price_unit, one.is_gross, one.vat, one.monthly_amount
    return price, one.quantity, one.day_count, one.minimum_kwh, one.medium, one.band, one.applies_to


def _agreed_note(component: Component, row: Row, agreed: AgreedPrice) -> PriceNote:
    label = f"{component.label}, {row.label}" if row.label else component.label
    price = trimmed(agreed.price) + ZERO
    unit = component.printed_unit(row)
    remark = "Für diesen Vertrag vereinbarter Preis."
    remark += f" {GROSS}" if component.is_gross and component.kind != "percent" else ""
    return PriceNote(component.code, label, agreed.valid_from, price, unit, remark=remark)
