import re
from dataclasses import replace
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader
from segno.helpers import _make_epc_qr_data

from billing.content import Address, Payment
from billing.disclosures.content import Carbon, NetworkDisclosure, UsageDisclosure, Use
from billing.documents.markup import annex_html, letter_html, render_pdf
from core import pdf
from tests.billing import documents as invoices
from tests.billing.contents import make_line

pytestmark = pytest.mark.real_pdfs


def pages(content):
    reader = PdfReader(BytesIO(render_pdf(content)))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def absent(text, *parts):
    return [part for part in parts if part not in text]


@pytest.fixture(scope="module")
def annual():
    return pages(invoices.annual())


def test_page_one_says_what_to_pay_when_and_how(annual):
    assert not absent(
        annual[0],
        "Ihre Nachzahlung 460,64 €",
        "bis zum 06.02.2025",
        "DE02 1203 0000 0000 2020 51",
        "RE-2025-000001 V-1",
        "Ihr neuer Abschlag: 248,00 €",
        "erstmals am 15.02.2025",
    )


def test_the_qr_code_holds_the_balance():
    transfer = _make_epc_qr_data(
        "Wärmewerk GmbH", "DE02120300000000202051", "460.64", "RE-2025-000001 V-1", encoding=1
    )
    assert pdf.qr_code(transfer.decode()) in letter_html(invoices.annual())


def test_what_the_vat_act_and_the_supply_ordinance_ask_for(annual):
    assert not absent(
        " ".join(annual),
        "Steuernummer 000/000/00000",
        "Lieferzeitraum: 01.01.2024 bis 31.12.2024",
        "10 kW × 50,00 €/kW/Jahr × 91/366 Jahr 7 % 124,32 €",
        "zu 7 % 1.032,32 € 72,26 € 1.104,58 €",
        "zu 19 % 1.475,68 € 280,38 € 1.756,06 €",
        "Abschläge zu 7 % -560,76 € -39,24 € -600,00 €",
        "00410001 Beginn 01.01.2024 Ablesung 2,000 MWh",
        "Ende 31.03.2024 rechnerisch ermittelt 11,000 MWh 9.000 kWh",
        "AP = 8,00 × (0,5 + 0,5 × 150/100)",
        "Brennstoffkosten an der Änderung: 100,0 %",
        "8,00 € netto für Gasspeicherumlage",
    )


def test_what_the_billing_ordinance_and_the_co2_act_ask_for(annual):
    assert not absent(
        " ".join(annual),
        "Holzhackschnitzel 62,5 %",
        "Kraft-Wärme-Kopplung 30 %",
        "1.840,5 t",
        "Primärenergiefaktor 0,45",
        "erneuerbarer Energien 62,5 %",
        "Entwertung Nr. 0000",
        "Kosten je Zähler und Jahr: 18,00 €",
        "www.beratung.example",
        "www.schlichtung.example",
        "12 % weniger",
        "Durchschnittskunde (Einfamilienhaus): 18.000 kWh",
        "4.500 kWh 0,2 kg/kWh 900,0 kg 45,00 €/t 40,50 € 43,34 €",
        "Summe 10.000 kWh 2.000,0 kg 90,00 € 102,25 €",
        "§ 6 Abs. 2 und § 8 Abs. 2",
    )
    assert "nicht verfügbar" not in " ".join(annual)
    chart = letter_html(invoices.annual()).partition("ledger bars")[2]
    assert re.findall(r"width: (\d+)%", chart) == ["88", "100", "72"]  # 22, 25 and 18 MWh


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        (invoices.debited(), ["am 06.02.2025 per SEPA", "M-0042", "DE89 •••• •••• •••• ••30 00"]),
        (invoices.final_with_credit(), ["Schlussrechnung", "Ihr Guthaben 139,36 €", "Schätzung"]),
        (invoices.final_with_credit(payment=Payment("refund")), ["Ihre Bankverbindung"]),
        (invoices.cancellation(), ["Rechnung RE-2025-000001 vom 20.01.2025", "460,64 € entfällt"]),
        (invoices.annual(number=None), ["ENTWURF", "460,64 €"]),
    ],
)
def test_nobody_is_offered_a_code_who_should_not_transfer(content, parts):
    assert not absent(pages(content)[0], *parts)
    assert "QR-Code" not in letter_html(content)


def test_a_one_off_invoice_names_its_day_and_the_duty_to_keep_it():
    text = " ".join(pages(invoices.one_off()))
    assert not absent(text, "Leistungsdatum: 09.01.2026", "12,5 m × 85,00 €", "zwei Jahre lang")


def test_a_missing_figure_is_said_to_be_missing():
    year = invoices.YEAR
    usage = UsageDisclosure(
        (Carbon(year, 2024, None, None, None, None, None, None, None),), Use(year, 20_000, None)
    )
    text = " ".join(pages(invoices.annual(network=NetworkDisclosure(year=2024), usage=usage)))
    assert not absent(
        text,
        "Primärenergiefaktor nicht verfügbar",
        "witterungsbereinigt nicht verfügbar",
        "Durchschnittskunde nicht verfügbar",
        "nicht witterungsbereinigt",
    )
    assert "None" not in text


def test_long_names_and_many_lines_leave_the_answer_on_page_one():
    name = "Wohnungseigentümergemeinschaft <Am Alten Güterbahnhof> " * 3
    address = Address(name, "Lindenweg 7", "01234", "Musterstadt", "c/o Verwaltung")
    buyer = replace(invoices.buyer("public"), invoice_address=address)
    lines = tuple(make_line(label=f"Posten {n}:", net=Decimal("100.00")) for n in range(45))
    printed = pages(invoices.annual(buyer=buyer, lines=lines))
    assert not absent(printed[0], "<Am Alten", "2.955,00 €", "Ihr neuer Abschlag", "Grüßen")
    assert not absent(" ".join(printed), *(f"Posten {n}:" for n in range(45)))


def test_the_shared_annex_knows_no_customer():
    other = invoices.debited(number="RE-2", buyer=invoices.buyer("public"), kwh=1, usage=None)
    assert annex_html(other) == annex_html(invoices.annual()) != ""
