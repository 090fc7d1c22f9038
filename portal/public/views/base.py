from datetime import date
from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.generic import TemplateView

from core.rights import Right
from networks.models import Supplier


class PublicPage(TemplateView):
    """A page of the supplier whose code stands in the route."""

    right = Right.PUBLIC
    title = ""
    intro = ""

    @cached_property
    def supplier(self) -> Supplier:
        return get_object_or_404(Supplier, code=self.kwargs["code"])

    @cached_property
    def today(self) -> date:
        return timezone.localdate()

    def content(self) -> dict[str, Any]:
        return {}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {"supplier": self.supplier, "title": self.title, "intro": self.intro}
        return super().get_context_data(**{**page, **self.content(), **kwargs})
