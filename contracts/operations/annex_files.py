"""Uploaded annexes. Each is stored as a PDF that is known to merge."""

from io import BytesIO
from pathlib import PurePath

from django.db.models import Model

from core import documents, pdf
from core.errors import Refused
from core.models import Actor, Document
from core.pdf.files import UnreadablePdf

MOST_PAGES = 200
_MOST_PIXELS = 50_000_000
_A4_INCHES = (8.27, 11.69)


class BadAnnex(Refused):
    def __init__(self, filename: str, cause: str) -> None:
        super().__init__(f"„{filename}“ {cause}.", field="file")


def store_annex_file(
    owner: Model, title: str, content: bytes, filename: str, actor: Actor
) -> Document:
    is_pdf = content.startswith(b"%PDF-")
    return documents.store(
        owner,
        content=_checked(content, filename) if is_pdf else _picture_as_page(content, filename),
        filename=f"{PurePath(filename).stem}.pdf",
        title=f"Anlage: {title}",
        kind="contract_annex",
        actor=actor,
    )


def _checked(content: bytes, filename: str) -> bytes:
    try:
        if (pages := pdf.page_count(content)) > MOST_PAGES:
            raise BadAnnex(filename, f"hat {pages} Seiten; möglich sind {MOST_PAGES}")
        pdf.merge([content])
    except UnreadablePdf as error:
        raise BadAnnex(filename, "ist beschädigt oder mit einem Kennwort geschützt") from error
    return content


def _picture_as_page(content: bytes, filename: str) -> bytes:
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(content), formats=["PNG", "JPEG"]) as original:
            if original.width * original.height > _MOST_PIXELS:
                raise BadAnnex(filename, "hat mehr als 50 Megapixel")
            picture = ImageOps.exif_transpose(original).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise BadAnnex(filename, "ist kein lesbares Bild") from error
    page = Image.new("RGB", picture.size, "white")
    page.paste(picture, mask=picture)
    sides = zip(sorted(page.size), _A4_INCHES, strict=True)
    saved = BytesIO()
    page.save(saved, "PDF", resolution=max(pixels / inches for pixels, inches in sides), quality=90)
    return saved.getvalue()
