"""A clerk types two invented price sheets in, bills a customer on each, and tries a new price."""

import re

from playwright.sync_api import expect

from tests.journeys.year.clerk import Clerk
from tests.networks.factories import make_network

CONTRACTS = """\
Vertragsnummer;Tarif;Lieferbeginn;Name;Straße;PLZ;Ort;Zählernummer;Einheit;Einbaustand;Leistung kW
V-1;dorfwaerme;01.01.2025;Erika Beispiel;Musterweg 1;01234;Musterdorf;Z-1;kWh;0;15
V-2;quartier;01.01.2025;Max Beispiel;Musterweg 2;01234;Musterdorf;Z-2;kWh;0;15
"""
METERS = """\
Abnahmestelle;Zählernummer;Einheit;Einbau;Einbaustand;Medium
V-2;W-2;m³;01.01.2025;0;Warmwasser
V-2;K-2;m³;01.01.2025;0;Kaltwasser
"""
READINGS = """\
Zählernummer;Datum;Stand
Z-1;31.12.2025;17346
Z-2;31.12.2025;24000
W-2;31.12.2025;24
K-2;31.12.2025;55
"""
INDEX = "Reihe;Zeitraum;Wert\n" + "".join(
    f"HOLZ;{2023 + month // 12}-{month % 12 + 1:02};{120 if 9 <= month <= 20 else 500}\n"
    for month in range(24)
)


def new_tariff(clerk, name, **more):
    clerk.opens("Preise", "Tarife")
    clerk.follows("Tarif anlegen")
    clerk.submits("Speichern", {"Name": name, "Gültig ab": "01.01.2025", **more})


def shape(clerk, title):
    clerk.follows(re.compile(rf"^{title}(?! in)"))


def imports(clerk, title, content):
    clerk.page.goto("/importe/")
    clerk.follows(f"{title} importieren")
    clerk.imports("tabelle.csv", content.encode())


def fixed_gross_tariff(clerk):
    new_tariff(clerk, "Dorfwärme")
    clerk.fills({"Betrag 1": "11,90", "Betrag 2": "34,50", "Einheit 2": "€/Monat"})
    clerk.fills({"brutto, mit Umsatzsteuer": True})
    expect(clerk.page.locator("#trial")).to_contain_text("2.556,00")
    clerk.submits("Speichern")
    clerk.sees("gespeichert und freigegeben")


def zoned_clause_with_water(clerk):
    new_tariff(clerk, "Quartier", **{"Auch Formeln, Zonen, Stufen oder Wasserpreise": True})
    shape(clerk, "Arbeitspreis in Zonen")
    clerk.fills({"Formel": "=AP0*(0,5+0,5*H/H0)"})
    clerk.fills({"Bis einschließlich": "10.000"}, "Preisstufe 1")
    wood = {
        "Reihe": "HOLZ", "Art": "Brennstoff", "Basiswert": "100", "Reihe neu anlegen": "monatlich",
        "Von": "Oktober des Vorvorjahres", "Bis": "September des Vorjahres",
    }  # fmt: skip
    clerk.fills(wood, "Index 1")
    clerk.fills({"Basispreis": "12,00"}, "Preisstufe 1")
    clerk.fills({"Basispreis": "10,00"}, "Preisstufe 2")
    # The sample's 18,000 kWh at the base prices.
    expect(clerk.page.locator("#trial")).to_contain_text("2.000,00")
    clerk.submits("Speichern")
    for medium, price in (("Warmwasser", "9,50"), ("Kaltwasser", "2,60")):
        clerk.follows("Bestandteil hinzufügen")
        shape(clerk, "Wasser je m³")
        clerk.submits("Speichern", {"Bezeichnung": medium, "Medium": medium, "Preis, netto": price})

    imports(clerk, "Indexwerte", INDEX)
    clerk.opens("Preise", "Tarife")
    clerk.follows("Quartier", "Preisbestandteile", "Preis festlegen")
    clerk.submits("Datum wechseln", {"Preis ab": "01.01.2025"})
    clerk.submits("Berechnen")
    clerk.sees("13,20", "11,00")
    clerk.follows("Freigeben")
    clerk.submits("Freigeben")


def test_from_two_price_sheets_to_their_bills(page):
    make_network()
    clerk = Clerk(page, None)
    fixed_gross_tariff(clerk)
    zoned_clause_with_water(clerk)
    for title, table in (("Verträge", CONTRACTS), ("Zähler", METERS), ("Zählerstände", READINGS)):
        imports(clerk, title, table)

    page.goto("/abrechnung/")
    clerk.follows("Abrechnung starten")
    clerk.submits("Abrechnung starten", {"Jahr": "2025"})
    clerk.follows("Entwürfe ausstellen")
    clerk.submits("Jetzt ausstellen")
    # 17,346 kWh × 11.90 ct + 12 × 34.50 €
    expect(page.get_by_role("row").filter(has_text="V-1")).to_contain_text("2.478,17")
    # (10,000 kWh × 13.20 ct + 14,000 kWh × 11.00 ct + 24 m³ × 9.50 € + 55 m³ × 2.60 €) × 1.19
    expect(page.get_by_role("row").filter(has_text="V-2")).to_contain_text("3.844,89")

    clerk.opens("Preise", "Tarife")
    clerk.follows("Dorfwärme", "Preisbestandteile", "An echten Rechnungen testen")
    clerk.submits("An echten Rechnungen testen", {"Arbeitspreis (AP) in ct/kWh, brutto": "12,90"})
    expect(page.get_by_role("row").filter(has_text="V-1").first).to_contain_text("+173,46")
