"""DATEV's Buchungsstapel file: header version 700, category 21, format version 13."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from core.periods import Period

MOST_BOOKINGS = 99_999
"""DATEV reads no more from one file."""

SWITCH_OFF_AUTOMATIC = "40"
"""The BU key that books to an automatic account without extracting VAT."""
VAT_KEYS = {Decimal(7): "2", Decimal(19): "3"}
"""The BU keys that extract VAT at an account that is not automatic."""

# The columns in order. A leading $ marks a text column, which is quoted even when it is empty.
_LAYOUT = (
    "Umsatz (ohne Soll/Haben-Kz);$Soll/Haben-Kennzeichen;$WKZ Umsatz;Kurs;Basis-Umsatz;"
    "$WKZ Basis-Umsatz;Konto;Gegenkonto (ohne BU-Schlüssel);$BU-Schlüssel;Belegdatum;"
    "$Belegfeld 1;$Belegfeld 2;Skonto;$Buchungstext;Postensperre;$Diverse Adressnummer;"
    "Geschäftspartnerbank;Sachverhalt;Zinssperre;$Beleglink;"
    + "".join(f"$Beleginfo - Art {n};$Beleginfo - Inhalt {n};" for n in range(1, 9))
    + "$KOST1 - Kostenstelle;$KOST2 - Kostenstelle;Kost-Menge;$EU-Land u. UStID (Bestimmung);"
    "EU-Steuersatz (Bestimmung);$Abw. Versteuerungsart;Sachverhalt L+L;Funktionsergänzung L+L;"
    "BU 49 Hauptfunktionstyp;BU 49 Hauptfunktionsnummer;BU 49 Funktionsergänzung;"
    + "".join(f"$Zusatzinformation - Art {n};$Zusatzinformation- Inhalt {n};" for n in range(1, 21))
    + "Stück;Gewicht;Zahlweise;$Forderungsart;Veranlagungsjahr;Zugeordnete Fälligkeit;Skontotyp;"
    "$Auftragsnummer;$Buchungstyp;USt-Schlüssel (Anzahlungen);$EU-Land (Anzahlungen);"
    "Sachverhalt L+L (Anzahlungen);EU-Steuersatz (Anzahlungen);Erlöskonto (Anzahlungen);"
    "$Herkunft-Kz;$Buchungs GUID;KOST-Datum;$SEPA-Mandatsreferenz;Skontosperre;"
    "$Gesellschaftername;Beteiligtennummer;$Identifikationsnummer;$Zeichnernummer;"
    "Postensperre bis;$Bezeichnung SoBil-Sachverhalt;Kennzeichen SoBil-Buchung;Festschreibung;"
    "Leistungsdatum;Datum Zuord. Steuerperiode;Fälligkeit;$Generalumkehr (GU);Steuersatz;$Land;"
    "$Abrechnungsreferenz;BVV-Position;$EU-Land u. UStID (Ursprung);EU-Steuersatz (Ursprung);"
    "Abw. Skontokonto"
).split(";")
_COLUMNS = [name.removeprefix("$") for name in _LAYOUT]
_POSITIONS = {name: position for position, name in enumerate(_COLUMNS)}
_EMPTY_ROW = ['""' if name.startswith("$") else "" for name in _LAYOUT]


@dataclass(frozen=True, slots=True)
class Header:
    consultant: int
    client: int
    fiscal_year_start: date
    account_length: int
    chart: str
    """03 or 04"""
    period: Period
    created: datetime


@dataclass(frozen=True, slots=True)
class Booking:
    amount: Decimal
    """Positive: debit `account` and credit `contra_account`. Negative: the other way round."""
    account: int
    contra_account: int
    day: date
    voucher: str
    text: str
    tax_key: str = ""
    cost_centre: str = ""
    service_day: date | None = None
    """Of a supply. It decides the period of its VAT too."""


def write(header: Header, bookings: Iterable[Booking]) -> bytes:
    lines = [_header_row(header), _COLUMNS, *map(_booking_row, bookings)]
    return "".join(";".join(line) + "\r\n" for line in lines).encode("cp1252")


def _header_row(header: Header) -> list[str]:
    created, period = header.created, header.period
    return [
        *('"EXTF"', "700", "21", '"Buchungsstapel"', "13"),
        f"{created:%Y%m%d%H%M%S}{created.microsecond // 1000:03}",
        *("", '"RE"', '"heatcrm"', '""'),
        *(str(header.consultant), str(header.client)),
        *(f"{header.fiscal_year_start:%Y%m%d}", str(header.account_length)),
        *(f"{period.first:%Y%m%d}", f"{period.last:%Y%m%d}"),
        *('"Fernwaerme"', '""'),
        *("1", "0", "0", '"EUR"'),  # financial accounting, any purpose, not yet locked
        *("", '""', "", "", f'"{header.chart}"', "", "", '""', '""'),
    ]


def _booking_row(booking: Booking) -> list[str]:
    row = _EMPTY_ROW.copy()
    served = f"{booking.service_day:%d%m%Y}" if booking.service_day else ""
    for column, value in (
        ("Umsatz (ohne Soll/Haben-Kz)", f"{abs(booking.amount):.2f}".replace(".", ",")),
        ("Soll/Haben-Kennzeichen", '"S"' if booking.amount > 0 else '"H"'),
        ("WKZ Umsatz", '"EUR"'),
        ("Konto", str(booking.account)),
        ("Gegenkonto (ohne BU-Schlüssel)", str(booking.contra_account)),
        ("BU-Schlüssel", f'"{booking.tax_key}"'),
        ("Belegdatum", f"{booking.day:%d%m}"),
        ("Belegfeld 1", _text(re.sub(r"[^A-Za-z0-9$&%*+/-]", "-", booking.voucher), 36)),
        ("Buchungstext", _text(booking.text, 60)),
        ("KOST1 - Kostenstelle", _text(re.sub(r"[^A-Za-z0-9]", "", booking.cost_centre), 36)),
        ("Festschreibung", "0"),
        ("Leistungsdatum", served),
        ("Datum Zuord. Steuerperiode", served),
    ):
        row[_POSITIONS[column]] = value
    return row


def _text(value: str, length: int) -> str:
    """One line of Windows-1252 that no spreadsheet takes for a formula."""
    if not (value.isascii() and value.isprintable()):
        value = "".join(map(_printable, unicodedata.normalize("NFC", value)))
    return '"{}"'.format(value.lstrip("=+-@, ")[:length].replace('"', '""'))


def _printable(character: str) -> str:
    if not character.isprintable():
        return " "
    for candidate in (character, unicodedata.normalize("NFKD", character)[0]):
        if candidate.encode("cp1252", "ignore"):
            return candidate
    return "?"
