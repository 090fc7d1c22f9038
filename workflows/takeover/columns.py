"""The columns of a contract sheet."""

import re
from collections.abc import Collection
from dataclasses import replace
from decimal import Decimal
from typing import Any

from contracts.wording.notice import means_open_ended
from core import german, tables
from core.parties import COUNTRIES
from core.tables import Doubt
from core.tables.cells import folded, shown
from core.tables.remarks import is_worded, says_there_is_none
from customers.models import Customer
from meters.table_imports import across
from meters.table_imports.columns import (
    SUPPLY_POINT_SYNONYMS,
    SUPPLY_POINT_WORDS,
    UNIT_SPELLINGS,
    meter_columns,
)
from meters.table_imports.reading_columns import READ_ON_WORDS
from tariffs.engine.price_units import PATTERN, ratio
from workflows.takeover import vocabulary as words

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
_ENERGY = ("kWh", "MWh", "GJ")
_OWN = words.OF_THE_CUSTOMER
_SUPPLY_STREETS = ("supply_street", "supply_house_number")

ALL_PAID = "alle"
"""In place of an amount: every instalment that fell due has been paid."""


def _anything(text: str) -> bool:
    """A figure that is only there to compare with never keeps a row out."""
    return True


def _or_open_ended(column: tables.Column) -> tables.Column:
    """As the end of a term, "offen" and 31.12.9999 say that the contract has none."""

    def parse(cell: tables.Cell, style: str) -> Any:
        value = column.parse(cell, style)
        is_said = folded(shown(cell)).strip("0") and not shown(cell).startswith("00.")
        return "unbefristet" if value is None and is_said else value

    return replace(column, parse=parse)


def _or_all(column: tables.Column) -> tables.Column:
    def parse(cell: tables.Cell, style: str) -> Any:
        is_all = isinstance(cell, str) and folded(cell) in (ALL_PAID, "alles", "vollstaendig", "ja")
        if isinstance(cell, str) and folded(cell) in ("nein", "keine", "nichts"):
            return Decimal(0)
        return ALL_PAID if is_all else column.parse(cell, style)

    return replace(column, parse=parse)


