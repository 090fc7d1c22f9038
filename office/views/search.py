from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core import registry, search
from core.pages import Page
from core.rights import Right

_HITS_PER_KIND = 15


class Search(Page):
    right = Right.VIEW
    template_name = "office/search.html"
    title = "Suche"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        query = request.GET.get("q", "").strip()
        kinds = sorted(registry.searchables.values(), key=lambda kind: kind.order) if query else []
        found = [(kind, search.find(kind, query, self.user, _HITS_PER_KIND + 1)) for kind in kinds]
        everything = [record for _, records in found for record in records]
        if len(everything) == 1:
            return redirect(everything[0])
        groups = [
            {
                "title": kind.model._meta.verbose_name_plural,
                "hits": [(record, kind.describe(record)) for record in records[:_HITS_PER_KIND]],
                "more": len(records) > _HITS_PER_KIND,
            }
            for kind, records in found
            if records
        ]
        return self.render_to_response(self.get_context_data(query=query, groups=groups))
