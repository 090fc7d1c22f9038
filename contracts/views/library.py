"""The clause library."""

from collections.abc import Iterable
from typing import Any

from contracts.forms.wording import ClauseForm
from contracts.models import LibraryClause
from contracts.operations.templates import save_library_clause
from contracts.queries.wording import sample_facts
from contracts.terms import Terms
from contracts.views.base import link
from contracts.views.editor import ClauseEditor
from contracts.wording.clauses import Clause, compose, parameters_in
from core.pages import Column, DetailPage, Link, ListPage, Panel, Table
from core.rights import Right

_SAMPLES = (
    "Mustertexte: Lassen Sie sie rechtlich prüfen, bevor Sie sie verwenden. Vorlagen kopieren ihre "
    "Klauseln von hier; eine Änderung hier ändert keine Vorlage und keinen Vertrag."
)


def _library() -> list[Clause]:
    return [row.as_clause() for row in LibraryClause.objects.all()]


class _LibraryTable(Table):
    title = Column(linkify=True)
    audience = Column(empty_values=())
    text = Column("Parameter", orderable=False, exclude_from_export=True)

    def render_text(self, value: str) -> str:
        return ", ".join(parameter.label for parameter in parameters_in([value])) or "–"


class LibraryList(ListPage):
    title = "Musterklauseln"
    intro = _SAMPLES
    model = LibraryClause
    table_class = _LibraryTable
    search_fields = ["title", "text"]

    def crumbs(self) -> Iterable[Link]:
        yield link("Vertragsvorlagen", "templates")

    def actions(self) -> Iterable[Link]:
        yield link("Klausel hinzufügen", "library-clause-new", primary=True)


class LibraryClausePage(DetailPage):
    model = LibraryClause
    list_url_name = "contracts:library"
    intro = _SAMPLES

    def actions(self) -> Iterable[Link]:
        yield link("Bearbeiten", "library-clause-edit", self.object.pk)

    def panels(self) -> Iterable[Panel]:
        terms = Terms().changed(self.object.values)
        sections = compose(_library(), terms, sample_facts(terms))
        own = [section for section in sections if section.key == self.object.key]
        yield Panel("Text", "contracts/clause_preview.html", {"sections": own})


class EditLibraryClause(ClauseEditor):
    right = Right.SHARED_SETTINGS
    model = LibraryClause
    placed = False

    def key(self) -> str:
        return self.object.key if self.object else ""

    def crumbs(self) -> Iterable[Link]:
        yield link("Musterklauseln", "library")

    def surrounding_clauses(self) -> list[Clause]:
        return _library()

    def surrounding_terms(self) -> Terms:
        return Terms().changed(self.object.values if self.object else {})

    def perform(self, form: ClauseForm) -> Any:
        return save_library_clause(form.clause(self.key()), form.values())
