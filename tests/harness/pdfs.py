"""A PDF's template is always rendered to HTML, but laid out only for a test that will read it.

Such a test has the marker `real_pdfs`, or makes its PDFs inside `with real_pdfs():`. The others
get a blank page in place of each.
"""

import sys
from functools import cache
from io import BytesIO
from unittest.mock import patch

import pytest

from core.pdf import engine, merge

_SIGN = b"placeholder: the test has no marker real_pdfs"
_lay_out = engine._written


def real_pdfs():
    return patch.object(engine, "_written", _lay_out)


def _placeholders():
    return patch.object(engine, "_written", lambda *_: _placeholder())


@cache
def _placeholder():
    from pypdf import PdfWriter
    from pypdf.generic import StreamObject

    _guard_readers()
    # As a comment in the page's content, the sign survives merging and embedding.
    content, writer, written = StreamObject(), PdfWriter(), BytesIO()
    content.set_data(b"% " + _SIGN + b"\n")
    writer.add_blank_page(595, 842).replace_contents(content)
    writer.write(written)
    return written.getvalue()


def _guard_readers():
    """The product may count and join placeholders. A test that opens one would learn nothing."""
    from pypdf import PdfReader

    read = PdfReader.read

    def guarded(reader, stream):
        stream.seek(0)
        if _SIGN in stream.read() and _is_asked_by_a_test():
            pytest.fail(
                "This PDF is a placeholder. Mark the test with @pytest.mark.real_pdfs, or make "
                "the PDF inside `with tests.harness.pdfs.real_pdfs():`."
            )
        return read(reader, stream)

    PdfReader.read = guarded


def _is_asked_by_a_test():
    frame = sys._getframe()
    while frame.f_globals["__name__"].startswith((__name__, "pypdf.", "core.pdf.")):
        if frame.f_code is merge.__code__:
            return False
        frame = frame.f_back
    return frame.f_globals["__name__"].startswith("tests.")


def pytest_configure(config):
    config.addinivalue_line("markers", "real_pdfs: lay PDFs out, since the test reads them")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Also around the fixtures of a wider scope that the test sets up."""
    with real_pdfs() if item.get_closest_marker("real_pdfs") else _placeholders():
        return (yield)
