"""What a tariff has to satisfy beyond the type of each field."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NoReturn

from core import german
from tariffs.engine.clause import Clause, base_names, previous_name
from tariffs.engine.conversion import Conversion
from tariffs.engine.formula import FormulaError, names, parse, stated_unit
from tariffs.engine.price_units import ratio
from tariffs.engine.quantity_checks import component_faults, terms_faults
from tariffs.engine.records import Invalid
from tariffs.engine.terms import UNITS, Component, Input, Terms


def _refuse(attribute: str, cause: str) -> NoReturn:
    raise Invalid(cause, path=(attribute,))


def _twice(items: Iterable[str]) -> str | None:
    return next((item for item, count in Counter(items).items() if count > 1), None)


def check_terms(terms: Terms) -> None:
    if code := _twice(one.code for one in terms.components):
        _refuse("components", f"Das Kürzel {code} ist schon vergeben.")
    for fault in terms_faults(terms):
        _refuse(*fault)


def check_input(one: Input) -> None:
    months = one.last - one.first + 1
    if one.window in ("mean", "weighted") and months < 1:
        _refuse("last", "Der letzte Monat liegt vor dem ersten. Vergangene Monate zählen negativ.")
    if one.window != "weighted":
        if one.weights or one.weight_series:
            _refuse("window", "Gewichte gehören nur zu einem gewichteten Mittelwert.")
    elif bool(one.weights) == bool(one.weight_series):
        _refuse("weights", "Nennen Sie entweder Gewichte je Monat oder eine Reihe der Gewichte.")
    elif one.weights and (len(one.weights) != months or not any(one.weights)):
        _refuse("weights", f"Nötig sind {months} Gewichte, eines je Monat, und nicht alle 0.")


def check_component(component: Component) -> None:
    _check_rows(component)
    _check_application(component)
    for fault in component_faults(component):
        _refuse(*fault)
    if component.formula:
        try:
            _check_formula(component, Clause(component))
            _check_units(component)
        except FormulaError as error:
            _refuse("formula", error.message)
    elif component.inputs or component.sub_formulas:
        _refuse("formula", "Zu den Indizes und Teilformeln fehlt die Formel.")


def _check_formula(component: Component, clause: Clause) -> None:
    symbols = [one.symbol for one in component.inputs if one.since is None]
    symbols += [sub.symbol for sub in component.sub_formulas]
    later = [f"{one.symbol} ab {german.day(one.since)}" for one in component.inputs if one.since]
    if symbol := _twice([component.code, *symbols, *later]):
        _refuse("formula", f"Das Kürzel {symbol} ist zweimal vergeben.")
    if orphans := clause.symbols - (set(symbols) - set(clause.definitions)):
        _refuse("formula", f"Für {min(orphans)} fehlt der Index ohne „Gilt erst ab“.")
    owners = {name: s for s in (component.code, *symbols) for name in base_names(s)}
    previous = {previous_name(symbol) for symbol in (component.code, *clause.symbols)}
    if clash := set(symbols) & (set(owners) | previous):
        _refuse("formula", f"{min(clash)} steht schon für einen Basiswert oder vorigen Wert.")

    used = clause.uses()
    has_base = component.individual or all(row.base is not None for row in component.price_rows)
    based = set(clause.bases()) | ({component.code} if has_base else set())
    for name in sorted(used - set(symbols) - previous):
        if name not in owners:
            _refuse(
                "formula",
                f"„{name}“ ist weder ein Index noch eine Teilformel. Der Basispreis "
                f"heißt {component.code}0, der vorige Preis {previous_name(component.code)}.",
            )
        if owners[name] not in based:
            _refuse(
                "formula", f"Die Formel nennt {name}, doch {owners[name]} hat keinen Basiswert."
            )
    for symbol in symbols:
        if not used & {symbol, previous_name(symbol)}:
            _refuse("formula", f"{symbol} kommt in der Formel nicht vor.")
    if (component.rows or component.individual) and not used & clause.own_names:
        _refuse("formula", f"Die Formel muss den Basispreis als {component.code}0 nennen.")
    if component.factor_rounding and not clause.factors():
        _refuse(
            "factor_rounding",
            "Die Formel hat keinen Faktor, der sich runden ließe. Setzen Sie ihn in Klammern.",
        )


def _check_units(component: Component) -> None:
    stated, charged = stated_unit(component.formula), UNITS[component.unit].printed
    if stated and component.formula_unit:
        if ratio(stated, UNITS[component.formula_unit].printed) != 1:
            _refuse("formula_unit", f"Die Formel selbst nennt {stated}.")
    elif stated and ratio(stated, charged) != 1:
        if any(ratio(stated, UNITS[row.unit].printed) is None for row in component.price_rows):
            _refuse("formula", f"{stated} lässt sich nicht in {charged} umrechnen.")
        if Clause(component).uses() & set(base_names(component.code)):
            _refuse(
                "formula",
                f"Die Formel rechnet in {stated}, abgerechnet wird in {charged}. Steht der "
                f"Basispreis in {charged}, streichen Sie [{stated}]; sonst wählen Sie die "
                "Einheit, in der die Formel rechnet.",
            )
    for sub in component.sub_formulas:
        if stated_unit(sub.formula) and ratio(stated_unit(sub.formula), stated or charged) != 1:
            _refuse(
                "formula",
                f"Die Teilformel {sub.symbol} nennt {stated_unit(sub.formula)}, doch ihr Ergebnis "
                "wird nicht umgerechnet. Streichen Sie die Einheit und rechnen Sie selbst um.",
            )
    for row in component.price_rows:
        Clause(component, row)


def _check_rows(component: Component) -> None:
    rows, by = component.rows, component.rows_by
    if (by == "none") == bool(rows):
        _refuse(
            "rows_by", "Eine Staffel braucht Preisstufen, und Preisstufen brauchen eine Staffel."
        )
    if rows and component.base is not None:
        _refuse("base", "Bei einer Staffel steht der Basispreis in jeder Preisstufe.")
    if label := _twice(component.variants):
        _refuse("rows_by", f"Die Preisstufe „{label}“ gibt es zweimal.")
    below = Decimal(0)
    for number, row in enumerate(rows, 1):
        cause, is_last = "", number == len(rows)
        if UNITS[row.unit or component.unit].kind != component.kind:
            cause = f"Die Einheit passt nicht zu {UNITS[component.unit].printed}."
        elif row.at_least is not None and by != "meter_size":
            cause = "Eine Untergrenze gibt es nur bei Zählergrößen."
        elif by == "building_type":
            if row.up_to is not None or not (row.building_types or is_last):
                cause = "Nennen Sie Gebäudearten und keine Grenze. Leer darf nur die letzte sein."
        elif row.building_types:
            cause = "Gebäudearten gehören nur zur Staffel nach Gebäudeart."
        elif row.up_to is None and not is_last:
            cause = "Nur die letzte Preisstufe darf ohne Obergrenze bleiben."
        elif any(bound is not None and bound <= below for bound in (row.at_least, row.up_to)):
            cause = "Die Grenzen müssen von Stufe zu Stufe steigen."
        elif row.up_to is not None and (row.at_least or 0) > row.up_to:
            cause = "Die Untergrenze liegt über der Obergrenze."
        if cause:
            raise Invalid(cause, (f"Preisstufe {number}",), ("rows", number - 1))
        below = row.up_to or below
    if name := _twice(name.casefold() for row in rows for name in row.building_types):
        _refuse("rows_by", f"Die Gebäudeart „{name}“ steht in zwei Preisstufen.")


def _check_application(one: Component) -> None:
    units = [UNITS[row.unit] for row in one.price_rows]
    if one.formula_unit and {one.kind, UNITS[one.formula_unit].kind} != {"energy"}:
        _refuse(
            "formula_unit", "Umrechnen lässt sich nur zwischen den Einheiten eines Arbeitspreises."
        )
    if one.rows_by == "meter_size" and not one.per_meter:
        _refuse("per_meter", "Ein Preis nach Zählergröße wird je Zähler berechnet.")
    if one.per_meter and (
        one.kind != "fixed" or one.rows_by == "zones" or any(u.per for u in units)
    ):
        _refuse("per_meter", "Je Zähler geht nur mit €/Jahr oder €/Monat und ohne Zonen.")
    if one.kind != "energy" and (one.minimum_kwh is not None or one.minimum_hours is not None):
        _refuse("minimum_kwh", "Eine Mindestabnahme gibt es nur bei einem Arbeitspreis.")
    if one.kind != "once" and one.due_days is not None:
        _refuse("due_days", "Das gibt es nur bei einem einmaligen Preis.")
    if one.individual and one.rows:
        _refuse("individual", "Ein je Vertrag vereinbarter Betrag hat keine Staffel.")
    if one.valid_from and one.valid_until and one.valid_until < one.valid_from:
        _refuse("valid_until", "Das Ende liegt vor dem Beginn.")
    for attribute in ("temperature_factor", "temperature_surcharge"):
        formula = getattr(one, attribute)
        if formula and names(parse(formula)) != ["T"]:
            _refuse(
                attribute, "Die Formel muss T nennen, die Rücklauftemperatur, und sonst nichts."
            )
    if one.temperature_surcharge:
        try:
            Conversion(UNITS[one.unit].printed).of(parse(one.temperature_surcharge))
        except FormulaError as error:
            _refuse("temperature_surcharge", error.message)
