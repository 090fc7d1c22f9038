"""Letters and longer documents on a supplier's stationery."""

from collections.abc import Iterable, Mapping
from datetime import date
from functools import lru_cache
from io import BytesIO
from textwrap import wrap
from typing import Any

from django.template.loader import render_to_string
from stdnum import iban

from core import documents, german, pdf
from core.models import Document
from core.parties import Letterhead, Recipient

# What DIN 5008's address zone holds in each size of type: CSS class, lines, letters a line.
_ADDRESS_SIZES = (("", 6, 46), ("long", 8, 58))
# The logo's space at 300 dpi.
_LOGO_PIXELS = (890, 260)


def render_letter(
    template: str,
    context: Mapping[str, Any],
    *,
    letterhead: Letterhead,
    recipient: Recipient,
    subject: str,
    day: date,
    info: Iterable[tuple[str, object]] = (),
    draft: bool = False,
) -> bytes:
    """The template extends core/pdf/letter.html."""
    frame = letter_context(letterhead, recipient, subject=subject, day=day, info=info, draft=draft)
    return pdf.render(render_to_string(template, {**context, **frame}), colour=letterhead.colour)


def render_document(
    template: str,
    context: Mapping[str, Any],
    *,
    letterhead: Letterhead,
    title: str,
    reference: str = "",
    draft: bool = False,
) -> bytes:
    """The template extends core/pdf/document.html."""
    sheet = _sheet(letterhead, title, reference, draft)
    html = render_to_string(template, {**context, "sheet": sheet})
    return pdf.render(html, colour=letterhead.colour)


def letter_context(
    letterhead: Letterhead,
    recipient: Recipient,
    *,
    subject: str,
    day: date,
    info: Iterable[tuple[str, object]] = (),
    reference: str = "",
    draft: bool = False,
) -> dict[str, Any]:
    """What core/pdf/letter.html needs. Rows of `info` without a value are left out."""
    return {
        "sheet": _sheet(letterhead, subject, reference or recipient.customer_number, draft),
        "letter": {
            "address": "\n".join(recipient.lines),
            "address_size": _address_size(recipient.lines),
            "info": [*(row for row in info if row[1]), ("Datum", german.day(day))],
            "salutation": salutation(recipient),
        },
    }


def salutation(recipient: Recipient) -> str:
    if recipient.greeting:
        return recipient.greeting
    if recipient.kind != "consumer":
        return "Sehr geehrte Damen und Herren,"
    speakable = "," not in recipient.name and len(recipient.name) <= 50
    return f"Guten Tag {recipient.name}," if speakable else "Guten Tag,"


def _address_size(lines: list[str]) -> str:
    for size, most, letters in _ADDRESS_SIZES:
        if sum(len(wrap(line, letters)) for line in lines) <= most:
            return size
    return "longest"


def _sheet(head: Letterhead, title: str, reference: str, draft: bool) -> dict[str, Any]:
    town = f"{head.postcode} {head.city}"
    return {
        "title": title,
        "running_title": _joined(" · ", title, reference),
        "draft": draft,
        "sender": head.name,
        "logo": _logo(head.logo_document_id),
        "contact": _joined(" · ", head.phone, head.email, head.website),
        "return_address": _joined(" · ", head.name, head.street, town),
        "imprint": [
            _joined("\n", head.name, head.street, town),
            _joined(
                "\n",
                head.register,
                head.management and f"Vertreten durch {head.management}",
                head.vat_id and f"USt-IdNr. {head.vat_id}",
                head.tax_number and f"Steuernummer {head.tax_number}",
            ),
            _joined(
                "\n",
                head.bank_name,
                head.iban and f"IBAN {iban.format(head.iban)}",
                head.bic and f"BIC {head.bic}",
                head.creditor_id and f"Gläubiger-ID {head.creditor_id}",
            ),
        ],
    }


def _joined(separator: str, *parts: str) -> str:
    return separator.join(part for part in parts if part)


def _logo(document_id: int | None) -> str:
    if document_id is None:
        return ""
    document = Document.objects.get(pk=document_id)
    return _shrunk(document, document.sha256)


@lru_cache(maxsize=16)
def _shrunk(logo: Document, sha256: str) -> str:
    """On white and no larger than it prints, since every PDF stores its own copy."""
    from PIL import Image, ImageOps

    with Image.open(BytesIO(documents.read(logo))) as original:
        image = ImageOps.exif_transpose(original).convert("RGBA")
    image.thumbnail(_LOGO_PIXELS)
    flat = Image.new("RGB", image.size, "white")
    flat.paste(image, mask=image)
    saved = BytesIO()
    flat.save(saved, "PNG")
    return pdf.image_url(saved.getvalue())
