"""A real Chromium on a live server. Jobs run at once, inside the request that queues them."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.core.factories import PASSWORD

# The headless shell draws no window around a page, which saves a third of a journey's time.
_BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
_OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_PATIENCE_MS = 60_000
DESKTOP = {"width": 1360, "height": 850}
PHONE = {"width": 390, "height": 800}


@pytest.fixture(scope="package")
def browser():
    names = [os.environ.get("CHROMIUM", ""), *_BROWSERS]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    expect.set_options(timeout=_PATIENCE_MS / 2)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_OFFLINE)


@pytest.fixture
def open_page(browser, live_server, transactional_db):
    """Opens a browser window. A script error, or a request to another host, fails the test."""
    contexts, faults = [], []

    def watch_console(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def watch_request(request):
        if not request.url.startswith((live_server.url, "data:", "blob:", "chrome")):
            faults.append(f"request to {request.url}")

    def open_one(*, phone=False, user=None):
        context = browser.new_context(
            base_url=live_server.url,
            viewport=PHONE if phone else DESKTOP,
            has_touch=phone,
            locale="de-DE",
        )
        contexts.append(context)
        context.set_default_timeout(_PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", watch_console)
        page.on("request", watch_request)
        if user:
            page.goto("/anmelden/")
            page.get_by_label("Benutzername").fill(user.username)
            page.get_by_label("Passwort").fill(PASSWORD)
            page.get_by_role("button", name="Anmelden").click()
            expect(page.get_by_role("heading", name="Arbeitsliste")).to_be_visible()
            page.wait_for_load_state()
        return page

    yield open_one
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(open_page, staff):
    """A desktop window, signed in as `staff`."""
    return open_page(user=staff)
