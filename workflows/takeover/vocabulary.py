"""The trade's words for the columns of a contract sheet, beyond their documented names.

A heading also matches with its words in another order, a unit, a year, or one of the fillers.
"""

from core.tables.wording import compounds

# fmt: off
_PARTIES = (
    "Kunde", "Kunden", "Wärmekunde", "Wärmekunden", "Anschlussnehmer", "Anschlußnehmer",
    "Anschlussinhaber", "Anschlussnutzer", "Anschließer", "Abnehmer", "Wärmeabnehmer",
    "Wärmebezieher", "Bezieher", "Vertragspartner", "Vertragsnehmer", "Vertragsinhaber",
    "Geschäftspartner", "Rechnungsempfänger", "Mitglied", "Mitglieder", "Genosse", "Genossen",
    "Teilnehmer", "Debitor", "Debitoren",
)
_OWNERS = (
    "Eigentümer", "Hauseigentümer", "Gebäudeeigentümer", "Grundstückseigentümer", "Besitzer",
    "Hausbesitzer", "Inhaber", "Nutzer", "Verbraucher", "Empfänger", "Haushalt", "Familie",
)
_NUMBERED = ("Geschäftspartner", "Debitor", "Debitoren")
_FULL_NAMES = (
    "Name, Vorname", "Nachname, Vorname", "Vor- und Nachname", "Vor- und Zuname", "Familienname",
    "Zuname", "Name / Firma", "Name 1", "Familienname, Vorname", "Nachname / Firma",
)
NAME = (
    *(party for party in _PARTIES if party not in _NUMBERED), *_FULL_NAMES,
    *compounds(_PARTIES, ("Name", "Nachname", "Name, Vorname")), "Kunde / Firma",
    "Anschlussnehmerin", "Anschlussnehmer/in", "Kunde/Kundin", "Kund*in", "Kund*innen",
)
NAME_AT_LAST = (*_OWNERS, *compounds(_OWNERS, ("Name",)), "Eigentümer/in", "Eigentümer/Mieter")
OF_THE_CUSTOMER = frozenset((
    "kunde", "kunden", "anschlussnehmer", "anschlussnehmers", "eigentuemer", "eigentuemers",
    "mitglied", "mitglieds", "abnehmer", "abnehmers", "rechnungsanschrift", "rechnungsadresse",
    "rechnung", "postanschrift", "wohnanschrift", "anschrift", "adresse", "kontakt", "privat",
))
CUSTOMER_NUMBER = (
    *compounds((*_PARTIES, "Mitgl.", "Mitglieds", "Kd.", "Knd.", "K", "GP", "Deb.", "Partner"),
               ("Nr", "ID")),
    "Geschäftspartner", "Debitorenkonto", "Kundenkonto",
)
CONTRACT_NUMBER = (
    *compounds(("Vertrag", "Vertr.", "V", "Wärmeliefervertrag", "Liefervertrag", "Vertragskonto",
                "Wärmevertrag", "Versorgungsvertrag", "WLV"), ("Nr", "ID")),
)
ROW_NUMBER = ("Nr.", "lfd. Nr.", "Laufende Nummer")

_STREETS = ("Straße", "Str.", "Adresse", "Anschrift")
_STREETS_WITH_NUMBER = tuple(
    f"{street} {number}" for street in ("Straße", "Str.")
    for number in ("Nr", "Hausnr", "Hnr", "Hs-Nr")
)
_HOUSE_NUMBERS = ("Hausnr", "Hnr", "Hs.-Nr")
_PLACES = ("PLZ Ort", "PLZ Wohnort", "Postleitzahl Ort", "PLZ Stadt", "Postleitzahl Wohnort")
STREET = (
    *_STREETS_WITH_NUMBER, "Straßenname", "Wohnadresse", "Wohnanschrift", "Postanschrift",
    "Postadresse", "Rechnungsadresse", "Rechnungsanschrift", "Kundenadresse", "Kundenanschrift",
    "Straße, PLZ, Ort", "Straße Haus Nr.",
)
HOUSE_NUMBER = _HOUSE_NUMBERS
PLACE = _PLACES[1:]

_HOUSES = (
    "Liefer", "Lieferung", "Lieferadresse", "Lieferanschrift", "Lieferstelle", "Lieferort",
    "Abnahme", "Abnahmestelle", "Abnahmestellen", "Verbrauchsstelle", "Verbrauchsstellen", "VS",
    "AS", "Objekt", "Objektadresse", "Objektanschrift", "Anschluss", "Anschlussobjekt",
    "Anschlussstelle", "Anschlussadresse", "Anwesen", "Gebäude", "Liegenschaft", "Standort",
    "Entnahmestelle", "Versorgung", "Einbauort",
)
SUPPLY_STREET = (*compounds(_HOUSES, (*_STREETS, *_STREETS_WITH_NUMBER)), "Hausanschrift Objekt")
SUPPLY_HOUSE_NUMBER = compounds(_HOUSES, _HOUSE_NUMBERS)
SUPPLY_POSTCODE = compounds(_HOUSES, ("PLZ", "Postleitzahl"))
SUPPLY_CITY = compounds(_HOUSES, ("Ort",))
SUPPLY_PLACE = compounds(_HOUSES, _PLACES[:1])
HOUSE = (
    "Haus", "Anwesen", "Gebäude", "Liegenschaft", "Anschlussobjekt", "Standort", "Anschlussstelle",
    "Entnahmestelle", "Versorgtes Objekt", "Versorgtes Gebäude", "Hausanschluss",
)

