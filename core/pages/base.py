from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.generic import TemplateView

from core.access import user_of, visible
from core.models import User
from core.pages.closed_links import is_closed
from core.posts.once import SentOnce
from core.registry import Link
from core.rights import Right


class Page(SentOnce, TemplateView):
    """A staff page. Its template extends core/page.html and reaches the page as `view`."""

    right: ClassVar[Right | None] = None
    model: ClassVar[type[Model] | None] = None
    """The model of the record that the route's `pk` names."""
    title = ""
    intro = ""

    @cached_property
    def user(self) -> User:
        return user_of(self.request)

    @cached_property
    def today(self) -> date:
        return timezone.localdate()

    def get_queryset(self) -> QuerySet[Any]:
        assert self.model
        return self.model._default_manager.all()

    @cached_property
    def object(self) -> Any:
        """The record in the route, if there is one. Another supplier's record is not found."""
        if "pk" not in self.kwargs:
            return None
        return get_object_or_404(visible(self.get_queryset(), self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return self.title

    def get_intro(self) -> str:
        return self.intro

    def crumbs(self) -> Iterable[Link]:
        """The way back, shown above the title."""
        if hasattr(self.object, "get_absolute_url"):
            yield Link(str(self.object), self.object.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        """The buttons beside the title."""
        return ()

    def _is_closed(self, link: Link) -> bool:
        user = self.request.user
        return isinstance(user, User) and is_closed(user, link.url)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = {
            "object": self.object,
            "title": self.get_title(),
            "intro": self.get_intro(),
            "crumbs": [link for link in self.crumbs() if not self._is_closed(link)],
            "actions": list(self.actions()),
        }
        return super().get_context_data(**{**page, **kwargs})
