"""Invented invoices of every kind, for the tests of the PDF and the e-invoice."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

from billing.calculation.totals import vat_sums
from billing.content import (
    Address,
    Buyer,
    Deduction,
    MeterUse,
    NextInstalment,
    Payment,
    PriceInput,
    PriceNote,
    Reference,
    Register,
)
from billing.disclosures.content import (
    Average,
    Carbon,
    MixShare,
    NetworkDisclosure,
    UsageDisclosure,
    Use,
)
from core.periods import Period
from tests.billing.contents import make_content, make_line

YEAR = Period.year(2024)
WINTER, REST = YEAR.split([date(2024, 4, 1)])
DUE = date(2025, 2, 6)
ACCOUNT = "DE89370400440532013000"


def buyer(kind):
    address = Address("Hausverwaltung Öztürk & Söhne", "Lindenweg 7", "01234", "Musterstadt")
    leitweg_id = "04011000-1234512345-06" if kind == "public" else ""
    return Buyer("K-1", kind, address, address, leitweg_id=leitweg_id)


def annual(**overrides):
    """Across the VAT change: 1,032.32 € at 7 % and 1,475.68 € at 19 % make 2,860.64 € gross."""
    fixed = {"kind": "fixed", "component": "GP", "label": "Grundpreis", "quantity": D(10)}
    fixed |= {"unit": "kW", "price": D("50.00"), "price_unit": "€/kW/Jahr"}
    levy = {"component": "GSU", "label": "Gasspeicherumlage", "is_levy": True}
    lines = (
        make_line(**fixed, period=WINTER, share="91/366", net=D("124.32"), vat_rate=D(7)),
        make_line(**fixed, period=REST, share="275/366", net=D("375.68")),
        make_line(period=WINTER, quantity=D(9000), net=D("900.00"), vat_rate=D(7)),
        make_line(period=REST, quantity=D(11_000), net=D("1100.00")),
        make_line(
            **levy,
            period=Period.month(2024, 1),
            quantity=D(3200),
            price=D("2.50"),
            price_unit="€/MWh",
            net=D("8.00"),
            vat_rate=D(7),
        ),
    )
    registers = (
        Register(date(2023, 12, 31), D("2.000"), D(2000), "Ablesung"),
        Register(WINTER.last, D("11.000"), D(11_000), "rechnerisch ermittelt"),
        Register(YEAR.last, D("22.000"), D(22_000), "Fernauslesung"),
    )
    price = PriceNote(
        "AP",
        "Arbeitspreis",
        YEAR.first,
        D("10.00"),
        "ct/kWh",
        formula="AP = AP0 × (0,5 + 0,5 × G/G0)",
        steps=("AP = 8,00 × (0,5 + 0,5 × 150/100)",),
        inputs=(PriceInput("G", "Erdgasindex", "Mittel 2023", D(150), D(100), is_fuel=True),),
        previous_price=D("9.00"),
        fuel_share=D("100.0"),
    )
    network = NetworkDisclosure(
        year=2024,
        sources=(MixShare("Holzhackschnitzel", D("62.5")), MixShare("Erdgas", D("37.5"))),
        technologies=(MixShare("Kessel", D(70)), MixShare("Kraft-Wärme-Kopplung", D(30))),
        greenhouse_gas_tonnes=D("1840.5"),
        primary_energy_factor=D("0.45"),
        renewable_percent=D("62.5"),
        green_share_promised=D(50),
        origin_guarantees="Entwertung Nr. 0000",
        remote_meter_cost=D("18.00"),
        remote_meter_saving=D("11.50"),
        advice="Beratung unter www.beratung.example",
        complaints="Schlichtung unter www.schlichtung.example",
    )
    usage = UsageDisclosure(
        carbon=(
            Carbon(
                WINTER, 2024, 4500, D("0.2"), D("900.0"), D("45.00"), D("40.50"), D("2.84"), D(7)
            ),
            Carbon(
                REST, 2024, 5500, D("0.2"), D("1100.0"), D("45.00"), D("49.50"), D("9.41"), D(19)
            ),
        ),
        current=Use(YEAR, 20_000, 22_000),
        previous=Use(Period.year(2023), 24_000, 25_000),
        average=Average("Einfamilienhaus", 18_000, "18.000 kWh im Jahr"),
    )
    values = {
        "number": "RE-2025-000001",
        "date": date(2025, 1, 20),
        "period": YEAR,
        "lines": lines,
        "kwh": 20_000,
        "meters": (MeterUse(0, "00410001", "MWh", YEAR, registers, D(20_000), remote=True),),
        "prices": (price,),
        "deductions": (
            Deduction(D(7), D("600.00"), D("39.24"), 3),
            Deduction(D(19), D("1800.00"), D("287.37"), 9),
        ),
        "payment": Payment("transfer", DUE),
        "next_instalment": NextInstalment(D("248.00"), D("39.60"), D(19), date(2025, 2, 15)),
        "network": network,
        "usage": usage,
    }
    return make_content(**{**values, **overrides})


def debited(**overrides):
    return annual(payment=Payment("debit", DUE, ACCOUNT, "M-0042"), **overrides)


def final_with_credit(**overrides):
    values = {
        "kind": "final",
        "deductions": (Deduction(D(19), D("3000.00"), D("478.99"), 12),),
        "payment": Payment("refund", DUE, ACCOUNT),
        "next_instalment": None,
        "estimates": ("Der Schlussstand ist nach dem Vorjahresverbrauch geschätzt.",),
    }
    return annual(**{**values, **overrides})


def one_off(**overrides):
    """1,062.50 € less 100 € at 19 %, and 5 € without VAT: 1,150.38 € gross."""
    item = {"kind": "one_off", "period": None, "price_unit": "€", "unit": "Stück", "quantity": D(1)}
    trench = {"label": "Graben", "quantity": D("12.5"), "unit": "m", "price": D("85.00")}
    values = {
        "kind": "one_off",
        "subject": "Hausanschluss",
        "period": None,
        "service_date": date(2026, 1, 9),
        "kwh": 0,
        "meters": (),
        "retention_notice": True,
        "lines": (
            make_line(**item | trench, net=D("1062.50")),
            make_line(**item, label="Eigenleistung", price=D("-100.00"), net=D("-100.00")),
            make_line(**item, label="Auslagen", price=D("5.00"), net=D("5.00"), vat_rate=D(0)),
        ),
    }
    return make_content(**{**values, **overrides})


def cancellation(**overrides):
    original = annual(**overrides)
    lines = tuple(replace(one, quantity=-one.quantity, net=-one.net) for one in original.lines)
    return replace(
        original,
        kind="cancellation",
        number="RE-2025-000002",
        subject="Zählerstand berichtigt",
        cancels=Reference(original.number, original.date),
        lines=lines,
        vat_sums=vat_sums(lines),
        deductions=tuple(replace(d, gross=-d.gross, vat=-d.vat) for d in original.deductions),
        payment=Payment("none"),
        kwh=-original.kwh,
        meters=(),
        prices=(),
        next_instalment=None,
        network=None,
        usage=None,
    )