_SUPPLIES = (
    "Liefer", "Lieferung", "Belieferung", "Wärmelieferung", "Wärmeliefer", "Versorgung",
    "Wärmeversorgung", "Bezug", "Wärmebezug", "Abnahme", "Wärmeabnahme", "Wärme", "Nutzung",
)
SUPPLY_START = (
    *compounds((*_SUPPLIES, "Anschluss", "Vertrag"), ("Beginn", "Start", "ab", "seit", "von")),
    *compounds(("Versorgt", "Beliefert", "Angeschlossen", "Kunde", "Abnehmer", "In Betrieb",
                "Betrieb", "Am Netz", "Netz", "Einzug"), ("seit", "ab", "am")),
    "Anschlussdatum", "Anschluss am", "Anschlusstag", "Einzugsdatum", "Erstbezug",
    "Erstlieferung", "Erste Lieferung", "Erste Wärmelieferung", "Erster Wärmebezug",
)
SUPPLY_START_AT_LAST = (
    "Inbetriebnahme", "Inbetriebnahmedatum", "Inbetriebnahme am", "Datum Inbetriebnahme", "IBN",
    "IBN-Datum", "Inbetriebsetzung", "Seit", "Start", "Startdatum", "Angeschlossen",
)
SUPPLY_END = (
    *compounds(_SUPPLIES, ("Ende", "bis")), "Versorgt bis", "Beliefert bis", "Auszugsdatum",
    "Auszug am", "Ausgezogen am", "Stillgelegt am",
)
CAPACITY = (
    *compounds(("Anschluss", "Anschl.", "Vertrag", "Heiz", "Nenn", "Wärme", "Bestell", "Station",
                "Wärmeanschluss", "Verrechnung", "Abrechnung"), ("Leistung",)),
    "Anschl.-Wert", "Wärmeanschlusswert", "kW", "Anschluss kW", "Installierte Leistung",
    "Bereitgestellte Leistung", "Vorgehaltene Leistung", "Gebuchte Leistung",
)
TARIFF = (
    "Tariftyp", "Tarifart", "Tarifgruppe", "Tarifmodell", "Tarifbezeichnung", "Preismodell",
    "Preisgruppe", "Wärmetarif",
)
BILLED_UNTIL = (
    "Abgerechnet zum", "Abgerechnet am Stichtag", "Zuletzt abgerechnet bis", "Berechnet bis",
    "Fakturiert bis", "Letzter Abrechnungsstichtag", "Ende letzte Abrechnung",
)
_ADVANCES = ("Abschläge", "Abschlagszahlungen", "Vorauszahlungen", "Teilzahlungen",
    "Akontozahlungen")
INSTALMENT = (
    "Abschlagszahlung", "Vorauszahlung", "Monatsrate", "Rate", "Monatsbetrag", "Teilbetrag",
    "Akonto", "Akontozahlung", "Abschlagshöhe", "Abschlagsrate", "Monatszahlung", "Abschl.",
    "Monatsvorauszahlung", *(f"{words} {monthly}" for words in _ADVANCES
                             for monthly in ("mtl.", "monatlich", "monatliche", "pro Monat")),
)
MONTHLY = frozenset((
    "mtl", "monatl", "monatlich", "monatliche", "monatlicher", "monat", "mon", "mt", "pro", "je",
    "brutto", "hoehe", "betrag", "bisher", "bisheriger", "bisherige", "alt", "alter", "inkl",
    "mwst", "ust",
))
QUARTERLY = compounds(
    ("Abschlag", "Vorauszahlung"), ("Quartal", "vierteljährlich", "vierteljährlicher",
    "Vierteljahr")
)
PAID = (
    *compounds((*_ADVANCES, "Abschlag"), ("gezahlt", "bezahlt", "geleistet", "erhalten", "gezahlte",
               "bezahlte", "geleistete", "erhaltene", "Summe", "gesamt", "Ist")),
    "Abschlagssumme",
)
PAID_OR_MONTHLY = (*_ADVANCES, "Jahresabschlag", "Abschlag Jahr", "Abschlag pro Jahr",
    "Abschlag jährlich")
COMPARE_GROSS = (
    "Brutto", "Bruttobetrag", "Betrag brutto", "Rechnungsbetrag", "Rechnungssumme", "Bruttosumme",
    "Summe brutto", "Gesamt brutto", "Bruttokosten", "Kosten brutto", "Jahreskosten brutto",
    "Gesamtkosten brutto", "Wärmekosten brutto", "Rechnung brutto", "Jahresbetrag brutto",
    "Endbetrag brutto", "Gesamtbetrag brutto", "Gesamtsumme brutto", "Gesamtpreis brutto",
    "Betrag inkl. MwSt", "Summe inkl. MwSt", "Gesamt inkl. MwSt", "Betrag inkl. USt",
)
USE = (
    "Jahresverbrauch", "Wärmeverbrauch", "Wärmemenge", "Verbrauchsmenge", "Liefermenge",
    "Abnahmemenge", "Gesamtverbrauch", "Wärmeabnahme",
)
# fmt: on
