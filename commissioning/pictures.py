"""Photos and drawn signatures."""

from io import BytesIO

from core.errors import Refused

_LONGEST_SIDE = 1600
_MOST_PHOTO_PIXELS = 110_000_000
_MOST_SIGNATURE_PIXELS = 2_000_000
_SHORTEST_STROKE = 20


def photo(content: bytes) -> bytes:
    """An upright JPEG of a size fit for a PDF, without the place that a phone records in it."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(content), formats=["JPEG", "PNG"]) as original:
            if original.width * original.height > _MOST_PHOTO_PIXELS:
                raise ValueError(original.size)
            original.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
            image = ImageOps.exif_transpose(original).convert("RGB")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise Refused("Ein Foto ist beschädigt oder zu groß.", field="photos") from error
    saved = BytesIO()
    image.save(saved, "JPEG", quality=80)
    return saved.getvalue()


def require_signature(png: bytes, *, field: str) -> None:
    """Refuses an empty pad and a mere dot."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(png), formats=["PNG"]) as original:
            if original.width * original.height > _MOST_SIGNATURE_PIXELS:
                raise ValueError(original.size)
            drawn = original.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise Refused("Die Unterschrift ist nicht lesbar.", field=field) from error
    paper = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn)
    left, top, right, bottom = ImageOps.invert(paper.convert("L")).getbbox() or (0, 0, 0, 0)
    if max(right - left, bottom - top) < _SHORTEST_STROKE:
        raise Refused("Bitte im Feld unterschreiben.", field=field)
