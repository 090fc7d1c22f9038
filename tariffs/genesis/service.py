"""Fetches one table from the GENESIS web service."""

from dataclasses import dataclass, field
from http.client import HTTPException
from typing import Any
from urllib import error, parse, request

from core.errors import Refused
from tariffs.genesis.reader import service_error

MAX_BYTES = 50_000_000
_TIMEOUT_SECONDS = 120
_ADVICE = {
    90: "Prüfen Sie die Nummer der Tabelle.",
    98: "Die Tabelle ist zu groß; tragen Sie bei der Reihe das GENESIS-Merkmal ein.",
    104: "Prüfen Sie Tabelle, Merkmal und Code der Reihe.",
}


class FetchFailed(Refused):
    pass


class ServiceUnusable(FetchFailed):
    """No other table would fare better just now."""


class _NoRedirect(request.HTTPRedirectHandler):
    """A redirect would carry the token to another address."""

    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


@dataclass(frozen=True, slots=True)
class Service:
    url: str
    token: str = field(repr=False)

    def table(self, name: str, *, first_year: int, variable: str = "", key: str = "") -> bytes:
        """The flat file, usually in a ZIP. Most errors arrive as JSON with status 200."""
        form = {"name": name, "format": "ffcsv", "startyear": first_year, "language": "de"}
        if variable:
            form |= {"classifyingvariable1": variable, "classifyingkey1": key}
        content = self._post("data/tablefile", parse.urlencode(form).encode())
        if len(content) > MAX_BYTES:
            raise FetchFailed(f"Die Antwort von GENESIS ist zu groß. {_ADVICE[98]}")
        if found := service_error(content):
            code, text = found
            text = text.replace(self.token, "…").rstrip(".!")
            message = f"GENESIS meldet Fehler {code}: {text}. {_ADVICE.get(code or 0, '')}"
            raise FetchFailed(message.strip() if code else "GENESIS liefert keine Tabelle.")
        return content

    def _post(self, path: str, body: bytes) -> bytes:
        if not self.url.startswith(("https://", "http://")):
            raise ServiceUnusable("GENESIS_URL muss mit https:// beginnen.")
        headers = {"username": self.token, "password": ""}
        try:
            call = request.Request(f"{self.url.rstrip('/')}/{path}", body, headers)
            with request.build_opener(_NoRedirect).open(call, timeout=_TIMEOUT_SECONDS) as reply:
                content: bytes = reply.read(MAX_BYTES + 1)
                if len(content) <= MAX_BYTES and reply.length:
                    raise FetchFailed("Die Antwort von GENESIS ist unvollständig.")
                return content
        except error.HTTPError as failure:
            failure.close()
            if failure.code in (401, 403, 404):
                raise ServiceUnusable(
                    "GENESIS lehnt die Anmeldung ab. Prüfen Sie GENESIS_TOKEN und GENESIS_URL."
                ) from None
            raise ServiceUnusable(f"GENESIS ist gestört (Status {failure.code}).") from None
        except (OSError, HTTPException, ValueError):
            raise ServiceUnusable("GENESIS ist nicht erreichbar.") from None