# fmt: off
_CUSTOMER = (
    tables.identifier(
        "customer", "Kundennummer", "Kd.-Nr.", "Debitor", "Debitorennummer", "Mitgliedsnummer",
        also=words.CUSTOMER_NUMBER, example="K-1001",
        hint="Fehlt die Spalte, gilt die Vertragsnummer",
    ),
    tables.text(
        "name", "Name", "Kunde", "Kundenname", "Nachname", "Vertragspartner", also=words.NAME,
        last_resort=words.NAME_AT_LAST, required=True, unless=("firm",), example="Erika Mustermann",
    ),
    tables.text(
        "first_name", "Vorname", also=("Vornamen", "Rufname"), fillers=_OWN, max_length=100,
        hint="Falls er nicht beim Namen steht",
    ),
    tables.text("name_2", "Name 2", in_template=False, hint="Nach einer Anrede der Vorname"),
    tables.text("salutation", "Anrede", example="Frau"),
    tables.text(
        "firm", "Firma", also=("Firmenname", "Unternehmen", "Organisation", "Institution"),
        hint="Neben „Name“ ist die Firma der Kunde, und der Name ihr Ansprechpartner",
    ),
    tables.text(
        "contact", "Ansprechpartner", also=("Ansprechperson", "Kontaktperson", "Vertreten durch"),
        in_template=False,
    ),
    tables.choice(
        "kind", "Kundenart", "Kundentyp", "Kundengruppe", choices=_KINDS,
        names=[spellings[0] for spellings in _KINDS.values()], example="Privat",
        hint="Privat, Gewerbe oder Öffentliche Hand; ohne Angabe Privat",
    ),
    tables.text(
        "street", "Straße", "Str.", "Straße und Hausnummer", "Straße, Nr.", "Straße/Hausnr.",
        "Anschrift", "Adresse", also=words.STREET, fillers=_OWN, max_length=260, required=True,
        unless=("supply_street", "house"), example="Lindenweg 4", hint="Auch die ganze Anschrift",
    ),
    tables.identifier(
        "house_number", "Hausnummer", also=words.HOUSE_NUMBER, fillers=_OWN, max_length=20,
        after={"street": ("Nr.",)}, hint="Falls sie nicht bei der Straße steht",
    ),
    tables.identifier(
        "postcode", "PLZ", "Postleitzahl", fillers=_OWN, max_length=120, set_by_importer=True,
        example="01234", hint="Eine in Excel verlorene führende Null wird ergänzt",
    ),
    tables.text(
        "city", "Ort", "Stadt", "Wohnort", last_resort=("Gemeinde", "Ortschaft"), fillers=_OWN,
        max_length=100, set_by_importer=True, example="Musterstadt",
    ),
    tables.text(
        "place", "PLZ Ort", also=words.PLACE, fillers=_OWN, max_length=100, set_by_importer=True,
        in_template=False, hint="Beides in einer Zelle",
    ),
    tables.choice(
        "country", "Land", choices=_COUNTRIES, names=list(COUNTRIES.values()),
        hint="Ohne Angabe Deutschland",
    ),
    tables.text(
        "email", "E-Mail", "E-Mail-Adresse", "Mail", also=("Mailadresse",), fillers=_OWN,
        max_length=254, example="erika@example.org"
    ),
    tables.text(
        "phone", "Telefon", "Tel.", "Telefonnummer",
        also=("Tel.-Nr.", "Rufnummer"), max_length=40,
    ),
    tables.text("vat_id", "USt-IdNr.", "USt-ID", "Umsatzsteuer-ID", max_length=20),
    tables.text("leitweg_id", "Leitweg-ID", max_length=46),
)
_SUPPLY_POINT = (
    tables.identifier(
        "supply_point", "Abnahmestelle", *SUPPLY_POINT_SYNONYMS, also=SUPPLY_POINT_WORDS,
        example="A-1001", hint="Fehlt die Spalte, gilt die Vertragsnummer",
    ),
    tables.text(
        "supply_street", "Lieferstraße", "Straße Abnahmestelle", "Straße der Abnahmestelle",
        "Abnahmestelle Straße", "Lieferadresse", "Lieferanschrift", "Lieferadresse Straße",
        "Lieferanschrift Straße", "Lieferstelle Straße", "Objektstraße", max_length=260,
        also=words.SUPPLY_STREET, hint="Auch die ganze Anschrift; ohne Angabe die des Kunden",
    ),
    tables.identifier(
        "supply_house_number", "Liefer-Hausnummer", also=words.SUPPLY_HOUSE_NUMBER, max_length=20,
        after={"supply_street": ("Nr.", "Hausnummer")}, in_template=False,
    ),
    tables.identifier(
        "supply_postcode", "Liefer-PLZ", "PLZ Abnahmestelle", "PLZ der Abnahmestelle",
        "Abnahmestelle PLZ", "Lieferadresse PLZ", "Lieferanschrift PLZ", "Lieferstelle PLZ",
        "Objekt-PLZ", also=words.SUPPLY_POSTCODE, after=dict.fromkeys(_SUPPLY_STREETS, ("PLZ",)),
        max_length=120, set_by_importer=True,
    ),
    tables.text(
        "supply_city", "Lieferort", "Ort Abnahmestelle", "Ort der Abnahmestelle",
        "Abnahmestelle Ort", "Lieferadresse Ort", "Lieferanschrift Ort", "Lieferstelle Ort",
        "Objektort", also=words.SUPPLY_CITY, after={"supply_postcode": ("Ort",)}, max_length=100,
        set_by_importer=True,
    ),
    tables.text(
        "supply_place", "Liefer-PLZ Ort", also=words.SUPPLY_PLACE, max_length=100,
        after=dict.fromkeys(_SUPPLY_STREETS, ("PLZ Ort",)), in_template=False,
    ),
    tables.text(
        "house", "Objekt", last_resort=words.HOUSE, in_template=False,
        hint="Gilt als Lieferstraße, wenn dort eine Straße mit Hausnummer steht",
    ),
    tables.text(
        "building_type", "Gebäudeart", "Gebäudetyp", "Objektart", "Haustyp", max_length=60,
        example="Einfamilienhaus",
    ),
    tables.number(
        "dwellings", "Wohneinheiten", "WE", "Wohnungen", places=0, minimum=0, maximum=100_000,
        also=("Anzahl Wohneinheiten", "Anzahl WE", "Anzahl Wohnungen"), units=["WE"],
        remarks=says_there_is_none,
    ),
    tables.number(
        "heated_area", "Beheizte Fläche m²", "Fläche", "Wohnfläche", places=2, minimum=0,
        also=("Heizfläche", "Beheizte Wohnfläche", "m²", "qm"), units=["m²"],
        remarks=says_there_is_none,
    ),
)
_CONTRACT = (
    tables.text(
        "tariff", "Tarif", "Tarifkürzel", "Tarifname", "Preisblatt", also=words.TARIFF,
        hint="Kürzel oder Name; bringt Netz und Vertragsvorlage mit. Ohne Angabe der einzige",
    ),
    tables.day(
        "supply_start", "Lieferbeginn", "Beginn", "Versorgungsbeginn", "Lieferung ab", "Einzug",
        "Vertragsbeginn", also=words.SUPPLY_START, last_resort=words.SUPPLY_START_AT_LAST,
        fillers=frozenset({"datum", "tag", "erster", "erste"}), required=True, example="01.01.2025",
    ),
    tables.day(
        "supply_end", "Lieferende", "Versorgungsende", "Lieferung bis", "Auszug",
        also=words.SUPPLY_END, words=means_open_ended,
        doubt=Doubt(("Ende", "Vertragsende", "Vertrag bis", "Enddatum"), ("first_term_end",)),
        open_end=True, hint="Der letzte belieferte Tag; leer, solange der Vertrag läuft",
    ),
    tables.number(
        "capacity_kw", "Leistung kW", "Anschlussleistung", "Anschlusswert", "Vertragsleistung",
        "Wärmeleistung", also=words.CAPACITY, remarks=says_there_is_none,
        fillers=frozenset({"max", "maximale"}), places=3, minimum=0, units=["kW"], example="12",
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
    _or_open_ended(tables.day(
        "first_term_end", "Ende der Erstlaufzeit", "Ende Erstlaufzeit", "Erstlaufzeit bis",
        "Erstlaufzeitende", "Laufzeitende", "Laufzeit bis", open_end=True, words=means_open_ended,
        also=("Vertragslaufzeit bis", "Mindestlaufzeit bis", "Ende Vertragslaufzeit"),
        hint="Ein Tag oder „unbefristet“; ohne Angabe zehn Jahre ab Lieferbeginn",
    )),
    tables.text(
        "term", "Laufzeit", also=("Vertragslaufzeit", "Erstlaufzeit", "Vertragsdauer"),
        fillers=frozenset({"jahre", "jahren"}), in_template=False,
        hint="„10 Jahre“ oder „unbefristet“",
    ),
    tables.text("notice", "Kündigungsfrist", example="9 Monate",
    hint="Auch „3 Monate zum Monatsende“"),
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
        "billed_until", "Abgerechnet bis", "Letzte Abrechnung bis", also=words.BILLED_UNTIL,
        set_by_importer=True,
        hint="Ohne Angabe wird ab Lieferbeginn abgerechnet",
    ),
    _or_all(tables.number(
        "instalments_paid", "Gezahlte Abschläge", "Bezahlte Abschläge", "Abschläge gezahlt",
        "Geleistete Abschläge", also=words.PAID, fillers=frozenset({"brutto", "bereits", "bisher",
        "summe"}),
        doubt=Doubt(words.PAID_OR_MONTHLY, ("instalment",)), yearly=True,
        remarks=says_there_is_none,
        places=2, minimum=0, units=_EUROS,
        hint="Brutto, für die Zeit seit der letzten Abrechnung; oder „alle“",
    )),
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
        maximum=2_000_000_000, units=_ENERGY, remarks=says_there_is_none,
    ),
    tables.number(
        "takeover_value", "Stand bei Übernahme", "Übernahmestand", "Abgerechneter Stand",
        minimum=0, units=tuple(UNIT_SPELLINGS), remarks=is_worded,
        also=("Zählerstand bei Übernahme", "Stand Übernahme", "Stand letzte Abrechnung",
              "Zählerstand letzte Abrechnung", "Abrechnungsstand"),
        hint="Der Zählerstand am Tag „Abgerechnet bis“; ersetzt Einbau und Einbaustand",
    ),
    across.COLUMN,
    tables.number(
        "last_value", "Letzter Zählerstand", also=("Zählerstand", "Letzter Stand", "Ablesewert"),
        minimum=0, units=tuple(UNIT_SPELLINGS), remarks=is_worded, in_template=False,
        hint="Der Stand am Ablesedatum",
    ),
    tables.day(
        "read_on", "Ablesedatum", also=("Abgelesen am", "Ablesetag", *READ_ON_WORDS), stamped=True,
        in_template=False, hint="Gilt auch für „Zählerstand neu“",
    ),
    tables.number(
        "compare_gross", "Vergleichsbetrag", also=words.COMPARE_GROSS, places=2, units=_EUROS,
        fillers=frozenset({"brutto", "gesamt", "altsystem", "excel"}), minimum=-(10**8),
        maximum=10**8,
        doubt=Doubt(("Betrag", "Gesamtbetrag"), ("instalment", "opening_balance")), yearly=True,
        remarks=_anything,
        hint="Was das bisherige System brutto für das erste Abrechnungsjahr berechnet hat",
    ),
    tables.number(
        "use", "Verbrauch", also=words.USE, units=(*_ENERGY, "m³"),
        yearly=True, remarks=_anything,
        in_template=False,
        hint="Erklärt Unterschiede zum Vergleichsbetrag; abgerechnet wird er nicht",
    ),
)
_PAYMENT = (
    tables.number(
        "instalment", "Abschlag", "Abschlagsbetrag", "Monatlicher Abschlag", "Monatsabschlag",
        places=2, minimum=0, maximum=10**8, units=_EUROS, example="120,00",
        also=words.INSTALMENT, fillers=words.MONTHLY, yearly=True, remarks=says_there_is_none,
        hint="Brutto; gilt ab der nächsten Fälligkeit",
    ),
    tables.number(
        "quarterly_instalment", "Quartalsabschlag", places=2, minimum=0, maximum=10**8,
        units=_EUROS, also=words.QUARTERLY, fillers=frozenset({"pro", "je", "brutto"}),
        remarks=says_there_is_none, in_template=False, hint="Ein Abschlag, viermal im Jahr",
    ),
    tables.number(
        "instalments_per_year", "Anzahl der Abschläge", places=0, minimum=0, maximum=12,
        also=("Anzahl Abschläge", "Anzahl Abschläge pro Jahr", "Anzahl Raten"), in_template=False,
        hint="Im Jahr; ohne Angabe wie in der Vertragsvorlage",
    ),
    tables.number(
        "next_instalment", "Neuer Abschlag", places=2, minimum=0, maximum=10**8, units=_EUROS,
        also=("Abschlag neu", "Künftiger Abschlag", "Neue Vorauszahlung", "Vorauszahlung neu"),
        fillers=words.MONTHLY, remarks=_anything, in_template=False,
        hint="Gilt statt „Abschlag“ ab der nächsten Fälligkeit",
    ),
    tables.number(
        "opening_balance", "Anfangssaldo", "Saldo", "Eröffnungssaldo", "Saldovortrag",
        places=2, minimum=-(10**8), maximum=10**8, units=_EUROS, remarks=says_there_is_none,
        hint="Positiv, wenn der Kunde etwas schuldet; ein Guthaben mit Minus",
    ),
    tables.text(
        "iban", "IBAN", also=("IBAN-Nr.", "Bankverbindung IBAN"), fillers=_OWN, max_length=50,
        hint="Mit Mandatsreferenz und Mandatsdatum",
    ),
    tables.text("bic", "BIC", max_length=15),
    tables.text("holder", "Kontoinhaber", hint="Ohne Angabe der Kunde"),
    tables.identifier(
        "mandate", "Mandatsreferenz", "Mandat", "Mandatsnummer", "Mandats-ID",
        also=("Mandatsref.", "Mandatsreferenznummer", "SEPA-Mandatsreferenz"),
    ),
    tables.day(
        "mandate_signed_on", "Mandatsdatum", "Mandat vom", "Datum des Mandats", "Mandat erteilt am",
        also=("Datum Mandat", "Mandat seit", "Mandat unterschrieben am"),
        fillers=frozenset({"sepa"}),
        set_by_importer=True,
    ),
)
COLUMNS = (
    tables.identifier(
        "contract", "Vertragsnummer", "Vertrag", "Vertragskonto", also=words.CONTRACT_NUMBER,
        last_resort=words.ROW_NUMBER, example="V-1001", hint="Fehlt die Spalte, wird nummeriert",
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
