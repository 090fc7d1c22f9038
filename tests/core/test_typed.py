from datetime import date
from decimal import Decimal

import pytest

from core import typed
from core.errors import Refused
from core.typed import Expected

EUROS, KWH = Expected("€", 2), Expected("Verbrauch in kWh", 0)
KW, CENTS = Expected("Leistung in kW", 3), Expected("Arbeitspreis in ct/kWh", 4)


@pytest.mark.parametrize(
    ("text", "expected", "value"),
    [
        ("85,-", EUROS, "85"),
        ("85.–", EUROS, "85"),
        ("1.250,-- €", EUROS, "1250"),
        ("€ 85,50", EUROS, "85.50"),
        ("85 Euro", EUROS, "85"),
        ("1.500", EUROS, "1500"),
        ("- 12,5", EUROS, "-12.5"),
        (",5", EUROS, "0.5"),
        ("18.000", KWH, "18000"),
        ("18\N{NO-BREAK SPACE}000kwh", KWH, "18000"),
        ("19 %", Expected("Umsatzsteuer in %", 2), "19"),
        ("19%", Expected("Satz", 4), "19"),
        ("14 Tage", Expected("Frist in Tagen", 0), "14"),
        ("140 qm", Expected("Fläche in m²", 2), "140"),
        ("55°", Expected("Rücklauf in °C", 1), "55"),
        ("11,5 ct", CENTS, "11.5"),
        ("11,5 ct/kWh", CENTS, "11.5"),
        ("1.200", Expected("Volumenstrom in l/h", 3), "1200"),
        ("37.900", Expected("kWh", 6), "37900"),
        ("37.900", Expected("MWh", 6, Decimal("36.57")), "37.9"),
        ("37.900", Expected("MWh", 6, Decimal(36570)), "37900"),
    ],
)
def test_a_number_is_read_as_it_is_meant(text, expected, value):
    assert typed.number(text, expected) == Decimal(value)


@pytest.mark.parametrize(
    ("text", "expected", "cause"),
    [
        ("18 MWh", KWH, "Einheit „MWh“ passt nicht"),
        ("7450 kWh", Expected("MWh", 6), "Einheit „kWh“ passt nicht"),
        ("7450 kWh", Expected("Stand", 6), "Einheit „kWh“ passt nicht"),
        ("0,12 €", CENTS, "Einheit „€“ passt nicht"),
        ("12 ct", EUROS, "Einheit „ct“ passt nicht"),
        ("12.500", KW, "12500 oder 12,500"),
        ("10.450", CENTS, "mehrdeutig"),
        ("1.250", Expected("Preis in €/kWh", 6), "mehrdeutig"),
        ("8.123", Expected("MWh", 6, Decimal(0)), "mehrdeutig"),
        ("85-", EUROS, "keine Zahl"),
        ("10-12", EUROS, "keine Zahl"),
        ("12 5", EUROS, "keine Zahl"),
        ("1,2,3", EUROS, "keine Zahl"),
        ("9" * 100, EUROS, "keine Zahl"),
    ],
)
def test_a_number_that_could_be_misread_is_refused(text, expected, cause):
    with pytest.raises(Refused, match=cause):
        typed.number(text, expected)


@pytest.mark.parametrize(
    ("text", "day", "guessed"),
    [
        ("01012026", date(2026, 1, 1), False),
        ("010126", date(2026, 1, 1), False),
        ("20122026", date(2026, 12, 20), False),
        ("20261220", date(2026, 12, 20), False),
        ("1.1.26", date(2026, 1, 1), False),
        ("1,2,2026", date(2026, 2, 1), False),
        ("01/02/2026", date(2026, 2, 1), False),
        ("2026-02-01", date(2026, 2, 1), False),
        ("1. Februar 2026", date(2026, 2, 1), False),
        ("20.12.", date(2026, 12, 20), False),
        ("1.10", date(2026, 10, 1), False),
        ("1.1.", date(2027, 1, 1), True),
        ("1.3.", date(2026, 3, 1), True),
    ],
)
def test_a_day_is_read_as_it_is_meant(text, day, guessed):
    today = date(2026, 12, 21)
    assert (typed.day(text, today), typed.year_is_guessed(text, today)) == (day, guessed)


def test_in_january_the_last_of_december_is_last_years():
    assert typed.day("31.12.", date(2027, 1, 5)) == date(2026, 12, 31)


@pytest.mark.parametrize("text", ["31.02.2026", "29.02.", "31126", "2026", "1012026", "bald"])
def test_what_is_no_day_is_refused(text):
    with pytest.raises(Refused, match="Datum gibt es nicht"):
        typed.day(text, date(2026, 12, 21))
