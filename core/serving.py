import gc

from django.core.handlers.wsgi import WSGIHandler
from django.core.wsgi import get_wsgi_application
from django.urls import reverse


def application() -> WSGIHandler:
    """With every view loaded, and kept from the garbage collector, whose rounds through all that
    code would hold up one request in a few."""
    handler = get_wsgi_application()
    reverse("core:login")
    gc.collect()
    gc.freeze()
    return handler
