from django.http import Http404, HttpRequest, JsonResponse

from core import registry, search
from core.access import allow, user_of
from core.rights import Right


@allow(Right.VIEW)
def suggestions(request: HttpRequest) -> JsonResponse:
    """What a NumberLookupField offers while somebody types."""
    searchable = registry.searchables.get(request.GET.get("art", ""))
    if searchable is None:
        raise Http404
    records = search.find(searchable, request.GET.get("q", ""), user_of(request), limit=10)
    found = [
        {"number": getattr(record, "number", ""), "text": f"{record} {searchable.describe(record)}"}
        for record in records
    ]
    return JsonResponse({"suggestions": found})
