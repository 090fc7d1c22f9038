from base64 import b64decode
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from io import BytesIO

import pytest
from lxml import etree
from PIL import Image
from pypdf import PdfReader

from billing.content import AccountState, Deduction, Payment
from billing.documents.markup import render_pdf
from billing.einvoice import files
from billing.einvoice.formats import EInvoiceError
from core import german, pdf
from tests.billing import documents as invoices
from tests.billing.contents import make_line
from tests.billing.rules import breaches, values


def offset(**overrides):
    return invoices.final_with_credit(payment=Payment("offset"), **overrides)


def settled(**overrides):
    paid = (Deduction(Decimal(19), Decimal("2860.64"), Decimal("456.74")),)
    return invoices.annual(deductions=paid, payment=Payment("none"), **overrides)


def negative(**overrides):
    credit = make_line(quantity=Decimal(-500), net=Decimal("-50.00"))
    return invoices.annual(lines=(credit,), deductions=(), payment=Payment("refund"), **overrides)


def with_credit_set_off(**overrides):
    account = AccountState(credit=Decimal(400), refunded=Decimal(30), arrears=Decimal(9))
    return invoices.annual(account=account, **overrides)


def for_remainder(**overrides):
    return invoices.annual(date=date(2028, 1, 1), **overrides)


def credit_for_remainder(**overrides):
    content = invoices.final_with_credit(**overrides)
    return replace(content, seller=replace(content.seller, remainder_invoices=True))


def ordered(**overrides):
    content = invoices.annual(**overrides)
    return replace(
        content,
        buyer=replace(content.buyer, vendor_number="700123"),
        supply=replace(content.supply, order_number="45000987"),
    )


KINDS = [
    invoices.annual,
    invoices.debited,
    invoices.final_with_credit,
    invoices.one_off,
    invoices.cancellation,
    offset,
    settled,
    negative,
    with_credit_set_off,
    for_remainder,
    credit_for_remainder,
    ordered,
]
blank = cache(lambda: pdf.render("<p>leer</p>", archival=True))


def xml_of(make, format_name, **overrides):
    if format_name == "xrechnung":
        return files.xrechnung(make(buyer=invoices.buyer("public"), **overrides), blank())
    content = make(buyer=invoices.buyer("business"), **overrides)
    return files.embedded_xml(files.zugferd(content, blank()))


@pytest.mark.parametrize("format_name", ["zugferd", "xrechnung"])
@pytest.mark.parametrize("make", KINDS)
def test_every_kind_passes_the_rules(make, format_name):
    assert breaches(xml_of(make, format_name), format_name) == []


@pytest.mark.parametrize("format_name", ["zugferd", "xrechnung"])
@pytest.mark.parametrize(
    ("amount", "rule"),
    [
        ("LineTotalAmount>124.32", "BR-CO-10"),
        ("CalculatedAmount>72.26", "BR-CO-14"),
        ("GrandTotalAmount>2860.64", "BR-CO-15"),
        ("DuePayableAmount>460.64", "BR-CO-16"),
    ],
)
def test_one_cent_too_much_fails_the_rules(amount, rule, format_name):
    xml = xml_of(invoices.annual, format_name)
    name, value = amount.split(">")
    planted = xml.replace(amount.encode(), f"{name}>{Decimal(value) + Decimal('0.01')}".encode())
    assert any(rule in breach for breach in breaches(planted, format_name))


def test_xrechnungs_own_rules_are_run():
    found = breaches(xml_of(invoices.annual, "zugferd"), "xrechnung")
    assert any("BR-DE-21" in breach for breach in found)


@pytest.mark.parametrize(
    ("make", "net", "vat", "gross", "paid", "due"),
    [
        (invoices.annual, "2508.00", "352.64", "2860.64", "2400.00", "460.64"),
        (invoices.final_with_credit, "2508.00", "352.64", "2860.64", "3000.00", "-139.36"),
        (invoices.cancellation, "-2508.00", "-352.64", "-2860.64", "-2400.00", "-460.64"),
        (invoices.one_off, "967.50", "182.88", "1150.38", "0.00", "1150.38"),
    ],
)
@pytest.mark.real_pdfs
def test_the_xmls_totals_are_the_pdfs(make, net, vat, gross, paid, due):
    content = make(buyer=invoices.buyer("business"))
    hybrid = files.zugferd(content, render_pdf(content, archival=True))
    xml, text = files.embedded_xml(hybrid), pdf.text(hybrid)
    names = ["TaxBasisTotal", "TaxTotal", "GrandTotal", "TotalPrepaid", "DuePayable"]
    assert [values(xml, f"{name}Amount")[0] for name in names] == [net, vat, gross, paid, due]
    assert " € ".join(german.number(Decimal(amount)) for amount in (net, vat, gross)) in text
    assert f" {german.number(Decimal(due))} €" in text


def test_the_instalments_vat_is_itemised_and_the_debit_is_named():
    xml = xml_of(invoices.debited, "xrechnung")
    notes = " ".join(" ".join(values(xml, "Content")).split())
    assert "zu 7 %: 600,00 €, davon 560,76 € netto und 39,24 € Umsatzsteuer" in notes
    assert "zu 19 %: 1.800,00 €, davon 1.512,63 € netto und 287,37 € Umsatzsteuer" in notes
    assert values(xml, "DirectDebitMandateID") == ["M-0042"]
    assert values(xml, "BuyerReference") == ["04011000-1234512345-06"]
    assert b64decode(values(xml, "AttachmentBinaryObject")[0]) == blank()
    [listed] = map(b64decode, values(xml_of(invoices.debited, "zugferd"), "AttachmentBinaryObject"))
    assert [row.split(";")[1:] for row in listed.decode().splitlines()[1:]] == [
        ["7,00", "560,76", "39,24", "600,00"],
        ["19,00", "1.512,63", "287,37", "1.800,00"],
    ]
    assert values(xml, "BilledQuantity") == ["1", "1", "9000", "11000", "3200"]


