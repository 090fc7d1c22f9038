"""Where Django's routes hand over to django-ninja.

Every command that builds a link loads the URL configuration, and ninja with its schemas is slow
to import. So it is loaded by the first request to the API.
"""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import resolve
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from core.access import allow
from core.rights import Right


def error_response(
    status: int, code: str, message: str, errors: Iterable[tuple[str, str]] = ()
) -> JsonResponse:
    fields = [{"field": field, "message": text} for field, text in errors]
    return JsonResponse({"code": code, "message": message, "errors": fields}, status=status)


@allow(Right.PUBLIC)
@csrf_exempt
def endpoint(request: HttpRequest, **_: Any) -> HttpResponse:
    """Each operation checks a token and its scope. A session counts for nothing here."""
    match = resolve(request.path_info, urlconf="office.api.application")
    response: HttpResponse = match.func(request, *match.args, **match.kwargs)
    if response.status_code == 405:
        allowed = response["Allow"]
        response = error_response(405, "method_not_allowed", f"Erlaubt ist hier: {allowed}.")
        response["Allow"] = allowed
    return response


@allow(Right.PUBLIC)
@csrf_exempt
def unknown(request: HttpRequest, rest: str) -> HttpResponse:
    return error_response(404, "not_found", "Diese Adresse gibt es nicht. Siehe /api/v1/docs.")


@allow(Right.PUBLIC)
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    from office.api.application import api

    return JsonResponse(api.get_openapi_schema(path_prefix="/api/v1/"))


@allow(Right.PUBLIC)
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "office/api/docs.html")
