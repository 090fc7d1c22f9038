from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from core import documents, pdf
from core.errors import Refused
from core.letters import render_document, render_letter
from core.parties import Letterhead, Recipient
from core.pdf.colours import shades
from core.pdf.images import transfer_payload
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.real_pdfs

HEAD = Letterhead("Wärmewerk GmbH", "Kesselweg 1", "01234", "Musterstadt", vat_id="DE123456789")
TO = Recipient("Familie Groß", "Lindenweg 7", "04321", "Beispielau")


def letter(**overrides):
    options = {"letterhead": HEAD, "recipient": TO, "subject": "Betreff", "day": date(2026, 1, 5)}
    return render_letter("core/pdf/letter.html", {}, **{**options, **overrides})


def png(size=(40, 20)):
    file = BytesIO()
    Image.new("RGBA", size, "red").save(file, "PNG")
    return file.getvalue()


def images(content):
    return PdfReader(BytesIO(content)).pages[0].images


def millimetres_of(content, word):
    """From the sheet's left and top edge to where the word's line starts."""
    found = []

    def visit(text, outer, inner, *_):
        if word in text:
            x, y = inner[4] * outer[0] + outer[4], inner[5] * outer[3] + outer[5]
            found.append((x / 72 * 25.4, 297 - y / 72 * 25.4))

    PdfReader(BytesIO(content)).pages[0].extract_text(visitor_text=visit)
    return found[0]


@pytest.mark.parametrize("name", ["Familie Groß", "Wohnungseigentümergemeinschaft " * 6])
def test_the_address_lies_in_the_window(name):
    content = letter(recipient=replace(TO, name=name, addition="c/o Verwaltung", country="AT"))
    for word in ("Lindenweg", "ÖSTERREICH"):
        left, top = millimetres_of(content, word)
        assert left == pytest.approx(25, abs=0.1)
        assert 62.7 < top < 90


def test_a_letter_names_sender_date_and_page():
    text = pdf.text(letter(info=[("Vertrag", "V-7"), ("Leer", "")]))
    for part in ("Vertrag V-7", "Datum 05.01.2026", "USt-IdNr. DE123456789", "Seite 1 von 1"):
        assert part in text
    assert "Leer" not in text
    assert "ENTWURF" not in text
    assert "ENTWURF" in pdf.text(letter(draft=True))


def test_users_text_stays_text():
    text = pdf.text(letter(subject='<h1>"Au" & Co', letterhead=replace(HEAD, colour="red}")))
    assert '<h1>"Au" & Co' in text


def test_only_embedded_images_are_loaded(tmp_path):
    file = tmp_path / "bild.png"
    file.write_bytes(png())
    assert len(images(pdf.render(f'<img src="{pdf.image_url(png())}">'))) == 1
    assert len(images(pdf.render(f'<img src="{file.as_uri()}">'))) == 0
    attached = pdf.render(f'<link rel="attachment" href="{file.as_uri()}">')
    assert not PdfReader(BytesIO(attached)).attachments


@pytest.mark.django_db
def test_a_large_logo_is_shrunk():
    logo = documents.store(
        make_supplier(), content=png((2000, 1000)), filename="l.png", title="Logo", kind="logo"
    )
    head = replace(HEAD, logo_document_id=logo.pk)
    [image] = images(render_document("core/pdf/document.html", {}, letterhead=head, title="Titel"))
    assert image.image.size == (520, 260)


def test_threads_get_their_own_document_with_the_shared_annex():
    def text_of(n):
        return pdf.text(pdf.render(f"<p>Brief {n}</p>", annex="<p>Anlage für alle</p>"))

    with ThreadPoolExecutor(4) as pool:
        for n, text in enumerate(pool.map(text_of, range(10, 22)), start=10):
            assert text.count("Brief") == text.count(f"Brief {n}") == 1
            assert text.count("Anlage für alle") == 1


def test_what_is_no_pdf_is_refused():
    with pytest.raises(Refused, match="kein lesbares PDF"):
        pdf.merge([letter(), b"%PDF-1.7 abgeschnitten"])


def test_a_pale_colour_is_darkened_for_text_only():
    assert shades("#ffee00")["brand"] == "#ffee00"
    assert max(bytes.fromhex(shades("#ffee00")["ink"][1:])) < 0x90
    assert shades("#003366")["ink"] == "#003366"


def test_the_transfer_code_keeps_each_field_on_its_line():
    fields = {"name": "Wärme\nwerk", "iban": "DE02 1203 0000 0000 2020 51", "bic": ""}
    payload = transfer_payload(**fields, amount=Decimal("1234.50"), reference="RE-1\nV-1")
    assert (
        payload
        == "BCD\n002\n1\nSCT\n\nWärme werk\nDE02120300000000202051\nEUR1234.50\n\n\nRE-1 V-1"
    )
    assert pdf.transfer_code(**fields, amount=Decimal("-1.00"), reference="") == ""
