from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.text import slugify
from django_filters import FilterSet
from django_tables2 import RequestConfig

from core import spreadsheet
from core.access import visible
from core.documents import file_response
from core.forms import germanise, limit_choices
from core.pages.base import Page
from core.pages.tables import Table
from core.rights import Right
from core.search import matching

_EXPORTS = {"csv": spreadsheet.as_csv, "xlsx": spreadsheet.as_xlsx}


class ListPage(Page):
    """Searches, filters, sorts, pages and exports."""

    right: ClassVar[Right | None] = Right.VIEW
    template_name = "core/list.html"
    table_class: ClassVar[type[Table]]
    filterset_class: ClassVar[type[FilterSet] | None] = None
    search_fields: ClassVar[Sequence[str]] = ()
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

    def _found(self) -> QuerySet[Any] | list[Any]:
        rows = self.rows()
        if isinstance(rows, list):
            return rows
        rows = matching(visible(rows, self.user), self.search_fields, self.request.GET.get("q", ""))
        if self.filterset is None:
            return rows
        return self.filterset.filter_queryset(rows) if self.filterset.is_valid() else rows.none()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        table = self.table_class(self._found())
        if (kind := request.GET.get("export", "")) in _EXPORTS:
            RequestConfig(request, paginate=False).configure(table)
            name = f"{slugify(self.get_title(), allow_unicode=True)}-{self.today}.{kind}"
            return file_response(_EXPORTS[kind](table.as_values()), name)
        RequestConfig(request, paginate=False).configure(table)
        table.paginate(per_page=self.per_page)
        table.page = table.paginator.get_page(request.GET.get("page"))
        narrowed = any(value for key, value in request.GET.items() if key not in ("page", "sort"))
        return self.render_to_response(self.get_context_data(table=table, narrowed=narrowed))
