"""A new house, whose owner and installer bring their forms on paper."""

from tests.commissioning.factories import APPLICATION, DESIGN, REQUEST
from tests.journeys.test_commissioning import fill, inspect, sign
from tests.journeys.year.village import NEW_HOUSE_METER


def _step(clerk, link, button, values=None):
    clerk.follows(link)
    clerk.submits(button, values)


def _copy_form(clerk, link, answers):
    clerk.follows(link)
    fill(clerk.page, answers)
    clerk.submits("Einreichen", {"Die Unterlagen liegen auf Papier vor": True})


def _open_case(clerk):
    clerk.opens("Anschlüsse", "Anschlussvorgänge")
    clerk.follows("AN-00001")


def request_and_contract(clerk):
    clerk.opens("Anschlüsse", "Anschlussvorgänge")
    _copy_form(clerk, "Antrag erfassen", REQUEST | {"building_start": "01.06.2025"})
    _step(clerk, "Antrag prüfen", "Antrag annehmen")
    _copy_form(clerk, "Auslegungsdaten einholen", DESIGN | {"wanted_on": "01.07.2025"})
    _step(clerk, "Auslegung nach TAB prüfen", "Auslegung freigeben")
    offer = {
        "Vereinbarter Lieferbeginn": "01.07.2025",
        "Erwarteter Jahresverbrauch in kWh": "18000",
        "Hausanschlusskosten in €": "6200",
    }
    _step(clerk, "Angebot erstellen", "Angebot senden", offer)
    _step(clerk, "Unterschrift einholen", "Vertrag schließen")
    clerk.sees("Vorgang AN-00001", "Raum abnehmen")


def building(clerk):
    _open_case(clerk)
    room = {"Raum zugänglich": True, "Stromanschluss 230 V": True}
    _step(clerk, "Raum abnehmen", "Speichern", room)
    _step(clerk, "Hausanschluss fertig melden", "Speichern")
    days = {"pressure_test_on": "12.05.2025", "flushed_on": "12.05.2025", "wanted_on": "01.07.2025"}
    _copy_form(clerk, "Inbetriebnahme-Antrag einholen", APPLICATION | days)
    _step(clerk, "Termin vereinbaren", "Termin bestätigen", {"Uhrzeit": "09:00"})


def start_up(clerk):
    _open_case(clerk)
    clerk.follows("Protokoll aufnehmen")
    inspect(clerk.page)
    clerk.fills({"In Betrieb genommen": True})
    fill(clerk.page, {"number": NEW_HOUSE_METER, "value": "0", "unit": "kWh", "size": "1,5"})
    sign(clerk.page, "Fachbetrieb", "Versorger", "Kunde")
    clerk.submits("Protokoll abschließen")
    clerk.sees("Das Protokoll ist unterschrieben")
    clerk.follows("Rechnungsentwurf", "Ausstellen")
    clerk.submits("Jetzt ausstellen")
    clerk.sees("RE-2025-000001", "7.378,00 €")
