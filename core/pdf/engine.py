"""WeasyPrint, set up once per process.

Loading fonts and parsing the stylesheet cost more than a letter does, and every new font
configuration leaves memory behind. WeasyPrint is imported late, so that commands which print
nothing neither wait for it nor need Pango.
"""

import atexit
import gc
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from importlib.resources import files
from itertools import count
from typing import Any

from core.pdf.colours import shades
from core.pdf.glyphs import printable

# Pango's font map is not thread-safe, and layout is Python code that threads would not speed up.
_LOCK = threading.Lock()
# A kept layout has grown old by the time it is dropped, and only a full collection frees it.
_FULL_COLLECTION_EVERY = 50
_rendered = count(1)


def render(html: str, *, annex: str = "", colour: str = "", archival: bool = False) -> bytes:
    """`annex` follows on pages of its own. Many documents share it, so its layout is kept.

    `archival` asks for PDF/A-3b, the container of a ZUGFeRD invoice.
    """
    with _LOCK, _collecting_afterwards():
        return _written(html, annex, colour, "pdf/a-3b" if archival else None)


def _written(html: str, annex: str, colour: str, variant: str | None) -> bytes:
    document = _laid_out(html, colour, variant)
    if annex:
        document.pages += _kept_layout(annex, colour, variant).pages
    content: bytes = document.write_pdf(pdf_variant=variant)
    return content


def _laid_out(html: str, colour: str, variant: str | None) -> Any:
    return _pages(printable(html, _lacking), colour, variant)


def _lacking(marks: Collection[str]) -> set[str]:
    """Prints them in each face, since the system's fonts fill in where the bundled one cannot."""
    sample = " ".join(f"x{mark}" for mark in marks)
    document = _pages(f"<p>{sample} <strong>{sample}</strong> <em>{sample}</em>", "", None)
    document.write_pdf()
    return {chr(code) for font in document.fonts.values() for code in font.missing}


def _pages(html: str, colour: str, variant: str | None) -> Any:
    from weasyprint import HTML

    fetcher, fonts = _resources()
    return HTML(string=html, url_fetcher=fetcher).render(
        stylesheets=[_parsed(colour)], font_config=fonts, pdf_variant=variant
    )


_kept_layout = lru_cache(maxsize=16)(_laid_out)


def stylesheet(colour: str) -> str:
    """The colours are filled in here, since WeasyPrint would resolve var() anew for each box."""
    css = (files("core.pdf") / "print.css").read_text(encoding="utf-8")
    for name, value in shades(colour).items():
        css = css.replace(f"var(--{name})", value)
    return css


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """A layout is a large cyclic graph, alive to the end: collecting earlier only costs time.

    Collecting it here also frees its Pango objects under the lock, not in some other thread.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0 if next(_rendered) % _FULL_COLLECTION_EVERY else 2)
        if was_enabled:
            gc.enable()


@cache
def _resources() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    from core.pdf.fetcher import FACES, RestrictedFetcher

    fetcher, fonts = RestrictedFetcher(), FontConfiguration()
    faces = "".join(
        f'@font-face {{ font-family: Document; src: url("font:{name}"); {descriptors} }}'
        for name, descriptors in FACES.items()
    )
    CSS(string=faces, font_config=fonts, url_fetcher=fetcher)
    return fetcher, fonts


@lru_cache(maxsize=32)
def _parsed(colour: str) -> Any:
    from weasyprint import CSS

    fetcher, fonts = _resources()
    return CSS(string=stylesheet(colour), font_config=fonts, url_fetcher=fetcher)


@atexit.register
def _release() -> None:
    """WeasyPrint removes its folder of fonts in a destructor, which fails once Python unloads."""
    if _resources.cache_info().currsize:
        for cached in (_kept_layout, _parsed, _resources):
            cached.cache_clear()
        gc.collect()
