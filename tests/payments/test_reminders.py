"""A reminder says what to pay, by when and how."""

from io import BytesIO

import pytest
from django.core import mail
from pypdf import PdfReader
from segno.helpers import _make_epc_qr_data

from core import documents, pdf
from core.outbox.sending import send_due
from core.pdf.images import qr_png
from tests.customers.factories import make_customer
from tests.payments.test_dunning import DUE, DUNNED, REMINDED, dun, in_arrears

pytestmark = pytest.mark.django_db


@pytest.mark.real_pdfs
def test_letter_and_e_mail_carry_the_amount_the_day_and_a_qr_code(settings):
    settings.EMAIL_URL = "smtp://mail.example.org"
    customer = make_customer(delivery="email", email="a@example.org", email_consent_on=DUE)
    contract, _ = in_arrears(customer=customer)
    letter = documents.read(dun(contract, REMINDED, DUNNED).letter)
    assert send_due() == 2

    # 1,000 € and 4.33 € of interest; an e-mail costs no postage.
    supplier, sent = contract.supplier, mail.outbox[-1]
    for text in (pdf.text(letter), " ".join(sent.body.split())):
        assert "1.004,33 €" in text and "bis zum 23.07.2025" in text and contract.number in text
    transfer = _make_epc_qr_data(
        supplier.name, supplier.iban, "1004.33", contract.number, bic=supplier.bic, encoding=1
    )
    (code,) = (part for part in sent.message().walk() if part.get_content_type() == "image/png")
    assert code.get_payload(decode=True) == qr_png(transfer.decode(), scale=6)
    assert code.get_content_disposition() == "inline"
    assert len(PdfReader(BytesIO(letter)).pages[0].images) == 1
