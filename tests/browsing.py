"""A page's form as a browser holds it, for tests that need no real browser."""

from dataclasses import dataclass, replace

from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html


@dataclass(frozen=True)
class OpenForm:
    client: object
    url: str
    element: object
    response: object

    @property
    def values(self):
        """What the browser would send if nothing were typed."""
        values = {}
        for name, value in self.element.form_values():
            values.setdefault(name, []).append(value or "")
        for area in self.element.iter("textarea"):
            if area.name in values:
                values[area.name] = [area.value.removeprefix("\n").replace("\n", "\r\n")]
        return values

    def send(self, **typed):
        """None takes a tick away, and bytes are a PDF file."""
        data = {
            name: SimpleUploadedFile("scan.pdf", value) if isinstance(value, bytes) else value
            for name, value in (self.values | typed).items()
            if value is not None
        }
        return self.client.post(self.element.get("action") or self.url, data)

    def answered_by(self, response):
        """The form as the response shows it again."""
        return replace(self, element=form_in(response), response=response)

    @property
    def yes(self):
        """Ticks "Ja, das stimmt so"."""
        return {"doubts_confirmed": self.element.inputs["doubts_confirmed"].get("value")}


def form_in(response):
    """The first form that posts, other than the one to sign out."""
    if response.status_code != 200 or "html" not in response["Content-Type"]:
        return None
    forms = html.fromstring(response.content.decode()).forms
    posting = (form for form in forms if form.method == "POST")
    signs_out = ("abmelden/", "logout/")
    return next((form for form in posting if not form.get("action", "").endswith(signs_out)), None)


def open_form(client, url):
    response = client.get(url)
    return OpenForm(client, url, form_in(response), response)
