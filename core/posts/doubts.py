"""Values that are possible but unlikely. The form asks once, and then takes them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.validators import MinValueValidator
from django.http import HttpRequest

from core import german, registry, typed
from core.form_fields import DayField, NumberField, WholeNumberField
from core.posts import CONFIRMED, SEEN
from core.posts.stale import digest

_YEARS_AHEAD, _YEARS_AHEAD_FOR_AN_END, _YEARS_BACK = 2, 25, 50
_AN_END = re.compile(r"(^|_)(term_end|until|expires_on|wanted_end|supply_end)$")
_SLIPPED_COMMA = 10


@dataclass(frozen=True)
class Doubt:
    field: str
    text: str
    """Says what is odd, in a sentence that follows the field's label."""


about_record: registry.Hooks[Callable[[Any, forms.BaseForm], Iterable[Doubt]]] = registry.Hooks()
"""Doubts that follow from the record in a page's route, which may be None, and its valid form."""


@dataclass(frozen=True)
class Question:
    lines: Sequence[str]

    @property
    def answer(self) -> str:
        """Confirms these doubts and no others."""
        return digest(list(self.lines))


def question_for(
    request: HttpRequest, form: forms.BaseForm | None, doubts: Iterable[Doubt]
) -> Question | None:
    """What to ask before saving. A program cannot answer, so it only gets a warning."""
    first: dict[str, str] = {}
    for doubt in doubts:
        label = (
            f"{form[doubt.field].label}: "
            if form is not None and doubt.field in form.fields
            else ""
        )
        first.setdefault(doubt.field or doubt.text, label + doubt.text)
    question = Question(list(first.values()))
    if not first or request.POST.get(CONFIRMED) == question.answer:
        return None
    if SEEN in request.POST:
        return question
    messages.warning(request, f"Bitte prüfen Sie: {' '.join(question.lines)}")
    return None


def entered(form: forms.BaseForm) -> Iterator[tuple[forms.BoundField, Any]]:
    """The visible fields of a valid form whose value is not the one that the form proposed."""
    for bound in form.visible_fields():
        value = form.cleaned_data.get(bound.name)
        if value is not None and value != bound.initial:
            yield bound, value


def entered_days(form: forms.BaseForm) -> Iterator[tuple[forms.BoundField, date]]:
    for bound, value in entered(form):
        if isinstance(value, date):
            yield bound, value.date() if isinstance(value, datetime) else value


def about(form: forms.BaseForm, record: Any, today: date, *, edits: bool) -> Iterator[Doubt]:
    """What any form asks: far days, a guessed year, the hooks' doubts, a minus, a slipped comma."""
    for bound, day in entered_days(form):
        text = str(bound.data) if isinstance(bound.field, DayField) else ""
        if odd := about_day(bound.name, text, day, today):
            yield Doubt(bound.name, odd)
    for find in about_record:
        yield from find(record, form)
    for bound, value in entered(form):
        is_number = isinstance(bound.field, NumberField | WholeNumberField)
        if is_number and (odd := _about_number(bound, Decimal(value), edits)):
            yield Doubt(bound.name, odd)


def is_an_end(name: str) -> bool:
    """Whether a field's name says that its day may lie many years ahead."""
    return bool(_AN_END.search(name))


def about_day(name: str, text: str, day: date, today: date) -> str:
    """What is odd about a day that was typed as `text` into the field of this name."""
    years = (day - today).days / 365.25
    if years > (_YEARS_AHEAD_FOR_AN_END if is_an_end(name) else _YEARS_AHEAD):
        return f"Der {german.day(day)} liegt {round(years)} Jahre in der Zukunft."
    if -years > _YEARS_BACK:
        return f"Der {german.day(day)} liegt {round(-years)} Jahre zurück."
    if typed.year_is_guessed(text, today):
        return f"„{text}“ wurde als {german.day(day)} gelesen."
    return ""


def _about_number(bound: forms.BoundField, value: Decimal, edits: bool) -> str:
    shown, before = german.number(value), bound.initial
    if value < 0 and not _expects_a_minus(bound.field):
        return f"Der Wert {shown} ist negativ."
    if isinstance(bound.field, NumberField) and value and isinstance(before, Decimal) and before:
        ratio = abs(value / before)
        if ratio >= _SLIPPED_COMMA or (edits and ratio * _SLIPPED_COMMA <= 1):
            return f"{shown} statt {german.number(before)}: Sitzt das Komma richtig?"
    return ""


def _expects_a_minus(field: forms.Field) -> bool:
    has_floor = any(isinstance(check, MinValueValidator) for check in field.validators)
    return has_floor or getattr(field, "signed", False)
