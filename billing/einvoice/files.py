"""The e-invoice as a file: Cross Industry Invoice XML, alone or inside its PDF.

factur-x's own Schematron check would call a server, so it stays off. The XSD and the sums are
checked for each invoice; the tests run the Schematron rules.
"""

import re
from typing import Any

from billing.content import InvoiceContent
from billing.documents import wording
from billing.einvoice.formats import EInvoiceError, Format, missing_data
from billing.einvoice.terms import ENCLOSED_PDF, Terms, business_terms
from core.money import ZERO

_EN16931 = b"urn:cen.eu:en16931:2017"
_XRECHNUNG = _EN16931 + b"#compliant#urn:xeinkauf.de:kosit:xrechnung_3.0"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_RDF_ON_ITS_PARENT = re.compile(rb'(<x:xmpmeta[^>]*?)( xmlns:rdf="[^"]+")([^>]*>\s*<rdf:RDF)(?=>)')


def zugferd(content: InvoiceContent, archival_pdf: bytes, *, type_code: str = "") -> bytes:
    """The PDF/A-3 with the XML embedded as `factur-x.xml`."""
    from facturx import generate_from_binary

    xml = _xml(content, business_terms(content, Format.ZUGFERD, type_code))
    about = {
        "author": content.seller.address.name,
        "title": f"Rechnung {content.number}",
        "subject": wording.title(content),
    }
    hybrid: bytes = generate_from_binary(
        archival_pdf,
        xml,
        flavor="factur-x",
        level="en16931",
        check_xsd=False,
        check_schematron=False,
        pdf_metadata=_cleaned(about),
        lang="de-DE",
        afrelationship="alternative",
        xmp_compression=False,
    )
    # veraPDF up to 1.28 rejects a bare <rdf:RDF>. The length stays, and so do the file's offsets.
    return _RDF_ON_ITS_PARENT.sub(rb"\1\3\2", hybrid)


def xrechnung(content: InvoiceContent, pdf: bytes, *, type_code: str = "") -> bytes:
    """The XML. It encloses the PDF, which has the readings and disclosures that it has not."""
    terms = business_terms(content, Format.XRECHNUNG, type_code)
    terms["BG-24"] = [
        {
            "BT-122": content.number,
            "BT-123": "Sichtfassung mit Erläuterungen",
            "BT-125": pdf,
            "BT-125-1": "application/pdf",
            "BT-125-2": ENCLOSED_PDF,
        }
    ]
    # factur-x writes its own identifier (BT-24), the first thing in the file that reads so.
    return _xml(content, terms).replace(_EN16931, _XRECHNUNG, 1)


def embedded_xml(pdf: bytes) -> bytes:
    from facturx import get_xml_from_pdf

    xml: bytes = get_xml_from_pdf(pdf, check_xsd=False, check_schematron=False)[1]
    return xml


def _xml(content: InvoiceContent, terms: Terms) -> bytes:
    from facturx import generate_cii_xml

    if cause := missing_data(content) or _wrong_sums(content):
        raise EInvoiceError(cause)
    try:
        xml: bytes = generate_cii_xml(
            _cleaned(terms), level="en16931", check_xsd=True, check_schematron=False
        )
    except Exception as error:  # factur-x reports a breach of the XSD as a bare Exception.
        raise EInvoiceError("Die Daten entsprechen nicht dem Schema der EN 16931") from error
    return xml


def _wrong_sums(content: InvoiceContent) -> str:
    lines = dict.fromkeys((part.rate for part in content.vat_sums), ZERO)
    for line in content.lines:
        lines[line.vat_rate] = lines.get(line.vat_rate, ZERO) + line.net
    if lines == {part.rate: part.net for part in content.vat_sums}:
        return ""
    return "Die Positionen ergeben nicht die Nettosummen der Rechnung"


def _cleaned(value: Any) -> Any:
    """Without the control characters that pasted text can bring and XML cannot hold."""
    if isinstance(value, str):
        return _NOT_IN_XML.sub(" ", value).strip()
    if isinstance(value, dict):
        return {key: _cleaned(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_cleaned(item) for item in value]
    return value
