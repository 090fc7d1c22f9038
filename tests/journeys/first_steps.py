"""The first pages of an empty installation, for journeys that count pages and forms."""

from core import first_start
from tests.journeys.year.clerk import PASSWORD, USERNAME, Clerk


class Newcomer(Clerk):
    """Counts the pages that the browser loads and the forms that it sends."""

    def __init__(self, page):
        super().__init__(page, clock=None)
        self.pages, self.forms = [], []
        page.on("framenavigated", lambda frame: self.pages.append(frame.url))
        page.on("request", self._note_form)

    def _note_form(self, request):
        if request.method == "POST" and request.is_navigation_request():
            self.forms.append(request.url)


def create_admin(clerk):
    clerk.page.goto("/")
    clerk.follows("heatcrm jetzt einrichten")
    clerk.submits(
        "Einrichten",
        {
            "Einrichtungscode": first_start.code(),  # the server prints it
            "Benutzername": USERNAME,
            "Passwort": PASSWORD,
            "Passwort wiederholen": PASSWORD,
        },
    )


def quick_start(clerk):
    """25 € per kW and year and 9.5 ct per kWh, net. Ends on the page „Kunden übernehmen“."""
    create_admin(clerk)
    clerk.submits(
        "Speichern und weiter",
        {
            "Name": "Nahwärme Oberau eG",
            "Straße und Hausnummer": "Am Werk 1",
            "PLZ": "84999",
            "Ort": "Oberau",
            "Bundesland": "Bayern",
            "Steuernummer": "123/456/78901",
            "IBAN": "DE02 1203 0000 0000 2020 51",
            "Die meiste Wärme kommt aus": "Hackschnitzel (Holzkessel)",
            "Arbeitspreis": "9,5",
            "Grundpreis": "25",
        },
    )
