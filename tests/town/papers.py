"""What can be read on a letter. In the town a PDF is its HTML, and a QR code its payload."""

import re
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from unittest.mock import patch

import lxml.html
from django.utils.html import format_html

from billing.invoices.models import Invoice
from core import documents

_AMOUNT = re.compile(r"([-−]?[\d.]+,\d\d) €")
_NEXT_PART = b"\f"
_DAY = re.compile(r"\d\d\.\d\d\.\d{4}")


@contextmanager
def without_layout():
    with (
        patch("core.pdf.render", lambda html, **_: html.encode()),
        patch("core.pdf.images.qr_code", lambda text: format_html('<i data-qr="{}"></i>', text)),
        patch("core.pdf.page_count", lambda _: 1),
        patch("core.pdf.merge", lambda parts, **_: _NEXT_PART.join(parts)),
    ):
        yield


def amount_in(text):
    return Decimal(_AMOUNT.search(text)[1].replace(".", "").replace(",", ".").replace("−", "-"))


def day_in(text):
    return datetime.strptime(_DAY.search(text)[0], "%d.%m.%Y").date()


@dataclass
class Paper:
    kind: str
    subject: str
    day: date
    address: str
    text: str
    rows: list
    """Of its tables, each a list of cells."""
    qr: tuple | None
    """Amount and purpose."""
    invoice: object
    """An invoice's frozen content."""

    def __str__(self):
        told = f"„{self.subject}“"
        if (invoice := self.invoice) and not invoice.cancels:
            told += f" for {invoice.period}: total {invoice.gross}, instalments {invoice.paid}, "
            told += (
                f"due {invoice.due} by {invoice.payment.method} {invoice.payment.due_date or ''}"
            )
            if plan := invoice.next_instalment:
                told += f"; instalments of {plan.gross} from {plan.first_due}"
        elif self.qr:
            told += f" asking for {self.qr[0]}"
        elif not invoice:
            rows = [" ".join(row) for row in self.rows if _AMOUNT.search(row[-1])]
            told += f" {rows[:1] if 'Abschlagsplan' in self.subject else rows or ''}"
        return told


def _words(element):
    return " ".join(" ".join(element.itertext()).split())


def paper_of(message, day):
    """One that is forwarded has a sheet with the new address in front."""
    parts = documents.read(message.document).split(_NEXT_PART)
    pages = [lxml.html.fromstring(part.decode()) for part in parts]
    page, document = pages[-1], message.enclosure or message.document
    qr = invoice = None
    for payload in page.xpath("//@data-qr"):
        fields = payload.split("\n")
        qr = Decimal(fields[7].removeprefix("EUR")), fields[10]
    if document.kind == "invoice":
        invoice = Invoice.objects.select_related("shared").get(file__pdf=document).content
    return Paper(
        kind=document.kind,
        subject=message.subject,
        day=day,
        address=pages[0].find_class("address")[0].text_content(),
        text=_words(page.body),
        rows=[
            [_words(cell) for cell in row] for row in page.iter("tr") if row.find("td") is not None
        ],
        qr=qr,
        invoice=invoice,
    )
