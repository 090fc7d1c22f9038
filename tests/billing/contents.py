"""An invented invoice's content, for tests that need no database."""

from datetime import date
from decimal import Decimal

from billing.calculation.totals import vat_sums
from billing.content import (
    Address,
    Buyer,
    InvoiceContent,
    Line,
    MeterUse,
    Payment,
    Register,
    Seller,
    Supply,
)
from core.periods import Period

YEAR = Period.year(2025)
HOME = Address("Erika Beispiel", "Lindenweg 7", "01234", "Musterstadt")


def make_line(**overrides):
    values = {
        "kind": "energy",
        "component": "AP",
        "label": "Arbeitspreis",
        "period": YEAR,
        "quantity": Decimal(10_000),
        "unit": "kWh",
        "price": Decimal("10.00"),
        "price_unit": "ct/kWh",
        "net": Decimal("1000.00"),
        "vat_rate": Decimal(19),
    }
    return Line(**{**values, **overrides})


def make_content(**overrides):
    """500 € fixed and 1,000 € for energy at 19 %: 1,785 € gross. The sums follow the lines."""
    fixed = make_line(
        kind="fixed",
        component="GP",
        label="Grundpreis",
        quantity=Decimal(10),
        unit="kW",
        price=Decimal("50.00"),
        price_unit="€/kW/Jahr",
        net=Decimal("500.00"),
        share="365/365",
    )
    lines = overrides.get("lines", (fixed, make_line()))
    registers = (
        Register(date(2024, 12, 31), Decimal(2_000), Decimal(2_000), "Ablesung"),
        Register(YEAR.last, Decimal(12_000), Decimal(12_000), "Ablesung"),
    )
    values = {
        "kind": "periodic",
        "number": "RE-2026-000001",
        "date": date(2026, 1, 20),
        "seller": Seller(
            code="waermewerk",
            address=Address("Wärmewerk GmbH", "Kesselweg 1", "01234", "Musterstadt"),
            tax_number="000/000/00000",
            phone="069 90009 100",
            email="service@waermewerk.example",
            bank_name="Musterbank",
            iban="DE02120300000000202051",
            creditor_id="DE98ZZZ09999999999",
            colour="#0f5c6e",
        ),
        "buyer": Buyer("K-1", "consumer", HOME, HOME),
        "supply": Supply("V-1", "A-1", "Lindenweg 7, 01234 Musterstadt", "Netz Nord", "Wärme"),
        "period": YEAR,
        "lines": lines,
        "vat_sums": vat_sums(lines),
        "payment": Payment("transfer", date(2026, 2, 6)),
        "kwh": 10_000,
        "meters": (MeterUse(0, "00410001", "kWh", YEAR, registers, Decimal(10_000)),),
    }
    return InvoiceContent(**{**values, **overrides})
