from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from core.errors import Refused


class ShowRefusalMiddleware(MiddlewareMixin):
    """Gives a page of its own to a refusal that no form has shown, such as that of a download."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused):
            return None
        return render(request, "core/refused.html", {"message": error.message}, status=409)
