"""A contract's clauses and annexes, and its facts in words."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from typing import Any

from contracts import library
from contracts.documents import providers
from contracts.models import (
    Audience,
    Conditions,
    Contract,
    ContractAnnex,
    SignedText,
    Template,
    TemplateAnnex,
)
from contracts.queries.finding import conditions_on
from contracts.queries.loading import binding, original_terms
from contracts.terms import Terms
from contracts.wording import clauses
from contracts.wording.clauses import Change, Clause, Paragraph, Section
from core import german
from core.models import Document
from networks.models import SupplyPoint
from tariffs.models import Tariff

_BLANK = "__________"
_SPACE = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True, slots=True)
class Annex:
    number: int
    title: str
    kind: str
    document: Document | None = None
    own: ContractAnnex | None = None

    @property
    def is_missing(self) -> bool:
        return self.kind == TemplateAnnex.Kind.FILE and self.document is None


def clauses_of(contract: Contract) -> list[Clause]:
    audiences = [Audience.CONSUMER if contract.customer.is_consumer else Audience.BUSINESS]
    if contract.is_tenant:
        audiences.append(Audience.TENANT)
    inherited = [row.as_clause() for row in contract.template_version.clauses.all()]
    if not has_formulas(contract):
        inherited = _without_formulas(inherited)
    changes = [
        Change(row.key, None if row.dropped else row.as_clause(), row.after)
        for row in contract.own_clauses.all()
    ]
    own = clauses.addressed_to(clauses.with_changes(inherited, changes), audiences)
    return clauses.without_fixed_term(own) if original_terms(contract).open_ended else own


def has_formulas(contract: Contract) -> bool:
    """True for a draft that has no conditions yet."""
    row = contract.conditions.select_related("tariff_version").first()
    components = row.tariff_version.terms.components if row else ()
    return row is None or any(one.formula for one in components if one.kind != "once")


def _without_formulas(inherited: list[Clause]) -> list[Clause]:
    """The library's clauses on formulas give way; what a supplier has worded itself stays."""
    plain = library.samples()["festpreise"].clause.text
    kept = [c for c in inherited if c.key != "indexersatz" or not library.is_unedited(c)]
    return [
        replace(c, text=plain) if c.key == "preisaenderung" and library.is_unedited(c) else c
        for c in kept
    ]


def broken_references_of(contract: Contract) -> list[str]:
    return clauses.broken_references(clauses_of(contract))


def sections_of(contract: Contract) -> list[Section]:
    """The frozen text of a signed contract; else as it would be printed now."""
    if signed := SignedText.objects.filter(contract=contract).first():
        return [_thawed(section) for section in signed.sections]
    terms = original_terms(contract)
    if contract.origin == Contract.Origin.DRAWING:
        terms = binding(contract, terms)
    if not contract.first_term_end:
        # A term that runs from the start of supply has no agreed end for a late start to move.
        terms = replace(terms, late_start_restarts_term=False)
    return clauses.compose(clauses_of(contract), terms, facts_in_words(contract, terms))


def frozen(sections: Iterable[Section]) -> list[dict[str, Any]]:
    return [asdict(section) for section in sections]


def _thawed(section: dict[str, Any]) -> Section:
    paragraphs = tuple(Paragraph(**p | {"items": tuple(p["items"])}) for p in section["paragraphs"])
    return Section(**section | {"paragraphs": paragraphs})


def annexes_of(contract: Contract) -> list[Annex]:
    own = {row.title: row for row in contract.annexes.select_related("document")}
    rows: list[tuple[str, str, Document | None, ContractAnnex | None]] = []
    for row in contract.template_version.annexes.select_related("document"):
        if filled := own.pop(row.title, None):
            rows.append((row.title, TemplateAnnex.Kind.FILE, filled.document, filled))
        elif row.kind != TemplateAnnex.Kind.WITHDRAWAL or contract.customer.is_consumer:
            rows.append((row.title, row.kind, row.document, None))
    rows += [(row.title, TemplateAnnex.Kind.FILE, row.document, row) for row in own.values()]
    return [Annex(number, *row) for number, row in enumerate(rows, start=1)]


