"""From an empty installation to one house's first invoice, without a file."""

from billing.invoices.models import Invoice
from core.outbox.models import Message
from tests.journeys.accessibility import assert_accessible
from tests.journeys.first_steps import Newcomer, quick_start


def test_the_first_invoice_by_hand_takes_ten_pages_and_four_forms(open_page):
    clerk = Newcomer(open_page())
    quick_start(clerk)
    clerk.follows("Bestehendes Haus eintragen")
    assert_accessible(clerk.page)
    clerk.submits(
        "Speichern und Rechnung berechnen",
        {
            "Name des Kunden": "Josef Müller",
            "Straße und Hausnummer": "Dorfstraße 1",
            "Leistung in kW": "15",
            "Beliefert seit": "01.10.2015",
            "Zählernummer": "61000101",
            "Anfangsstand": "171200",
            "Endstand": "190950",
            "Gezahlte Abschläge in €": "2220",
            "Monatlicher Abschlag in €": "185",
        },
    )
    assert not Message.objects.exists()
    clerk.follows("Ausstellen")
    clerk.submits("Jetzt ausstellen")

    # (15 × 25 € + 19,750 × 0.095 €) × 1.19, less twelve instalments
    clerk.sees("Die Rechnung ist ausgestellt", "2.678,99", "458,99")
    assert Invoice.objects.get().number == "RE-2026-000001"
    assert len(clerk.pages) <= 10, clerk.pages
    assert len(clerk.forms) == 4, clerk.forms
