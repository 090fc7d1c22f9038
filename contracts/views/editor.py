"""The clause editor that the library, the templates and single contracts share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.http import Http404

from contracts.forms.wording import ClauseForm
from contracts.models import LibraryClause
from contracts.queries.wording import sample_facts
from contracts.terms import Terms, Values
from contracts.views.base import PreviewPage
from contracts.wording import checks
from contracts.wording.clauses import (
    FACTS,
    Change,
    Clause,
    broken_references,
    compose,
    unknown_placeholders,
    with_changes,
)
from contracts.wording.parameters import PARAMETERS


@dataclass(frozen=True)
class Draft:
    """What the editor opens with."""

    clause: Clause = field(default_factory=lambda: Clause("", "", ""))
    values: Values = field(default_factory=dict)


class ClauseEditor(PreviewPage):
    """The route may name a clause's `key`; `?muster=` starts a new one from the library."""

    template_name = "contracts/editor.html"
    preview_template = "contracts/clause_preview.html"
    form_class = ClauseForm
    edits = True
    success_message = "Die Klausel ist gespeichert."
    audiences = True
    placed = True

    def surrounding_clauses(self) -> list[Clause]:
        raise NotImplementedError

    def surrounding_terms(self) -> Terms:
        raise NotImplementedError

    def facts(self, terms: Terms) -> dict[str, str]:
        return sample_facts(terms)

    def key(self) -> str:
        return str(self.kwargs.get("key", ""))

    @cached_property
    def clauses(self) -> list[Clause]:
        return self.surrounding_clauses()

    @cached_property
    def draft(self) -> Draft:
        if key := self.key():
            if clause := next((clause for clause in self.clauses if clause.key == key), None):
                return Draft(clause)
            raise Http404
        sample = self._unused_samples().filter(key=self.request.GET.get("muster", "")).first()
        return Draft(sample.as_clause(), sample.values) if sample else Draft()

    def _unused_samples(self) -> Any:
        return LibraryClause.objects.exclude(key__in=[clause.key for clause in self.clauses])

    def get_title(self) -> str:
        return f"Klausel „{self.draft.clause.title}“" if self.key() else "Klausel hinzufügen"

    def get_form_kwargs(self) -> dict[str, Any]:
        clause, is_placed = self.draft.clause, self.placed and not self.key()
        terms, defaults = self.surrounding_terms(), Terms()
        unset = {
            n: v for n, v in self.draft.values.items() if getattr(terms, n) == getattr(defaults, n)
        }
        initial = {"title": clause.title, "text": clause.text, "audience": clause.audience}
        return {
            # A new clause goes before the last one, which is about the signatures.
            "initial": initial | {"after": self.clauses[-2].key if len(self.clauses) > 1 else ""},
            "terms": terms.changed(unset),
            "places": self.clauses if is_placed else (),
            "audiences": self.audiences,
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        placeholders = {
            "Angaben aus dem Vertrag": list(FACTS.items()),
            "Parameter, mit denen gerechnet wird": [
                (p.placeholder, p.label) for p in PARAMETERS.values()
            ],
            "Verweise auf andere Klauseln": [(f"§{c.key}", c.title) for c in self.clauses],
        }
        samples = () if self.key() else self._unused_samples()
        return super().get_context_data(placeholders=placeholders, samples=samples, **kwargs)

    def preview(self, form: ClauseForm) -> dict[str, Any]:
        clause = form.clause(self.draft.clause.key or "-")
        change = Change(clause.key, clause, form.cleaned_data.get("after", ""))
        clauses = with_changes(self.clauses, [change])
        before = self.surrounding_terms()
        terms = before.changed(form.values())
        known = {
            *checks.deviations(before),
            *broken_references(self.clauses),
            *checks.unprinted(self.clauses),
        }
        found = [*checks.deviations(terms), *broken_references(clauses), *checks.unprinted(clauses)]
        return {
            "sections": [
                s for s in compose(clauses, terms, self.facts(terms)) if s.key == clause.key
            ],
            "warnings": [*unknown_placeholders([clause]), *(w for w in found if w not in known)],
        }
