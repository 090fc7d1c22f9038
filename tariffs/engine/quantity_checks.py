"""Which combinations of unit, rows, medium and other rules a bill can honour."""

import re
from collections.abc import Iterator
from decimal import Decimal

from core import german
from core.media import Medium
from tariffs.engine.quantities import Quantity
from tariffs.engine.rates import Vat
from tariffs.engine.terms import UNITS, Component, Terms

Fault = tuple[str, str]
"""The attribute at fault, and the cause."""

_HIGHEST_USUAL_KW = 2000
_DISCOUNT = re.compile("rabatt|nachlass|bonus|ermäßigung|skonto", re.IGNORECASE)


def component_faults(one: Component) -> Iterator[Fault]:
    yield from _row_faults(one)
    yield from _relative_faults(one)
    if one.started_unit is not None and not (one.charged and one.started_unit):
        cause = "Angefangene Einheiten brauchen eine Größe über 0 und einen Preis je kW, m², WE"
        yield "started_unit", f"{cause} oder Volumenstrom."
    if one.spread is not None and not (one.spread and Quantity.FLOW in one.quantities):
        yield "spread", "Eine Spreizung liegt über 0 K und gehört zu einem Preis nach Volumenstrom."
    if one.medium and (
        one.kind in ("once", "percent") or (one.is_cap and one.medium is not Medium.HEAT)
    ):
        yield "medium", "Dieser Preis gilt für kein einzelnes Medium."
    if one.medium and one.kind != "fixed" and one.medium.is_water != (one.kind == "water"):
        yield "medium", f"{one.medium.label} wird nicht in {UNITS[one.unit].printed} berechnet."
    if one.kind == "once" and one.vat not in (Vat.HEAT, Vat.STANDARD):
        yield "vat", "Ein einmaliger Preis trägt den Regelsatz."
    if one.has_own_base and not one.base:
        yield "base", "Nennen Sie einen Basispreis als Bezugswert für den Faktor, etwa 100,00."
    if one.temperature_steps and one.temperature_factor:
        yield "temperature_factor", "Nennen Sie für den Rücklauf Stufen oder einen Faktor."
    below = Decimal(-1)
    for number, step in enumerate(one.temperature_steps, 1):
        if step.up_to is None and number < len(one.temperature_steps):
            yield "temperature_steps", "Nur die letzte Rücklaufstufe darf ohne Grenze bleiben."
        if step.up_to is not None and step.up_to <= below:
            yield "temperature_steps", "Die Grenzen der Rücklaufstufen müssen steigen."
        below = step.up_to or Decimal(0)


def _row_faults(one: Component) -> Iterator[Fault]:
    if len({UNITS[row.unit].per for row in one.price_rows} - {""}) > 1:
        yield "rows_by", "Die Preisstufen berechnen verschiedene Mengen."
    if one.rows_measure and not one.measure:
        yield "rows_measure", "Das gibt es nur bei Stufen und Zonen."
    if one.kind == "once" and one.measure not in (None, Quantity.CAPACITY):
        yield "rows_measure", "Ein einmaliger Preis lässt sich nur nach der Leistung staffeln."
    if one.rows_by != "zones":
        return
    if one.kind in ("water", "percent") or one.is_cap:
        yield "rows_by", "Zonen gibt es für diesen Preis nicht. Wählen Sie Stufen."
    elif one.kind == "energy":
        if not one.is_by_use:
            cause = "Zonen eines Arbeitspreises teilen den Verbrauch auf. Staffeln Sie nach"
            yield "rows_measure", f"{cause} Verbrauch oder Volllaststunden, oder wählen Sie Stufen."
    elif (
        one.is_by_use
        or one.measure is Quantity.RETURN_TEMPERATURE
        or one.charged not in (None, one.measure)
    ):
        yield "rows_measure", "Zonen teilen die berechnete Menge auf. Wählen Sie sonst Stufen."


def _relative_faults(one: Component) -> Iterator[Fault]:
    if one.is_cap and one.kind != "energy":
        yield "is_cap", "Ein Höchstpreis gilt je kWh, MWh oder GJ."
    is_relative = one.is_cap or one.kind == "percent"
    if is_relative and not one.applies_to:
        yield "applies_to", "Nennen Sie die Kürzel der Bestandteile, für die das gilt."
    if one.applies_to and not is_relative:
        yield "applies_to", "Das gibt es nur bei einem Prozentsatz oder einem Höchstpreis."
    if is_relative and one.vat is not Vat.HEAT:
        yield "vat", "Hier gilt der Steuersatz der Bestandteile, auf die es sich bezieht."
    if is_relative and (one.minimum_kwh is not None or one.minimum_hours is not None):
        yield "minimum_kwh", "Eine Mindestabnahme gehört zum Arbeitspreis."
    if one.kind == "percent" and one.has_temperature_rule:
        yield "unit", "Ein Prozentsatz lässt sich nur in Stufen nach dem Rücklauf staffeln."


def terms_faults(terms: Terms) -> Iterator[Fault]:
    earlier = set()
    for one in terms.components:
        if unknown := [code for code in one.applies_to if code not in earlier]:
            cause = f"{one.title} bezieht sich auf {unknown[0]}, doch davor steht kein"
            yield "components", f"{cause} laufender Preis mit diesem Kürzel."
        if one.kind != "once":
            earlier.add(one.code)
    if cause := several_water_prices(terms):
        yield "components", cause


def several_water_prices(terms: Terms) -> str:
    """Empty unless more than one price per m³ would be charged on every water meter."""
    titles = [one.title for one in terms.components if one.kind == "water" and not one.medium]
    if len(titles) < 2:
        return ""
    return (
        f"{german.listed(titles)} nennen kein Medium und würden je auf alle Wasserzähler "
        "berechnet. Geben Sie im Tarif an, ob sie für Warm-, Kalt- oder Heizwasser gelten."
    )


def quantity_warnings(one: Component) -> list[str]:
    """What can be billed as it is written, and is probably meant otherwise."""
    warnings = []
    # A limit in kWh that is taken for kW would put every customer into the first row.
    highest = max((row.up_to or 0 for row in one.rows), default=0)
    if not one.rows_measure and one.measure is Quantity.CAPACITY and highest > _HIGHEST_USUAL_KW:
        warnings.append(
            f"Die Grenze {german.number(highest)} bei {one.title} gilt als Leistung in kW. Ist ein "
            "Verbrauch in kWh gemeint, geben Sie im Tarif an, wonach gestaffelt wird "
            "(staffel_nach)."
        )
    counts_kw = {one.charged, one.measure} & {Quantity.CAPACITY, Quantity.FULL_LOAD_HOURS}
    if one.minimum_kw and not (counts_kw or one.spread or one.minimum_hours):
        warnings.append(
            f"Die Mindestleistung bei {one.title} wirkt nicht: Der Preis hängt nicht von kW ab."
        )
    is_added = one.kind == "percent" and any((row.base or 0) > 0 for row in one.price_rows)
    if is_added and _DISCOUNT.search(one.label):
        warnings.append(f"{one.title} wird aufgeschlagen. Ein Nachlass braucht ein Minus.")
    return warnings
