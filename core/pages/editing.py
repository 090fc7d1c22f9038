from collections.abc import Collection, Iterable
from copy import copy
from typing import Any, ClassVar

from django.contrib import messages
from django.db import connection, transaction
from django.db.models import Model
from django.forms import BaseForm, BaseModelForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme

from core.errors import Refused
from core.forms import Form, limit_choices, preselect_only_choices, show_refusal
from core.pages.base import Page
from core.posts import SEEN, doubts, stale
from core.posts.doubts import Doubt
from core.posts.once import took_effect


class FormPage(Page):
    """Parses a form and calls one operation, in a transaction.

    A refusal rolls back and shows at the form, with what was typed. `core.posts` guards against
    second posts, stale pages and slips.
    """

    template_name = "core/form.html"
    form_class: ClassVar[type[BaseForm]]
    submit_label = "Speichern"
    success_message = ""
    dangerous = False
    edits: ClassVar[bool | Collection[str]] = False
    """Whether the form shows stored values and saves them back, or the fields that do. Only what
    the user changed is then written. A model form need not say so."""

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

    def doubts(self, form: Any) -> Iterable[Doubt]:
        """What to ask about before a valid form is saved, beyond what every form asks."""
        return ()

    def way_back(self) -> str:
        """A link that leads here from the middle of another task names that page in `next`."""
        path = self.request.GET.get("next", "")
        is_own = path.startswith("/") and url_has_allowed_host_and_scheme(path, None)
        return path if is_own else ""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=self.get_form()))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        _ = self.object  # another supplier's record is not found, whatever the form holds
        merge = self._merge() if request.POST.get(SEEN) else None
        if merge:
            request.POST = merge.data  # type: ignore[assignment]
        form = self.get_form()
        form.full_clean()
        if merge:
            form.seen = merge.seen
            merge.show_conflicts(form)
        if form.is_valid() and not self._asks(form):
            try:
                return self._carry_out(form)
            except Refused as refusal:
                show_refusal(form, refusal)
        self.__dict__.pop("object", None)  # the heading shows the record as it is stored
        return self.render_to_response(self.get_context_data(form=form))

    def stored_fields(self, form: BaseForm) -> Collection[str]:
        """The fields that show what is stored, rather than a proposal."""
        if self.edits is True or (isinstance(form, BaseModelForm) and form.instance.pk):
            return form.fields
        return self.edits or ()

    def _merge(self) -> stale.Merge:
        """Compares the post with this page as it would open now."""
        opened = copy(self)
        opened.request = copy(self.request)
        opened.request.method, opened.request.POST = "GET", QueryDict()
        current = opened.get_form()
        stored = self.stored_fields(current)
        return stale.merge(self.request.POST, current, stored=stored, today=self.today)

    def _asks(self, form: Any) -> bool:
        edits = bool(self.stored_fields(form))
        found = [*self.doubts(form), *doubts.about(form, self.object, self.today, edits=edits)]
        form.question = doubts.question_for(self.request, form, found)
        return form.question is not None

    def _carry_out(self, form: Any) -> HttpResponse:
        target: Any = (transaction.atomic(self.perform) if self.atomic else self.perform)(form)
        if self.success_message:
            messages.success(self.request, self.success_message)
        if not isinstance(target, HttpResponse):
            return redirect(self.way_back() or target)
        is_preview = (getattr(target, "context_data", None) or {}).get("form") is form
        if is_preview or "Content-Disposition" in target or "Location" in target:
            return target
        return took_effect(target)


class EditPage(FormPage):
    """A model form that edits the record in the route, or makes a new one."""

    success_message = "Gespeichert."

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.model and "pk" in kwargs and request.POST.get(SEEN) and connection.in_atomic_block:
            # The whole row is written, so no job may change it between reading and saving.
            row = self.model._base_manager.filter(pk=kwargs["pk"]).order_by()
            list(row.select_for_update(no_key=True).values_list("pk"))
        return super().post(request, *args, **kwargs)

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
