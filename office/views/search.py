from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.text import Truncator

from contracts.models import Contract
from core import german, registry, search
from core.access import may_open, sees, without_foreign_authors
from core.models import Note
from core.pages import Page
from core.rights import Right
from customers.models import Customer, Mandate

_HITS_PER_KIND = 15
_SUGGESTED, _SUGGESTED_PER_KIND = 8, 5
_NOTES_LOOKED_AT = 60
_SHORTEST_IN_NOTES = 3


@dataclass(frozen=True, slots=True)
class _Hit:
    title: str
    text: str
    url: str
    record: Any = None

    def as_json(self) -> dict[str, str]:
        return {"title": self.title, "text": self.text, "url": self.url}


def _is_one_caller(hits: Sequence[_Hit]) -> bool:
    """Whether the first is a customer whose page shows all the others."""
    customer = hits[0].record
    return isinstance(customer, Customer) and all(
        isinstance(hit.record, Contract | Mandate) and hit.record.customer_id == customer.pk
        for hit in hits[1:]
    )


class Search(Page):
    right = Right.VIEW
    template_name = "office/search.html"
    title = "Suche"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        query = request.GET.get("q", "").strip()
        if "vorschlaege" in request.GET:
            return JsonResponse({"suggestions": [hit.as_json() for hit in self._suggested(query)]})
        found = self._found(query, _HITS_PER_KIND + 1)
        everything = [hit for hits in found.values() for hit in hits]
        is_name = not any(map(str.isdigit, query))
        if len(everything) == 1 or (everything and is_name and _is_one_caller(everything)):
            return redirect(everything[0].url)
        groups = [
            {"title": title, "hits": hits[:_HITS_PER_KIND], "more": len(hits) > _HITS_PER_KIND}
            for title, hits in found.items()
            if hits
        ]
        return self.render_to_response(self.get_context_data(query=query, groups=groups))

    def _suggested(self, query: str) -> list[_Hit]:
        """In the order of the search page. Where room is short, each kind gets its turn."""
        groups = self._found(query, _SUGGESTED_PER_KIND).values()
        chosen = [hit for turn in zip_longest(*groups) for hit in turn if hit][:_SUGGESTED]
        return [hit for hits in groups for hit in hits if hit in chosen]

    def _found(self, query: str, limit: int) -> dict[str, list[_Hit]]:
        if not query:
            return {}
        found = {
            str(kind.model._meta.verbose_name_plural): [
                _Hit(str(record), kind.describe(record), record.get_absolute_url(), record)
                for record in search.find(kind, query, self.user, limit)
            ]
            for kind in sorted(registry.searchables.values(), key=lambda kind: kind.order)
        }
        return found | {"Notizen": list(islice(self._notes(query), limit))}

    def _notes(self, query: str) -> Iterator[_Hit]:
        """A note is seen by whoever sees it on its record's page."""
        if len(query) < _SHORTEST_IN_NOTES:
            return
        notes = search.matching(Note.objects.all(), ["text"], query).prefetch_related("owner")
        for note in notes[:_NOTES_LOOKED_AT]:
            if (owner := note.owner) and self._may_read(note, owner):
                day = german.day(timezone.localdate(note.created_at))
                text = f"{day} · {Truncator(note.text).chars(140)}"
                yield _Hit(str(owner), text, f"{owner.get_absolute_url()}#dokumente-und-notizen")

    def _may_read(self, note: Note, owner: Any) -> bool:
        if not may_open(self.user, owner.get_absolute_url()):
            return False
        if self.user.sees_all_suppliers:
            return True
        itself = Note.objects.filter(pk=note.pk)
        readable = without_foreign_authors(itself, owner, self.user, "created_by")
        return sees(self.user, owner) and readable.exists()
