from django.http import HttpResponse
from django.templatetags.static import static


def worker_response() -> HttpResponse:
    """The service worker that shows a stored page when the network fails.

    It reaches only the pages below its own address, so it cannot be a static file.
    """
    script = f'importScripts("{static("core/offline.js")}");\n'
    return HttpResponse(script, content_type="text/javascript")
