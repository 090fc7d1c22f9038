from base64 import b64decode
from dataclasses import replace
from decimal import Decimal
from functools import cache
from io import BytesIO

import pytest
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
    assert values(xml, "BilledQuantity") == ["1", "1", "9000", "11000", "3200"]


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
