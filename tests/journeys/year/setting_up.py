"""From the first start to a supplier with customers, along the start page's checklist."""

import re

from playwright.sync_api import expect

from tests.journeys.first_steps import create_admin
from tests.journeys.year.village import ACCOUNT, SUPPLIER, TARIFF, customer_list


def take_up(clerk, step):
    clerk.opens("Arbeitsliste")
    clerk.follows(step)


def first_start_page(clerk):
    create_admin(clerk)
    clerk.submits(
        "Speichern und weiter",
        {
            "Name": SUPPLIER,
            "Straße und Hausnummer": "Mühlweg 2",
            "PLZ": "01234",
            "Ort": "Lindach",
            "Bundesland": "Sachsen",
            "Steuernummer": "201/123/45678",
            "Name des Netzes": "Ortsnetz Lindach",
        },
    )
    clerk.sees("2 von 12 erledigt")
    clerk.opens("Einstellungen", "Funktionen")
    clerk.submits("Alle einschalten")
    clerk.opens("Arbeitsliste")


def bank_and_network(clerk):
    clerk.follows("Bankverbindung eintragen")
    clerk.submits("Speichern", {"IBAN": ACCOUNT, "Gläubiger-ID": "DE98ZZZ09999999999"})


def tariff(clerk):
    clerk.follows("Tarif eingeben")
    clerk.submits(
        "Speichern",
        {
            "Name": TARIFF,
            "Kürzel": "holz",
            "Gültig ab": "01.01.2025",
            "Tageszählung": "volle Monate zu 1/12, sonst 1/360 je Tag",
        },
    )
    clerk.submits("Speichern", {"Betrag 3": "4,75", "Einheit 3": "€/Monat"})

    clerk.follows("Preisbestandteile")
    _component(clerk, "Grundpreis in Stufen", "€/kW/Monat")
    clerk.fills({"Bis einschließlich": "20", "Preis": "3,20"}, "Preisstufe 1")
    clerk.fills({"Preis": "2,85"}, "Preisstufe 2")
    clerk.page.get_by_text("Weitere Regeln").click()
    clerk.submits("Speichern", {"Mindestleistung in kW": "10"})

    _component(clerk, "Arbeitspreis9", "€/MWh")
    clerk.page.get_by_text("Weitere Regeln").click()
    clerk.fills(
        {
            "Preis, netto": "96,00",
            "Anpassungstermine": "01.07.",
            "Mindestabnahme in kWh im Jahr": "9500",
            "Formel": "AP0 × (0,2 + 0,5 × min(H/H0; 1,25) + 0,3 W/W0)",
        }
    )
    inputs = [("Hackschnitzel", "Brennstoff", "120"), ("Waermemarkt", "Wärmemarkt", "160")]
    for place, (series, role, base) in enumerate(inputs, 1):
        values = {"Reihe": series, "Art": role, "Basiswert": base, "Reihe neu anlegen": "monatlich"}
        values |= {"Von": "Januar des Anpassungsjahres", "Bis": "März des Anpassungsjahres"}
        clerk.fills(values, f"Index {place}")
    clerk.submits("Speichern")


def _component(clerk, shape, unit):
    clerk.follows("Bestandteil hinzufügen", re.compile(f"^{shape}"))
    clerk.fills({"Einheit": unit})


def first_prices(clerk):
    clerk.follows("Basispreise freigeben")
    clerk.submits("Freigeben", {"Arbeitspreis (AP): 96,00 €/MWh": True})


def template(clerk):
    take_up(clerk, "Vertragsvorlage anpassen und freigeben")
    clerk.submits("Speichern", {"Name": "Wärmeliefervertrag"})
    clerk.follows("Ändern", within="Abschläge und Zahlungsweise")
    clerk.submits("Speichern", {"Abschläge im Jahr": "4"})
    clerk.follows("Freigeben")
    clerk.submits("Freigeben")


def customers(clerk):
    clerk.opens("Daten und Post", "Importe")
    clerk.follows("Verträge importieren")
    clerk.submits("Weiter zur Vorschau", {"Datei": ("kunden.csv", customer_list(mended=False))})
    clerk.sees("Nicht gelesen: Schlüssel beim Nachbarn.")
    clerk.tries("Importieren")
    clerk.sees("Das Datum „31.11.2015“ gibt es nicht", "Es wurde nichts gespeichert")
    clerk.follows("Andere Datei hochladen")
    clerk.imports("kunden.csv", customer_list(mended=True))
    clerk.sees("Importiert: 40 neu, 0 unverändert, 1 übersprungen")  # the total row


def the_rest(clerk):
    take_up(clerk, "Sagen, womit Sie heizen")
    clerk.submits("Speichern", {"Die meiste Wärme kommt aus": "Hackschnitzel (Holzkessel)"})
    clerk.follows("Kolleginnen und Kollegen anlegen")
    colleague = {"Benutzername": "kasse", "Neues Passwort": "Quittung-am-Anger"}
    clerk.submits("Speichern", colleague | {"Rolle": "Buchhaltung"})
    clerk.sees("11 von 13 erledigt")
    clerk.submits("Überspringen: Mailserver einrichten")
    clerk.submits("Überspringen: Erste Rechnung ausstellen")
    expect(clerk.main).not_to_contain_text("Erste Schritte")
