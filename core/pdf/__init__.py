"""HTML to PDF, and what can be done with the result."""

from core.pdf.engine import render
from core.pdf.files import merge, page_count, text
from core.pdf.images import image_url, qr_code, transfer_code

__all__ = ["image_url", "merge", "page_count", "qr_code", "render", "text", "transfer_code"]
