"""Images that a document carries inside itself."""

from base64 import b64encode
from decimal import Decimal
from io import BytesIO

from django.utils.html import format_html

from core.errors import Refused

_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}

_EPC_LEAST, _EPC_MOST = Decimal("0.01"), Decimal("999999999.99")
_EPC_MOST_BYTES = 331


class UnsupportedImage(Refused):
    def __init__(self) -> None:
        super().__init__("Das Bild muss eine PNG- oder JPEG-Datei sein.")


def image_url(content: bytes) -> str:
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            return f"data:{kind};base64,{b64encode(content).decode()}"
    raise UnsupportedImage


def qr_png(text: str, *, scale: int = 4) -> bytes:
    import segno

    # Every mask is valid; trying all eight would take a fifth of an invoice's time.
    code, saved = segno.make_qr(text.encode(), error="m", boost_error=False, mask=2), BytesIO()
    code.save(saved, kind="png", scale=scale)
    return saved.getvalue()


def qr_code(text: str) -> str:
    """An <img> that fills its parent's width."""
    return format_html('<img class="code" alt="QR-Code" src="{}">', image_url(qr_png(text)))


def transfer_code(*, name: str, iban: str, bic: str = "", amount: Decimal, reference: str) -> str:
    """The QR code that fills in a transfer in a banking app; empty where there can be none."""
    payload = transfer_payload(name=name, iban=iban, bic=bic, amount=amount, reference=reference)
    return qr_code(payload) if payload else ""


def transfer_payload(*, name: str, iban: str, bic: str, amount: Decimal, reference: str) -> str:
    """EPC069-12, version 002, in UTF-8."""
    if not (name and iban and _EPC_LEAST <= amount <= _EPC_MOST):
        return ""
    payload = "\n".join(
        [
            *("BCD", "002", "1", "SCT"),
            "".join(bic.split()),
            " ".join(name.split())[:70],
            "".join(iban.split()),
            f"EUR{amount:.2f}",
            *("", ""),
            " ".join(reference.split())[:140],
        ]
    )
    return payload if len(payload.encode()) <= _EPC_MOST_BYTES else ""
