from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.text import slugify
from django_filters import FilterSet
from django_tables2 import RequestConfig
from django_tables2.rows import BoundRows

from core import registry, spreadsheet
from core.access import visible
from core.documents import file_response
from core.forms import germanise, limit_choices
from core.pages import paging
from core.pages.base import Page
from core.pages.tables import Table
from core.rights import Right
from core.search import matching

_NOT_NARROWING = ("page", "sort", "zaehlen")
_EXPORTS = {"csv": spreadsheet.as_csv, "xlsx": spreadsheet.as_xlsx}


class ListPage(Page):
    """Searches, filters, sorts, pages and exports."""

    right: ClassVar[Right | None] = Right.VIEW
    template_name = "core/list.html"
    table_class: ClassVar[type[Table]]
    filterset_class: ClassVar[type[FilterSet] | None] = None
    search_fields: ClassVar[Sequence[str]] = ()
    search_sources: ClassVar[Mapping[str, str]] = {}
    """For a search field that is an annotation, the column that its values come from."""
    empty_text = "Noch keine Einträge."
    per_page = 50

    def rows(self) -> QuerySet[Any] | list[Any]:
        """A queryset is limited to the user's suppliers; a list must be limited already."""
        return self.get_queryset()

    @cached_property
    def filterset(self) -> FilterSet | None:
        if self.filterset_class is None:
            return None
        model = self.model or self.filterset_class._meta.model
        rows = model._default_manager.all() if model else self.rows()
        assert not isinstance(rows, list), "Only a queryset can be filtered."
        filterset = self.filterset_class(self.request.GET, rows.none(), request=self.request)
        germanise(filterset.form)
        limit_choices(filterset.form, self.user)
        return filterset

    def found(self) -> QuerySet[Any] | list[Any]:
        """The rows that the user may see, as search and filter leave them."""
        rows = self.rows()
        if isinstance(rows, list):
            return rows
        rows = matching(
            visible(rows, self.user),
            self.search_fields,
            self.request.GET.get("q", ""),
            sources=self.search_sources,
        )
        if self.filterset is None:
            return rows
        return self.filterset.filter_queryset(rows) if self.filterset.is_valid() else rows.none()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        rows = self.found()
        table = self.table_class(rows)
        if (kind := request.GET.get("export", "")) in _EXPORTS:
            RequestConfig(request, paginate=False).configure(table)
            name = f"{slugify(self.get_title(), allow_unicode=True)}-{self.today}.{kind}"
            return file_response(_EXPORTS[kind](table.as_values()), name)
        RequestConfig(request, paginate=False).configure(table)
        sheet = paging.sheet(
            table.data.data,
            request.GET.get("page", ""),
            self.per_page,
            count="zaehlen" in request.GET,
        )
        table.page = Paginator(BoundRows(sheet.records, table), self.per_page).page(1)
        narrowed = any(value for key, value in request.GET.items() if key not in _NOT_NARROWING)
        model = None if isinstance(rows, list) else rows.model
        links = [link for make in registry.list_actions if model for link in make(request, model)]
        return self.render_to_response(
            self.get_context_data(table=table, sheet=sheet, narrowed=narrowed, list_actions=links)
        )
