from functools import cache, partial

import pytest
import time_machine

from core import pdf
from tests.commissioning.factories import TODAY

_blank_page = cache(partial(pdf.render, "<p></p>", colour="#000000"))


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(f"{TODAY} 10:00+00:00"):
        yield


@pytest.fixture(autouse=True)
def _quick_pdfs(request, monkeypatch):
    """A PDF takes up to a second, so only tests that ask for `real_pdfs` lay theirs out."""
    if "real_pdfs" not in request.fixturenames:
        monkeypatch.setattr(pdf, "render", lambda html, **options: _blank_page())


@pytest.fixture
def real_pdfs():
    pass
