from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control

from core.access import Right, allow
from core.pdf.colours import shades
from networks.models import Supplier


@allow(Right.PUBLIC)
@cache_control(public=True, max_age=300)
def supplier_style(request: HttpRequest, code: str) -> HttpResponse:
    """The supplier's colour as a stylesheet, since the pages allow no inline style."""
    colour = shades(get_object_or_404(Supplier, code=code).colour)
    rules = f":root {{ --brand: {colour['ink']}; --tint: {colour['tint']}; }}\n"
    return HttpResponse(rules, content_type="text/css")
