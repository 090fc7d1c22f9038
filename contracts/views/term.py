"""Setting and reviewing a contract's term."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from contracts.forms.term import TermForm, TermReviewForm
from contracts.models import Contract
from contracts.operations import term
from contracts.queries.drawn import term_needs_review, terms_to_review
from contracts.queries.loading import original_terms
from contracts.views.base import StepPage, link
from contracts.views.tables import ContractTable, LinksColumn, with_conditions
from core import german
from core.access import visible
from core.models import User
from core.pages import Link, ListPage
from core.registry import WorkItem

_WHY = (
    "Wer nur Wärme entnimmt, vereinbart keine Laufzeit: Sein Vertrag ist unbefristet (BGH VIII ZR "
    "111/13). Eine feste Laufzeit gilt nur, wenn der Kunde ihr zugestimmt hat."
)


class SetTerm(StepPage):
    title = "Laufzeit festlegen"
    intro = (
        "Ein unbefristeter Vertrag hat kein Laufzeitende und verlängert sich nicht. Sein Text "
        "nennt statt der Laufzeit die Kündigungsfrist."
    )
    form_class = TermForm
    edits = True
    edits = True
    success_message = "Die Laufzeit ist festgelegt."

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"terms": original_terms(self.object)}

    def perform(self, form: TermForm) -> Any:
        term.set_term(self.object, form.values(), **self.by)
        return self.object


class ReviewTerm(StepPage):
    title = "Laufzeit prüfen"
    form_class = TermReviewForm
    success_message = "Die Laufzeit ist geklärt."

    def get_intro(self) -> str:
        intro = f"{_WHY} Ist der Vertrag unbefristet, erhält der Kunde eine Berichtigung."
        if notice := term.ordinary_notice_of(self.object):
            intro += f" Die {notice} wird dann neu berechnet und noch einmal bestätigt."
        return intro

    def get_form_kwargs(self) -> dict[str, Any]:
        terms = replace(original_terms(self.object), open_ended=True)
        return super().get_form_kwargs() | {"terms": terms}

    def get_form(self) -> Any:
        form = super().get_form()
        if term.ordinary_notice_of(self.object) is None:
            del form.fields["wanted_end"]
        return form

    def perform(self, form: TermReviewForm) -> Any:
        data = form.cleaned_data
        term.review_term(
            self.object,
            form.values(),
            note=data["note"],
            wanted_end=data.get("wanted_end"),
            **self.by,
        )
        return self.object


class _ReviewTable(ContractTable):
    links = LinksColumn(("Laufzeit prüfen", "term-review"))


class TermReviewList(ListPage):
    title = "Verträge durch Entnahme mit fester Laufzeit"
    intro = _WHY
    model = Contract
    table_class = _ReviewTable
    empty_text = "Bei keinem Vertrag ist die Laufzeit zu prüfen."

    def rows(self) -> QuerySet[Any]:
        return with_conditions(Contract.objects.filter(pk__in=terms_to_review()), self.today)


def term_buttons(contract: Contract) -> Iterator[Link]:
    if contract.has_open_text:
        yield link("Laufzeit festlegen", "term", contract.pk)
    elif term_needs_review(contract):
        yield link("Laufzeit prüfen", "term-review", contract.pk)


def reviews_due(user: User, today: date) -> Iterator[WorkItem]:
    if count := visible(Contract.objects.filter(pk__in=terms_to_review()), user).count():
        yield WorkItem(
            f"Laufzeit prüfen: {german.counted(count, 'Vertrag', 'Verträge')} durch Entnahme",
            reverse("contracts:term-reviews"),
            detail="Gespeichert ist eine feste Laufzeit, die vielleicht niemand vereinbart hat.",
        )
