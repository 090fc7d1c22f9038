from datetime import date

import pytest

from payments.formats.text import capitals
from payments.statements.months import months_in

PAID = date(2026, 2, 16)


def read(purpose, **more):
    return " ".join(f"{month:%m/%y}" for month in months_in(capitals(purpose), PAID, **more))


@pytest.mark.parametrize(
    ("purpose", "months"),
    [
        ("Abschlag Februar 2026", "02/26"),
        ("AbschlagFebruar2026", "02/26"),
        ("Feb. 26", "02/26"),
        ("Feb '25", "02/25"),
        ("Maerz", "03/26"),
        ("Abschlag März", "03/26"),
        ("Abschlag Mrz 2026", "03/26"),
        ("Abschlag M?rz", "03/26"),
        ("Dezember", "12/25"),
        ("Abschlag Januar 150,00", "01/26"),
        ("Abschlag Januar 25,00 EUR", "01/26"),
        ("Abschlag Januar 80", "01/26"),
        ("02/26", "02/26"),
        ("Wärme 2/2026", "02/26"),
        ("Abschlag 02.2026", "02/26"),
        ("Abschlag 2026-01", "01/26"),
        ("Abschlag zum 15.01.2026", "01/26"),
        ("Januar und Februar 2025", "01/25 02/25"),
        ("Dez/Jan 2026", "12/25 01/26"),
        ("Nov. bis Feb. 26", "11/25 12/25 01/26 02/26"),
        ("Jan-März", "01/26 02/26 03/26"),
        ("Januar bis Juni", "01/26 02/26 03/26 04/26 05/26 06/26"),
        ("Oktober, Januar", "10/25 01/26"),
        ("11/25-01/26", "11/25 12/25 01/26"),
        ("11/25, 01/26", "11/25 01/26"),
        ("01-03/26", "01/26 02/26 03/26"),
        ("01+03/2026", "01/26 03/26"),
        ("1. Quartal 2026", "01/26 02/26 03/26"),
        ("Q4/25", "10/25 11/25 12/25"),
        ("Rechnung und Abschlag Januar", "01/26"),
        ("Überweisung vom 15.01.26", ""),
        ("am 2026-01-15", ""),
        ("Wohnung 3/12", ""),
        ("Betrag 12.26 EUR", ""),
        ("Maier, Marktplatz, Augustin", ""),
        ("August-Bebel-Straße 4", ""),
        ("Rate Februar", ""),
        ("Abrechnung Januar bis Dezember 2025", ""),
    ],
)
def test_the_months_of_a_purpose(purpose, months):
    assert read(purpose) == months


def test_a_name_is_no_month():
    assert read("Jan Mai Abschlag Februar", names={"JAN", "MAI"}) == "02/26"
    assert read("Abschlag Mai 2025", names={"MAI"}) == "05/25"


def test_a_month_beside_an_invoice_number_describes_the_invoice():
    assert read("Januar 2026", names_invoice=True) == ""
