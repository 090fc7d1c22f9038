from io import BytesIO

from core.errors import Refused

_LONGEST_SIDE = 2000
_MOST_PIXELS = 64_000_000


def tidied(content: bytes) -> bytes:
    """An upright JPEG of moderate size, without the place and device that a phone notes in it."""
    from PIL import Image, ImageOps  # slow to load

    try:
        with Image.open(BytesIO(content), formats=("JPEG", "PNG")) as original:
            original.draft("RGB", (_LONGEST_SIDE, _LONGEST_SIDE))
            if original.width * original.height > _MOST_PIXELS:
                raise Refused("Das Foto hat zu viele Bildpunkte.", field="photo")
            image = ImageOps.exif_transpose(original).convert("RGB")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise Refused(
            "Das Foto lässt sich nicht öffnen. Bitte nehmen Sie es noch einmal auf.", field="photo"
        ) from error
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    saved = BytesIO()
    image.save(saved, "JPEG", quality=85)
    return saved.getvalue()