def facts_in_words(contract: Contract, terms: Terms) -> dict[str, str]:
    """A value for each name in `clauses.FACTS`."""
    point, supplier = contract.supply_point, contract.supplier
    conditions = conditions_on(contract, Conditions.FROM_THE_START)
    start = contract.agreed_start or contract.supply_start
    as_of = contract.ordinance_as_of
    temperature = conditions.return_temperature or terms.return_temperature_limit
    contact = [
        supplier.phone and f"Telefon {supplier.phone}",
        supplier.email and f"E-Mail {supplier.email}",
    ]
    facts = {
        "versorger": supplier.name,
        "versorger_anschrift": f"{supplier.street}, {supplier.postcode} {supplier.city}",
        "versorger_kontakt": ", ".join(filter(None, contact)) or f"Telefon {_BLANK}",
        "versorger_sitz": supplier.city,
        "kunde": contract.customer.name,
        "kunde_anschrift": contract.customer.address,
        "vertragsnummer": contract.number,
        "netz": point.network.name,
        "abnahmestelle": point.address,
        "flurstueck": parcel_in_words(point) or f"Abnahmestelle {point.number}",
        "tarif": conditions.tariff.name,
        "leistung": _measure(conditions.capacity_kw, "kW", _BLANK),
        "warmwasserleistung": _measure(conditions.hot_water_kw, "kW", "keine"),
        "ruecklauftemperatur": _measure(temperature, "°C", _BLANK),
        "volumenstrom": flow_in_words(contract, conditions) or "Den Wert legt er nach den TAB fest",
        "anschlusskosten": _connection_costs_in_words(contract),
        "lieferbeginn": german.day(start) if start else _BLANK,
        "erstlaufzeit": german.duration(terms.first_term_months),
        "abrechnungszeitraum": billing_period_in_words(
            conditions.billing_start_month, conditions.billing_months
        ),
        "verordnung_stand": f"am {german.day(as_of)}" if as_of else "bei Vertragsschluss",
    }
    if contract.first_term_end:
        facts["laufzeitende"] = f"am {german.day(contract.first_term_end)}"
    return facts


def flow_in_words(contract: Contract, conditions: Conditions) -> str:
    """The agreed flow, else the one that the capacity needs. Empty where neither is known."""
    if conditions.flow:
        return _measure(conditions.flow, "l/h", "")
    return _measure(providers.design_of(contract).flow, "m³/h", "")


def _connection_costs_in_words(contract: Contract) -> str:
    if (costs := providers.connection_costs_of(contract)) is None:
        return "Es gelten die Beträge aus dem Preisblatt oder aus einem gesonderten Angebot."
    if not costs.lines:
        return "Für diesen Anschluss berechnet der Versorger nichts."
    parts = german.listed(f"{line.label} {german.euro(line.net)}" for line in costs.lines)
    return (
        f"Vereinbart sind netto: {parts}. Mit {german.number(costs.vat_rate)} % Umsatzsteuer sind "
        f"das {german.euro(costs.gross)}{' vor der Anpassung' if costs.is_indexed else ''}."
    )


def sample_facts(terms: Terms) -> dict[str, str]:
    """For the preview of a template, which has no customer."""
    facts = {name: f"[{label}]" for name, label in clauses.FACTS.items()}
    return facts | {"erstlaufzeit": german.duration(terms.first_term_months)}


def parcel_in_words(point: SupplyPoint) -> str:
    parts = {"Gemarkung": point.district, "Flur": point.field, "Flurstück": point.parcel}
    return ", ".join(f"{label} {value}" for label, value in parts.items() if value)


def _measure(value: Decimal | int | None, unit: str, missing: str) -> str:
    return missing if value is None else f"{german.number(value)}{_SPACE}{unit}"


def billing_period_in_words(start_month: int, months: int) -> str:
    if months == 1:
        return "der Kalendermonat"
    name = {12: "Jahr", 6: "Halbjahr", 3: "Vierteljahr"}[months]
    if (start_month - 1) % months == 0:
        return f"das Kalender{name.lower()}"
    return f"das {name}, gerechnet ab dem 1.{_SPACE}{german.MONTHS[start_month - 1]}"


def conditions_in_words(row: Conditions) -> dict[str, str]:
    """By label."""
    return {
        "Tarif": row.tariff.name,
        "Preisklausel": f"Version vom {german.day(row.tariff_version.valid_from)}",
        "Leistung": _measure(row.capacity_kw, "kW", "keine"),
        "Warmwasserleistung": _measure(row.hot_water_kw, "kW", "keine"),
        "Rücklauftemperatur": _measure(row.return_temperature, "°C", "Regelwert"),
        "Beheizte Fläche": _measure(row.heated_area, "m²", "laut Abnahmestelle"),
        "Wohneinheiten": _measure(row.dwellings, "WE", "laut Abnahmestelle"),
        "Volumenstrom": _measure(row.flow, "l/h", "keiner"),
        "Gebäudeart": row.building_type or row.contract.supply_point.building_type or "offen",
        "Abrechnungszeitraum": billing_period_in_words(row.billing_start_month, row.billing_months),
    }


def instructs_on_withdrawal(contract: Contract) -> bool:
    text = clauses_of(contract)
    printed = {parameter.name for parameter in clauses.parameters_in(c.text for c in text)}
    return "withdrawal_days" in printed or any(c.key.startswith(clauses.WITHDRAWAL) for c in text)


def expected_terms(tariff: Tariff, template: Template | None) -> Terms:
    """What a new contract would have. A tariff without a template has the defaults."""
    template = template or Template.objects.filter(defaults__tariff=tariff).first()
    version = template.current_version() if template else None
    return Terms().changed(version.values if version else {})
