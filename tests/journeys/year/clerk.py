"""Somebody at a browser, who knows no address but the start page and reads only what is shown."""

import re
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from django.utils import timezone
from playwright.sync_api import expect

from core.jobs.runner import run_pending, tick
from tests.journeys.tabs import reveal

USERNAME, PASSWORD = "brandl", "Hackschnitzel-2025"


def _named(label):
    return re.compile(rf"^\s*{re.escape(label)}\s*\*?\s*$".replace("/", r"\/"))


class Clerk:
    def __init__(self, page, clock):
        self.page, self._clock = page, clock
        self.main = page.locator("main")

    def comes_in_on(self, day):
        """The scheduled jobs run first, and catch up on the days in between."""
        self.today = date.fromisoformat(day)
        self._clock.move_to(datetime.combine(self.today, time(10), ZoneInfo("Europe/Berlin")))
        tick(timezone.now())
        run_pending()
        self.page.goto("/")

    def signs_in(self):
        self.submits("Anmelden", {"Benutzername": USERNAME, "Passwort": PASSWORD})

    def _loads(self, target):
        with self.page.expect_navigation():
            target.click(no_wait_after=True)

    def opens(self, *names):
        """By the menu: a section and its entry, or the work list."""
        entry = self.page.locator("#menue a", has_text=_named(names[-1]))
        if not entry.is_visible():
            self.page.locator("#menue summary", has_text=_named(names[0])).click()
        self._loads(entry)

    def _link(self, name, within=""):
        area = self.main.locator("tr, li, section", has_text=within).last if within else self.main
        link = area.locator("a", has_text=name if isinstance(name, re.Pattern) else _named(name))
        return reveal(link.first)

    def follows(self, *names, within=""):
        for name in names:
            self._loads(self._link(name, within))

    def finds(self, words, hit):
        box = self.page.locator(".topbar [type=search]")
        box.fill(words)
        with self.page.expect_navigation():
            box.press("Enter")
        if self.main.locator("h1").inner_text().startswith("Suche"):
            self.follows(hit)

    def fills(self, values, group=""):
        """Text is typed or chosen, True ticks, and a pair of name and content is a file."""
        area = self.main.locator("fieldset", has_text=group) if group else self.main
        for label, value in values.items():
            field = area.get_by_label(_named(label)).first
            if value is True:
                field.check()
            elif isinstance(value, tuple):
                field.set_input_files({"name": value[0], "mimeType": "", "buffer": value[1]})
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)

    def _button(self, name):
        return self.main.get_by_role("button", name=name, exact=True).first

    def adds(self, button, group, values):
        self._button(button).click()
        self.fills(values, group)

    def tries(self, button, values=None):
        self.fills(values or {})
        self._loads(self._button(button))

    def submits(self, button, values=None):
        self.tries(button, values)
        faults = self.main.locator(".alert-danger:visible, .invalid-feedback").all_inner_texts()
        assert not faults, faults

    def downloads(self, name):
        with self.page.expect_download() as download:
            self._link(name).click(modifiers=["Alt"])  # a plain click would show a PDF instead
        return download.value.path().read_bytes()

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, use_inner_text=True)

    def imports(self, name, content):
        self.submits("Weiter zur Vorschau", {"Datei": (name, content)})
        self.submits("Importieren")
