from urllib.parse import urlencode

from django.conf import settings
from django.urls import reverse

from networks.models import Supplier


def link(name: str, *args: str, supplier: Supplier | None, **query: str) -> str:
    """From the configured address: a request's Host header is the sender's to choose."""
    query = {**query, "versorger": supplier.code} if supplier else query
    return f"{settings.SITE_URL}{reverse(name, args=args)}" + (
        f"?{urlencode(query)}" if query else ""
    )


def text_of(*paragraphs: str, supplier: Supplier | None) -> str:
    closing = f"Mit freundlichen Grüßen\n{supplier.name if supplier else 'Ihr Wärmeversorger'}"
    return "\n\n".join(("Guten Tag,", *paragraphs, closing)) + "\n"