def test_from_2028_the_sums_are_those_of_the_remainder():
    xml = xml_of(for_remainder, "zugferd")
    # 2,508.00 − 560.76 − 1,512.63 net, and 352.64 − 39.24 − 287.37 VAT
    names = ["TaxBasisTotal", "TaxTotal", "GrandTotal", "TotalPrepaid", "DuePayable"]
    totals = [values(xml, f"{name}Amount")[0] for name in names]
    assert totals == ["434.61", "26.03", "460.64", "0.00", "460.64"]
    assert values(xml, "LineTotalAmount")[-3:-1] == ["-560.76", "-1512.63"]
    assert not values(xml, "AttachmentBinaryObject")


def test_a_cancellation_keeps_the_form_of_its_invoice():
    xml = xml_of(
        lambda **own: replace(invoices.cancellation(**own), date=date(2028, 1, 1)), "zugferd"
    )
    assert values(xml, "TotalPrepaidAmount") == ["-2400.00"]


def test_the_buyers_numbers_for_order_and_supplier_are_given():
    def ids(xml, party):
        path = (
            "//*[local-name() = $name]/*[local-name() = 'ID' or local-name() = 'IssuerAssignedID']"
        )
        return [node.text for node in etree.fromstring(xml).xpath(path, name=party)]

    xml = xml_of(ordered, "xrechnung")
    assert ids(xml, "BuyerOrderReferencedDocument") == ["45000987"]
    assert ids(xml, "SellerTradeParty") == ["700123"]
    for vat_id, expected in (("DE123456789", []), ("", ["123/456/78901"])):
        seller = replace(invoices.annual().seller, vat_id=vat_id, tax_number="123/456/78901")
        xml = xml_of(invoices.annual, "xrechnung", seller=seller)
        assert (ids(xml, "SellerTradeParty"), breaches(xml, "xrechnung")) == (expected, [])


@pytest.mark.real_pdfs
def test_no_image_is_interpolated_and_no_glyph_is_missing():
    logo = BytesIO()
    Image.new("RGBA", (40, 20), (200, 0, 0, 128)).save(logo, "PNG")
    # A tag, a control character, an unassigned one, and an ideograph that usual fonts lack.
    text = "Łódź CO₂ A\U000e0041\x07B \U0003fffd \U00030001"
    html = f'<img class="logo" src="{pdf.image_url(logo.getvalue())}"><p>{text}</p>'
    content = invoices.annual(buyer=invoices.buyer("business"))
    [page] = PdfReader(BytesIO(files.zugferd(content, pdf.render(html, archival=True)))).pages

    [image] = (found.get_object() for found in page["/Resources"]["/XObject"].values())
    assert [part["/Interpolate"].value for part in (image, image["/SMask"])] == [False, False]
    assert page.extract_text().split()[:5] == ["Łódź", "CO₂", "AB", "?", "?"]
    # WeasyPrint leaves the identity mapping where it has to point at the missing glyph.
    fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    assert {font["/Encoding"] for font in fonts} == {"/Identity-H"}


def test_a_cancellation_refers_to_its_invoice():
    xml = xml_of(invoices.cancellation, "zugferd")
    assert values(xml, "TypeCode")[0] == "384"
    assert "RE-2025-000001" in values(xml, "IssuerAssignedID")


@pytest.mark.real_pdfs
def test_the_hybrid_declares_pdfa3_and_holds_its_xml_once():
    content = invoices.annual(buyer=invoices.buyer("business"))
    reader = PdfReader(BytesIO(files.zugferd(content, render_pdf(content, archival=True))))
    root = reader.trailer["/Root"]
    xmp = root["/Metadata"].get_data().decode()
    assert xmp.count("<rdf:RDF") == 1
    assert '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' in xmp
    assert "<pdfaid:part>3<" in xmp
    assert "<fx:ConformanceLevel>EN 16931<" in xmp
    assert [len(found) for found in reader.attachments.values()] == [1]
    assert [file.get_object()["/AFRelationship"] for file in root["/AF"]] == ["/Alternative"]
    assert root["/OutputIntents"][0].get_object()["/S"] == "/GTS_PDFA1"
    assert "/ID" in reader.trailer


def test_users_text_stays_text():
    line = make_line(label="</ram:Name> & \x0b urn:cen.eu:en16931:2017")
    xml = xml_of(invoices.annual, "xrechnung", lines=(line,))
    assert values(xml, "Name")[0] == "</ram:Name> &   urn:cen.eu:en16931:2017"
    assert breaches(xml, "xrechnung") == []


def test_missing_data_and_wrong_sums_are_refused_with_their_cause():
    content = invoices.annual(buyer=replace(invoices.buyer("public"), leitweg_id=""))
    with pytest.raises(EInvoiceError, match="Leitweg-ID des Kunden und Telefonnummer"):
        files.xrechnung(replace(content, seller=replace(content.seller, phone="")), blank())
    content = invoices.annual(buyer=invoices.buyer("business"))
    with pytest.raises(EInvoiceError, match="Nettosummen"):
        files.zugferd(replace(content, lines=content.lines[1:]), blank())
