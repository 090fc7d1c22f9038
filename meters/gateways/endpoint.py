"""Where gateways post their telegrams."""

import base64
from io import BytesIO

from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from core.access import allow
from core.errors import Refused
from core.rights import Right
from meters.gateways import operations
from meters.telegrams.values import Passed

MOST_BYTES = 10_000_000


@allow(Right.PUBLIC)
@csrf_exempt
@require_POST
def deliver(request: HttpRequest) -> JsonResponse:
    gateway = operations.gateway_for(_token(request))
    if gateway is None:
        response = _refusal("Der Schlüssel fehlt, ist falsch oder gesperrt.", 401)
        response["WWW-Authenticate"] = 'Basic realm="Gateway"'
        return response
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > MOST_BYTES:
        return _refusal(f"Eine Sendung darf bis {MOST_BYTES // 10**6} MB groß sein.", 413)
    is_form = request.content_type == "multipart/form-data"
    uploads = (
        [part for name in request.FILES for part in request.FILES.getlist(name)] if is_form else []
    )
    if is_form and len(uploads) != 1:
        return _refusal("Bitte senden Sie genau eine Datei.", 400)
    body = BytesIO((uploads[0] if is_form else request).read(MOST_BYTES))
    try:
        receipt = operations.take_delivery(gateway, body, now=timezone.now())
    except Refused as refusal:
        return _refusal(refusal.message, 400)
    return JsonResponse(
        {
            "created": receipt.created,
            "unchanged": receipt.unchanged,
            "in_review": receipt.in_review,
            "due_values": receipt.due_values,
            "unknown_meters": len(receipt.unknown),
            "skipped": _listed(receipt.skipped),
            "errors": _listed(receipt.errors),
        }
    )


def _token(request: HttpRequest) -> str:
    """As a bearer token, or as the password for devices that only know basic authentication."""
    scheme, _, value = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "basic":
        try:
            return base64.b64decode(value).decode().partition(":")[2]
        except ValueError:
            return ""
    return value.strip() if scheme.lower() == "bearer" else ""


def _listed(lines: list[Passed]) -> list[dict[str, object]]:
    return [{"row": passed.line, "message": passed.reason} for passed in lines]


def _refusal(message: str, status: int) -> JsonResponse:
    return JsonResponse({"errors": [{"row": None, "message": message}]}, status=status)
