"""Form pages that show what saving would do."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.errors import Refused
from core.pages.editing import FormPage


class ConsequencePage(FormPage):
    """Lists it above the form, for a step whose effects do not depend on what is typed."""

    template_name = "core/consequences_form.html"

    def consequences(self) -> Iterable[str]:
        """A sentence for each thing that saving would do. Refuses a step that is impossible."""
        raise NotImplementedError

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        try:
            return super().get_context_data(consequences=list(self.consequences()), **kwargs)
        except Refused as refusal:
            return super().get_context_data(refusal=refusal.message, **kwargs)


class PreviewPage(FormPage):
    """Shows it beside the form, while the clerk types."""

    template_name = "core/preview_form.html"
    preview_template = "core/consequences.html"

    def consequences(self, form: Any) -> Iterable[str]:
        """A sentence for each thing that saving would do. The form may hold errors."""
        raise NotImplementedError

    def preview(self, form: Any) -> dict[str, Any]:
        """The preview template's context."""
        return {"consequences": list(self.consequences(form))}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "HX-Request" not in request.headers:
            return super().post(request, *args, **kwargs)
        _ = self.object
        form = self.get_form()
        form.is_valid()
        try:
            context = self.preview(form)
        except Refused as refusal:
            context = {"refusal": refusal.message}
        return render(request, self.preview_template, context)
