"""What happens to prices and contracts during the year."""

import re

from tests.journeys.year import arithmetic, village
from tests.journeys.year.village import EXCHANGED, LEAVING, SOLD


def open_contract(clerk, number):
    clerk.finds(number, f"Vertrag {number}")


def notice(clerk):
    open_contract(clerk, LEAVING.contract)
    clerk.follows("Kündigung erfassen")
    clerk.fills({"Zugegangen am": "31.03.2025"})
    clerk.sees("Letzter Liefertag: 31.12.2025")
    clerk.submits("Erfassen", {"Die Kündigung liegt schriftlich mit Unterschrift vor": True})
    clerk.sees("Gekündigt")


def exchange_meter(clerk):
    open_contract(clerk, EXCHANGED.contract)
    clerk.follows("Wechseln")
    clerk.submits(
        "Wechseln",
        {
            "Gewechselt am": "30.04.2025",
            "Ausbaustand": str(EXCHANGED.opening + village.KWH_ON_OLD_METER),
            "Zählernummer": village.NEW_METER,
            "Einbaustand": "0,012",
            "Einheit": "MWh",
        },
    )


def adjust_prices(clerk):
    values = village.table(
        ("Reihe", "Zeitraum", "Wert"),
        *(("Hackschnitzel", f"2025-0{n}", v) for n, v in enumerate(("151", "153,5", "156"), 1)),
        *(("Waermemarkt", f"2025-0{n}", v) for n, v in enumerate(("166", "167,1", "168,5"), 1)),
    )
    clerk.opens("Preise", "Indexreihen")
    clerk.follows("Werte importieren")
    clerk.imports("indizes.csv", values)
    clerk.opens("Arbeitsliste")
    clerk.follows(re.compile("Neuer Preis für Arbeitspreis"))
    clerk.follows("Herleitung")
    clerk.submits("Berechnen")
    # The fuel's share of the change: 0.125 of 0.1385.
    clerk.sees("gerundet 109,30 €/MWh", "90,3")
    clerk.follows("Freigeben")
    clerk.submits("Freigeben")
    clerk.follows("Abschläge anpassen")
    clerk.submits("Anpassen und mitteilen", {"Preisänderung in %": str(village.RAISE)})
    clerk.sees("40 Abschlagspläne angepasst")


def sale(clerk):
    open_contract(clerk, SOLD.contract)
    clerk.follows("Verkauf oder neuer Mieter")
    clerk.submits(
        "Kunden wechseln",
        {
            "Letzter Tag des bisherigen Kunden": "30.09.2025",
            "Name des neuen Kunden": "Ben Nowak",
            "Straße und Hausnummer": "Am Anger 11",
            "PLZ": "01234",
            "Ort": "Lindach",
            f"Zähler {SOLD.meter} in kWh": str(SOLD.opening + village.KWH_OF_SELLER),
        },
    )
    clerk.follows("Entwurf", "Ausstellen")
    clerk.submits("Jetzt ausstellen")
    open_contract(clerk, village.BUYER)
    clerk.follows("Abschlag ändern")
    agreed = {"Abschlag in €, brutto": str(arithmetic.BUYERS_INSTALMENT)}
    clerk.submits("Festsetzen und mitteilen", agreed)
