from typing import Any, ClassVar

from django.contrib import messages
from django.db import transaction
from django.db.models import Model
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme

from core.errors import Refused
from core.forms import Form, limit_choices, preselect_only_choices, show_refusal
from core.pages.base import Page


class FormPage(Page):
    """Parses a form and calls one operation, in a transaction.

    A refusal rolls back and shows at the form, with what was typed.
    """

    template_name = "core/form.html"
    form_class: ClassVar[type[BaseForm]]
    submit_label = "Speichern"
    success_message = ""
    dangerous = False
    atomic = True
    """Turn off where the operation commits in steps of its own."""

    def get_initial(self) -> dict[str, Any]:
        """By default the query string, so that a link can fill in fields."""
        return dict(self.request.GET.dict())

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": self.get_initial()}

    def get_form(self) -> Any:
        posted = self.request.method == "POST"
        data = {"data": self.request.POST, "files": self.request.FILES} if posted else {}
        form = self.form_class(**{**data, **self.get_form_kwargs()})
        limit_choices(form, self.user)
        if not posted:
            preselect_only_choices(form)
        return form

    def perform(self, form: Any) -> Model | str | HttpResponse:
        """Returns where to go next: a record or URL, which `way_back` overrules, or a response."""
        raise NotImplementedError

    def way_back(self) -> str:
        """A link that leads here from the middle of another task names that page in `next`."""
        path = self.request.GET.get("next", "")
        is_own = path.startswith("/") and url_has_allowed_host_and_scheme(path, None)
        return path if is_own else ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=self.get_form()))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        _ = self.object  # another supplier's record is not found, whatever the form holds
        form = self.get_form()
        if form.is_valid():
            try:
                target: Any = (transaction.atomic(self.perform) if self.atomic else self.perform)(
                    form
                )
            except Refused as refusal:
                show_refusal(form, refusal)
            else:
                if self.success_message:
                    messages.success(request, self.success_message)
                if isinstance(target, HttpResponse):
                    return target
                return redirect(self.way_back() or target)
        self.__dict__.pop("object", None)  # the heading shows the record as it is stored
        return self.render_to_response(self.get_context_data(form=form))


class EditPage(FormPage):
    """A model form that edits the record in the route, or makes a new one."""

    success_message = "Gespeichert."

    def get_title(self) -> str:
        assert self.model
        return self.title or f"{self.model._meta.verbose_name} {self._verb}"

    @property
    def _verb(self) -> str:
        return "bearbeiten" if self.object else "anlegen"

    def get_initial(self) -> dict[str, Any]:
        return {} if self.object else super().get_initial()

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.object}

    def perform(self, form: Any) -> Model | str | HttpResponse:
        record: Model = form.save()
        return record


class ActionPage(FormPage):
    """Says in its intro what will happen, and does it on one button."""

    form_class: ClassVar[type[BaseForm]] = Form
    submit_label = "Ausführen"
