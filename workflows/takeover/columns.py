"""The columns of a contract sheet."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from core import german, tables
from core.parties import COUNTRIES
from customers.models import Customer
from meters.table_imports.columns import SUPPLY_POINT_SYNONYMS, UNIT_SPELLINGS, meter_columns
from tariffs.engine.price_units import PATTERN, ratio

_KINDS = {
    Customer.Kind.CONSUMER: (
        "Privat", "Privatkunde", "Privatperson", "Verbraucher", "Haushalt", "Haushaltskunde", "P",
    ),
    Customer.Kind.BUSINESS: (
        "Gewerbe", "Gewerbekunde", "gewerblich", "Geschäftskunde", "Unternehmen", "Unternehmer",
        "Firma", "Industrie", "G",
    ),
    Customer.Kind.PUBLIC: (
        "Öffentliche Hand", "öffentlich", "Öffentlicher Auftraggeber", "Behörde", "Kommune",
        "kommunal", "Gemeinde",
    ),
}  # fmt: skip
_COUNTRIES: dict[str, tuple[str, ...]] = {code: (name,) for code, name in COUNTRIES.items()}
_COUNTRIES["DE"] += ("D", "DEU", "Germany")
_RHYTHMS = {12: "jährlich", 6: "halbjährlich", 3: "vierteljährlich", 1: "monatlich"}
_EUROS = ["€"]

# fmt: off
_CUSTOMER = (
    tables.identifier(
        "customer", "Kundennummer", "Kd.-Nr.", "Debitor", "Debitorennummer", "Mitgliedsnummer",
        example="K-1001", hint="Fehlt die Spalte, gilt die Vertragsnummer",
    ),
    tables.text(
        "name", "Name", "Kunde", "Kundenname", "Nachname", "Firma", "Vertragspartner",
        required=True, example="Erika Mustermann",
    ),
    tables.text("first_name", "Vorname", max_length=100, hint="Falls er nicht beim Namen steht"),
    tables.choice(
        "kind", "Kundenart", "Kundentyp", "Kundengruppe", choices=_KINDS,
        names=[spellings[0] for spellings in _KINDS.values()], example="Privat",
        hint="Privat, Gewerbe oder Öffentliche Hand; ohne Angabe Privat",
    ),
    tables.text(
        "street", "Straße", "Str.", "Straße und Hausnummer", "Straße, Nr.", "Straße/Hausnr.",
        "Anschrift", "Adresse", max_length=140, required=True, example="Lindenweg 4",
    ),
    tables.identifier(
        "house_number", "Hausnummer", max_length=20, hint="Falls sie nicht bei der Straße steht"
    ),
    tables.identifier(
        "postcode", "PLZ", "Postleitzahl", max_length=10, required=True, example="01234",
        hint="Eine in Excel verlorene führende Null wird ergänzt",
    ),
    tables.text(
        "city", "Ort", "Stadt", "Wohnort", max_length=100, required=True, example="Musterstadt"
    ),
    tables.choice(
        "country", "Land", choices=_COUNTRIES, names=list(COUNTRIES.values()),
        hint="Ohne Angabe Deutschland",
    ),
    tables.text(
        "email", "E-Mail", "E-Mail-Adresse", "Mail", max_length=254, example="erika@example.org"
    ),
    tables.text("phone", "Telefon", "Tel.", "Telefonnummer", max_length=40),
    tables.text("vat_id", "USt-IdNr.", "USt-ID", "Umsatzsteuer-ID", max_length=20),
    tables.text("leitweg_id", "Leitweg-ID", max_length=46),
)
_SUPPLY_POINT = (
    tables.identifier(
        "supply_point", "Abnahmestelle", *SUPPLY_POINT_SYNONYMS, example="A-1001",
        hint="Fehlt die Spalte, gilt die Vertragsnummer",
    ),
    tables.text(
        "supply_street", "Lieferstraße", "Straße Abnahmestelle", "Straße der Abnahmestelle",
        "Abnahmestelle Straße", "Lieferadresse", "Lieferanschrift", "Lieferadresse Straße",
        "Lieferanschrift Straße", "Lieferstelle Straße", "Objektstraße", max_length=140,
        hint="Mit Hausnummer; ohne Angabe die Anschrift des Kunden",
    ),
    tables.postcode(
        "supply_postcode", "Liefer-PLZ", "PLZ Abnahmestelle", "PLZ der Abnahmestelle",
        "Abnahmestelle PLZ", "Lieferadresse PLZ", "Lieferanschrift PLZ", "Lieferstelle PLZ",
        "Objekt-PLZ",
    ),
    tables.text(
        "supply_city", "Lieferort", "Ort Abnahmestelle", "Ort der Abnahmestelle",
        "Abnahmestelle Ort", "Lieferadresse Ort", "Lieferanschrift Ort", "Lieferstelle Ort",
        "Objektort", max_length=100,
    ),
    tables.text(
        "building_type", "Gebäudeart", "Gebäudetyp", "Objektart", "Haustyp", max_length=60,
        example="Einfamilienhaus",
    ),
    tables.number(
        "dwellings", "Wohneinheiten", "WE", "Wohnungen", places=0, minimum=0, maximum=100_000,
        units=["WE"],
    ),
    tables.number(
        "heated_area", "Beheizte Fläche m²", "Fläche", "Wohnfläche", places=2, minimum=0,
        units=["m²"],
    ),
)
_CONTRACT = (
    tables.text(
        "tariff", "Tarif", "Tarifkürzel", "Tarifname", "Preisblatt", required=True,
        hint="Kürzel oder Name; bringt Netz und Vertragsvorlage mit",
    ),
    tables.day(
        "supply_start", "Lieferbeginn", "Beginn", "Versorgungsbeginn", "Lieferung ab", "Einzug",
        "Vertragsbeginn", required=True, example="01.01.2025",
    ),
    tables.day(
        "supply_end", "Lieferende", "Ende", "Versorgungsende", "Lieferung bis", "Auszug",
        open_end=True, hint="Der letzte belieferte Tag; leer, solange der Vertrag läuft",
    ),
    tables.number(
        "capacity_kw", "Leistung kW", "Anschlussleistung", "Anschlusswert", "Vertragsleistung",
        "Wärmeleistung", places=3, minimum=0, units=["kW"], example="12",
    ),
    tables.number(
        "hot_water_kw", "Warmwasser kW", "Warmwasserleistung", "Leistung Warmwasser",
        "Trinkwarmwasser", places=3, minimum=0, units=["kW"],
    ),
    tables.number(
        "return_temperature", "Rücklauftemperatur", "Rücklauf", "Rücklauftemp.", places=1,
        minimum=0, units=["°C"], hint="Wie vereinbart, in °C",
    ),
    tables.number(
        "flow", "Volumenstrom l/h", "Heizwasserdurchfluss", "Heizwasservolumenstrom",
        "Vereinbarter Volumenstrom", places=3, minimum=0, units=["l/h", "m³/h"],
    ),
    tables.day(
        "signed_on", "Vertragsdatum", "Unterschrieben am", "Unterschrift", "Unterschriftsdatum",
        "Unterzeichnet am", "Unterzeichnung", "Vertragsabschluss", "Vertragsschluss",
        "Abschlussdatum",
    ),
    tables.day(
        "first_term_end", "Ende der Erstlaufzeit", "Ende Erstlaufzeit", "Erstlaufzeit bis",
        "Erstlaufzeitende", "Laufzeitende", "Laufzeit bis", open_end=True,
        hint="Ohne Angabe zehn Jahre ab Lieferbeginn",
    ),
    tables.flag("is_tenant", "Mieter", hint="„ja“, wenn der Kunde nicht Eigentümer ist"),
    tables.choice(
        "billing_start_month", "Abrechnungsjahr ab", "Beginn des Abrechnungsjahres",
        choices={n: (name, name[:3], f"{n:02}") for n, name in enumerate(german.MONTHS, 1)},
        names=german.MONTHS, hint="Ein Monat; ohne Angabe Januar",
    ),
    tables.choice(
        "billing_months", "Abrechnungsturnus", "Abrechnungsrhythmus",
        choices={months: (name,) for months, name in _RHYTHMS.items()},
        names=list(_RHYTHMS.values()),
    ),
)
_TAKEOVER = (
    tables.day(
        "billed_until", "Abgerechnet bis", "Letzte Abrechnung bis",
        hint="Ohne Angabe wird ab Lieferbeginn abgerechnet",
    ),
    tables.number(
        "instalments_paid", "Gezahlte Abschläge", "Bezahlte Abschläge", "Abschläge gezahlt",
        "Geleistete Abschläge", places=2, minimum=0, units=_EUROS,
        hint="Brutto, für die Zeit seit der letzten Abrechnung",
    ),
    tables.number(
        "instalments_vat_rate", "USt-Satz der Abschläge", "USt-Satz Abschläge", "USt Abschläge",
        "Abschläge USt", "Abschläge USt-Satz", "Gezahlte Abschläge USt", "MwSt Abschläge",
        "Gezahlte Abschläge USt-Satz", "USt-Satz", "MwSt-Satz", "Steuersatz", "Umsatzsteuersatz",
        "MwSt-Satz Abschläge", "MwSt-Satz der Abschläge", "Steuersatz Abschläge",
        "Umsatzsteuer Abschläge", "Umsatzsteuersatz Abschläge", "Umsatzsteuersatz der Abschläge",
        "Abschlag USt", "USt Abschlag", "USt-Satz Abschlag", "Abschläge MwSt", "Umsatzsteuer",
        "USt", "MwSt", places=2, minimum=0, maximum=30, units=["%"], example="19",
        hint="Nötig, wenn sich der Satz im offenen Abrechnungsjahr geändert hat",
    ),
    tables.number(
        "last_year_kwh", "Vorjahresverbrauch kWh", "Verbrauch Vorjahr", places=3, minimum=0,
        maximum=2_000_000_000, units=["kWh"],
    ),
    tables.number(
        "takeover_value", "Stand bei Übernahme", "Übernahmestand", "Abgerechneter Stand",
        minimum=0, units=tuple(UNIT_SPELLINGS),
        hint="Der Zählerstand am Tag „Abgerechnet bis“; ersetzt Einbau und Einbaustand",
    ),
)
_PAYMENT = (
    tables.number(
        "instalment", "Abschlag", "Abschlagsbetrag", "Monatlicher Abschlag", "Monatsabschlag",
        places=2, minimum=0, maximum=10**8, units=_EUROS, example="120,00",
        hint="Brutto; gilt ab der nächsten Fälligkeit",
    ),
    tables.number(
        "opening_balance", "Anfangssaldo", "Saldo", "Eröffnungssaldo", "Saldovortrag",
        places=2, minimum=-(10**8), maximum=10**8, units=_EUROS,
        hint="Positiv, wenn der Kunde etwas schuldet; ein Guthaben mit Minus",
    ),
    tables.text("iban", "IBAN", max_length=50, hint="Mit Mandatsreferenz und Mandatsdatum"),
    tables.text("bic", "BIC", max_length=15),
    tables.text("holder", "Kontoinhaber", hint="Ohne Angabe der Kunde"),
    tables.identifier("mandate", "Mandatsreferenz", "Mandat", "Mandatsnummer", "Mandats-ID"),
    tables.day(
        "mandate_signed_on", "Mandatsdatum", "Mandat vom", "Datum des Mandats", "Mandat erteilt am",
    ),
)
COLUMNS = (
    tables.identifier(
        "contract", "Vertragsnummer", "Vertrag", "Vertragskonto", required=True, example="V-1001"
    ),
    *_CUSTOMER, *_SUPPLY_POINT, *_CONTRACT, *_TAKEOVER, *_PAYMENT, *meter_columns(required=False),
)
# fmt: on


_PRICE_UNIT = re.compile(PATTERN)
BASE_PRICE = "base_price:"
"""With a component's code, the key of the column for the contract's own base price."""


def base_price_column(code: str, units: Collection[str]) -> tables.Column:
    """`units` are those in which the tariffs print that price. A cell may repeat the only one."""
    currencies = {unit.split("/")[0] for unit in units}
    spelt = [unit for one in units for unit in (one, one.replace("Jahr", "a"))]
    spelt += [unit.replace("€", "EUR") for unit in spelt]
    column = tables.number(
        f"{BASE_PRICE}{code}", f"Basispreis {code}", f"{code} Basispreis",
        *(f"Basispreis {code} {unit}" for unit in spelt if len(units) == 1),
        places=6, minimum=0, maximum=10**8, units=sorted(currencies),
        hint="In der Einheit des Preises",
    )  # fmt: skip

    def parse(cell: tables.Cell, style: str) -> Any:
        if isinstance(cell, str) and (found := _PRICE_UNIT.search(cell)):
            if any(ratio(found[0], unit) != 1 for unit in units):
                expected = german.listed(sorted(units), "oder")
                raise tables.BadValue(f"Der Preis gilt in {expected}, nicht in {found[0]}.")
            cell = cell.replace(found[0], "").strip()
        return column.parse(cell, style)

    return replace(column, parse=parse)
