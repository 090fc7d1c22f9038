"""The API's operations and its errors. `gate` uses this module as a URL configuration."""

from typing import Any

from django.core import exceptions
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path
from ninja import NinjaAPI, errors

from core.errors import Refused
from office.api.endpoints import contracts, customers, invoices, prices, readings
from office.api.gate import error_response
from office.api.tokens import ScopeMissing

_DESCRIPTION = """
Send a token as `Authorization: Bearer …`. Admins make tokens under *Einstellungen →
API-Schlüssel*; each one has scopes and is limited to suppliers.

Amounts and quantities are strings with a decimal point, dates are ISO 8601, and a period includes
its last day. A list comes in order of `id`: follow `next` until it is null. An error has a stable
`code` and a German `message`.
"""

# By pydantic's type of error.
_MESSAGES = {
    "missing": "Diese Angabe fehlt.",
    "extra_forbidden": "Diese Angabe gibt es nicht.",
    "string_type": "Erwartet wird ein Text.",
    "string_too_long": "Erlaubt sind höchstens {max_length} Zeichen.",
    "int_parsing": "Erwartet wird eine ganze Zahl.",
    "bool_parsing": "Erwartet wird true oder false.",
    "list_type": "Erwartet wird eine Liste.",
    "too_short": "Die Liste ist leer.",
    "too_long": "Erlaubt sind höchstens {max_length} Einträge.",
    "greater_than_equal": "Der Wert muss mindestens {ge} sein.",
    "less_than_equal": "Der Wert darf höchstens {le} sein.",
    "enum": "Erlaubt: {expected}.",
    "literal_error": "Erlaubt: {expected}.",
    "value_error": "{error}",
}
_MOST_ERRORS = 50

api = NinjaAPI(
    title="heatcrm API", version="1", description=_DESCRIPTION, openapi_url=None, docs_url=None
)
for _module in (customers, contracts, prices, readings, invoices):
    api.add_router("", _module.router)


def _invalid(problems: list[tuple[str, str]]) -> HttpResponse:
    field, text = problems[0]
    return error_response(422, "invalid", f"{field}: {text}", problems[:_MOST_ERRORS])


def _problem(error: dict[str, Any]) -> tuple[str, str]:
    source, *place = error["loc"]
    # A body's place starts with the name of the function's argument, and so may a filter's.
    place = place[1:] if source == "body" else place[-1:]
    text = _MESSAGES.get(error["type"], "Der Wert hat nicht die erwartete Form.")
    details = {key: str(value) for key, value in error.get("ctx", {}).items()}
    if "expected" in details:
        details["expected"] = details["expected"].replace(" or ", ", ")
    return ".".join(map(str, place)) or source, text.format_map(details)


@api.exception_handler(errors.ValidationError)
def _malformed(request: HttpRequest, error: errors.ValidationError) -> HttpResponse:
    return _invalid([_problem(one) for one in error.errors])


@api.exception_handler(exceptions.ValidationError)
def _not_clean(request: HttpRequest, error: exceptions.ValidationError) -> HttpResponse:
    return _invalid([(field, " ".join(texts)) for field, texts in error.message_dict.items()])


@api.exception_handler(Refused)
def _refused(request: HttpRequest, refusal: Refused) -> HttpResponse:
    fields = [(refusal.field, refusal.message)] if refusal.field else []
    return error_response(409, "refused", refusal.message, fields)


@api.exception_handler(errors.AuthenticationError)
def _unauthenticated(request: HttpRequest, error: Exception) -> HttpResponse:
    message = "Der Schlüssel fehlt, ist unbekannt, abgelaufen oder gesperrt."
    response = error_response(401, "unauthenticated", message)
    response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(ScopeMissing)
def _forbidden(request: HttpRequest, refusal: ScopeMissing) -> HttpResponse:
    return error_response(403, "scope_missing", refusal.message)


@api.exception_handler(Http404)
def _not_found(request: HttpRequest, error: Exception) -> HttpResponse:
    return error_response(404, "not_found", "Diesen Datensatz gibt es nicht.")


@api.exception_handler(errors.HttpError)
def _unreadable(request: HttpRequest, error: errors.HttpError) -> HttpResponse:
    return error_response(400, "unreadable", "Der Inhalt der Anfrage ist kein gültiges JSON.")


@api.exception_handler(exceptions.RequestDataTooBig)
def _too_large(request: HttpRequest, error: Exception) -> HttpResponse:
    return error_response(413, "too_large", "Die Anfrage ist größer als 2,5 MB.")


urlpatterns = [path("api/v1/", api.urls)]
