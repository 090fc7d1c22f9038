"""Joining and reading finished PDFs."""

from collections.abc import Iterable
from io import BytesIO
from typing import TYPE_CHECKING

from core.errors import Refused

if TYPE_CHECKING:
    from pypdf import PdfReader


class UnreadablePdf(Refused):
    def __init__(self) -> None:
        super().__init__("Die Datei ist kein lesbares PDF: beschädigt oder mit Kennwort geschützt.")


def merge(parts: Iterable[bytes], *, duplex: bool = False) -> bytes:
    """With `duplex`, each part starts on a sheet of its own when both sides are printed."""
    from pypdf import PdfWriter

    writer = PdfWriter()
    for part in parts:
        reader = _read(part)
        if not writer.pages and reader.metadata and reader.metadata.title:
            writer.add_metadata({"/Title": reader.metadata.title})
        for page in reader.pages:
            writer.add_page(page)
        if duplex and len(writer.pages) % 2:
            writer.add_blank_page()
    merged = BytesIO()
    writer.write(merged)
    return merged.getvalue()


def page_count(content: bytes) -> int:
    return len(_read(content).pages)


def text(content: bytes) -> str:
    """All words, with single blanks between them."""
    return " ".join(word for page in _read(content).pages for word in page.extract_text().split())


def _read(content: bytes) -> "PdfReader":
    from pypdf import PdfReader
    from pypdf.errors import PyPdfError

    try:
        reader = PdfReader(BytesIO(content))
        has_pages = len(reader.pages) > 0
    except (PyPdfError, ValueError, KeyError) as error:
        raise UnreadablePdf from error
    if not has_pages:
        raise UnreadablePdf
    return reader
