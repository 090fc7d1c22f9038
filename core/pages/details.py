from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from django.contrib.contenttypes.models import ContentType
from django.db.models import Field, Model, QuerySet
from django.urls import reverse
from django.utils.html import format_html

from core import audit, documents, features, registry
from core.access import without_foreign_authors
from core.display import shown
from core.pages.base import Page
from core.pages.tables import Table
from core.registry import Link, Panel
from core.rights import Right

Fact = tuple[str, object]
"""A label and its value. A record becomes a link; None and "" leave the fact out."""


def facts_of(record: Model, *names: str) -> list[Fact]:
    facts: list[Fact] = []
    for name in names:
        field, value = record._meta.get_field(name), getattr(record, name)
        assert isinstance(field, Field)
        plain = value is not None and value != "" and not isinstance(value, Model)
        facts.append((str(field.verbose_name), shown(value, field) if plain else value))
    return facts


def facts_panel(title: str, facts: Iterable[Fact], links: Sequence[Link] = ()) -> Panel:
    rows = [(label, _linked(value)) for label, value in facts if value is not None and value != ""]
    return Panel(title, "core/panels/facts.html", {"facts": rows}, links)


def _linked(value: object) -> object:
    if hasattr(value, "get_absolute_url"):
        return format_html('<a href="{}">{}</a>', value.get_absolute_url(), value)
    return value if isinstance(value, str) else shown(value)


def table_panel(title: str, table: Table, *, empty: str, links: Sequence[Link] = ()) -> Panel:
    """Give it few rows, and link to the full list."""
    table.orderable = False
    return Panel(title, "core/panels/table.html", {"table": table, "empty": empty}, links)


class DetailPage(Page):
    """A record's facts, its own and other apps' panels, its files and its history."""

    right: ClassVar[Right | None] = Right.VIEW
    template_name = "core/detail.html"
    list_url_name = ""
    attachments = False
    """Whether staff can add notes and files."""

    def get_title(self) -> str:
        return str(self.object)

    def crumbs(self) -> Iterable[Link]:
        if self.list_url_name:
            yield Link(str(self.object._meta.verbose_name_plural), reverse(self.list_url_name))

    def facts(self) -> Iterable[Fact]:
        return ()

    def panels(self) -> Iterable[Panel]:
        return ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record, model = self.object, type(self.object)
        context = super().get_context_data(**kwargs)
        context["actions"] += [link for make in registry.actions[model] for link in make(record)]
        panels = [
            facts_panel("Überblick", facts) if (facts := list(self.facts())) else None,
            *self.panels(),
            *(make(self.request, record) for make in registry.panels[model]),
            self._attachments() if self.attachments else None,
        ]
        ordered = sorted(filter(None, panels), key=lambda panel: not panel.on_top)
        context["panels"] = features.offered_panels(ordered, self.request)
        context["actions"] = features.offered(context["actions"], self.request)
        if arrange := registry.arrangers.get(model):
            arranged = arrange(self.request, record, context["panels"], context["actions"])
            context |= {"arranged": arranged, "actions": arranged.actions}
        context["history"] = audit.history_of(record, self.user)
        return context

    def _readable(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return without_foreign_authors(rows, self.object, self.user, "created_by")

    def _attachments(self) -> Panel:
        owner = [ContentType.objects.get_for_model(self.object).pk, self.object.pk]
        return Panel(
            "Dokumente und Notizen",
            "core/panels/attachments.html",
            {
                "documents": self._readable(documents.documents_of(self.object)),
                "notes": self._readable(documents.notes_of(self.object)),
            },
            [
                Link("Notiz schreiben", reverse("core:note-new", args=owner)),
                Link("Datei ablegen", reverse("core:document-new", args=owner)),
            ],
        )
