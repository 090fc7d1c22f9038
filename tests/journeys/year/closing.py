"""Readings, bills, a correction and the books."""

import csv
import re
from collections import Counter
from decimal import Decimal

from playwright.sync_api import expect

from tests.journeys.year import village
from tests.journeys.year.running import open_contract
from tests.journeys.year.village import EXCHANGED, HOUSES, MISREAD, german

MISREAD_BY = 1_000


def readings(clerk):
    registers = {house.meter: german(house.opening + house.kwh) for house in HOUSES}
    registers[MISREAD.meter] = german(MISREAD.opening + MISREAD.kwh + MISREAD_BY)
    del registers[EXCHANGED.meter]
    in_mwh = Decimal(12 + EXCHANGED.kwh - village.KWH_ON_OLD_METER) / 1000
    registers[village.NEW_METER] = german(in_mwh)
    registers[village.NEW_HOUSE_METER] = village.KWH_OF_NEW_HOUSE
    # Excel has dropped the meter numbers' zeros.
    rows = [(int(meter), "31.12.25", value) for meter, value in registers.items()]
    clerk.opens("Daten und Post", "Importe")
    clerk.follows("Zählerstände importieren")
    clerk.imports("ablesung.csv", village.table(("Zähler", "Datum", "Stand"), *rows))
    clerk.sees("Importiert: 41 neu")


def bill_the_year(clerk):
    clerk.opens("Arbeitsliste")
    clerk.follows("Die Abrechnung 2025 steht an")
    clerk.submits("Abrechnung starten")
    clerk.follows("Entwürfe ausstellen")
    clerk.sees("Es fehlen noch Pflichtangaben")  # the village has no degree days
    clerk.submits("Jetzt ausstellen")
    clerk.sees("41 Rechnungen ausgestellt")


def _exported(clerk):
    lines = clerk.downloads("CSV").decode("utf-8-sig").splitlines()
    return list(csv.DictReader(lines, delimiter=";"))


def _euros(text):
    return Decimal(text.replace(".", "").replace(",", "."))


def invoices(clerk):
    clerk.opens("Abrechnung", "Rechnungen")
    return [
        (row["Vertrag"], row["Art"], row["Status"], _euros(row["Brutto"]), _euros(row["Zu zahlen"]))
        for row in _exported(clerk)
    ]


def balances(clerk):
    clerk.opens("Zahlungen", "Offene Posten")
    sums = Counter()
    for row in _exported(clerk):
        sums[row["Vertrag"]] += _euros(row["Offen"])
    return dict(sums)


def correct_a_bill(clerk):
    """Returns the new invoice's PDF."""
    open_contract(clerk, MISREAD.contract)
    clerk.follows("31.12.2025", "Korrigieren")
    right = {"Stand": str(MISREAD.opening + MISREAD.kwh), "Grund": "Foto des Kunden"}
    clerk.submits("Speichern", right)
    clerk.follows(re.compile("RE-2026-"), "Stornieren")
    clerk.submits("Stornieren", {"Grund": "Der Zähler wurde falsch abgelesen."})
    clerk.follows("Neu abrechnen")
    clerk.submits("Entwurf berechnen")
    clerk.follows("Ausstellen")
    clerk.submits("Jetzt ausstellen")
    return clerk.downloads("PDF")


def note_refund_account(clerk):
    clerk.opens("Arbeitsliste")
    clerk.follows(re.compile("Guthaben erstatten"))
    clerk.follows("Konto erfassen", within=village.SOLD.contract)
    clerk.sees("das Konto der Überweisung vom 14.08.2025")
    clerk.submits("Speichern")
    expect(clerk.main.locator("tr", has_text=village.SOLD.contract)).to_contain_text("Ja")


def export_to_datev(clerk):
    """Returns the file for 2025. January's bills belong in it, which leaves nothing for 2026."""
    clerk.opens("Zahlungen", "DATEV")
    clerk.follows("DATEV einrichten")
    clerk.submits("Speichern", {"Beraternummer": "29098", "Mandantennummer": "55003"})
    clerk.submits("Exportieren", {"Vom": "01.01.2025", "Bis": "31.12.2025"})
    clerk.follows("Zum Ergebnis")
    last_year = clerk.downloads("Herunterladen")
    clerk.follows("DATEV-Exporte", "Exportieren")
    clerk.tries("Exportieren", {"Vom": "01.01.2026", "Bis": f"{clerk.today:%d.%m.%Y}"})
    clerk.sees("In diesem Zeitraum gibt es keine Buchung")
    return last_year
