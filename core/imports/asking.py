"""The fields by which a page asks all that a table leaves open, and corrects single cells."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms

from core.imports.preview import Preview
from core.tables import BadValue, Column, RowError
from core.tables.cells import clean
from core.tables.questions import MeaningQuestion, RivalsQuestion, ValueQuestion

_UNREAD = "-"
_MOST_CELLS = 30


def _field_name(subject: str) -> str:
    """Stays the same while other questions come and go."""
    return f"answer_{hashlib.sha256(subject.encode()).hexdigest()[:10]}"


class _ValueField(forms.CharField):
    """Holds the text as it was typed, once its column can read it."""

    def __init__(self, column: Column | None, **kwargs: Any) -> None:
        super().__init__(required=False, max_length=200, **kwargs)
        self._column = column

    def validate(self, value: str) -> None:
        try:
            if self._column:
                self._column.typed(clean(value))
        except BadValue as bad:
            raise forms.ValidationError(bad.message) from None


@dataclass(frozen=True)
class Fault:
    """An error, and the field that replaces its cell if it has one."""

    error: RowError
    field_name: str


class Asking:
    def __init__(
        self,
        preview: Preview,
        columns: Sequence[Column],
        errors: Iterable[RowError],
        values: Mapping[str, str],
    ) -> None:
        """`errors` are those of the last attempt, `values` the answers so far."""
        self.fields: dict[str, forms.Field] = {}
        self.questions: list[str] = []
        self.faults: list[Fault] = []
        self._values = values
        self._names: dict[str, str] = {}
        self._mappings: dict[str, MeaningQuestion | RivalsQuestion] = {}
        self._columns = {column.label: column for column in columns}
        self._columns |= {h.text: h.column for h in preview.columns if h.column}
        for question in preview.questions:
            if isinstance(question, ValueQuestion):
                self._ask_value(question)
            else:
                self._ask_mapping(question)
        for error in list(dict.fromkeys([*preview.errors, *errors]))[:_MOST_CELLS]:
            self._show(error)
        for name in values:
            if _field_name(name) not in self.fields:
                column, _, row = name.partition("@")
                label = f"{column} in Zeile {row}" if row else column
                self.questions.append(self._add(name, self._columns.get(column), label=label))

    def _add(self, name: str, column: Column | None, suggestion: str = "", **kwargs: Any) -> str:
        field_name = _field_name(name)
        initial = self._values.get(name, suggestion)
        self.fields[field_name] = _ValueField(column, initial=initial, **kwargs)
        self._names[field_name] = name
        return field_name

    def _ask_value(self, question: ValueQuestion) -> None:
        column = question.column
        if _field_name(question.name) in self.fields:
            return
        choices = question.choices or tuple((name, name) for name in column.names.values())
        widget = (
            forms.Select(choices=[("", "Bitte wählen"), *choices])
            if choices
            else forms.TextInput({"placeholder": "TT.MM.JJJJ"} if column.kind == "day" else {})
        )
        label = f"{column.label} in Zeile {question.row}" if question.row else column.label
        self.questions.append(
            self._add(
                question.name,
                column,
                question.suggestion,
                label=label if question.required else f"{label} (wenn bekannt)",
                help_text=question.text,
                widget=widget,
            )
        )

    def _ask_mapping(self, question: MeaningQuestion | RivalsQuestion) -> None:
        if isinstance(question, MeaningQuestion):
            choices = [*((c.key, c.label) for c in question.columns), (_UNREAD, "Nicht lesen")]
        else:
            choices = [(heading, heading) for heading in question.headings]
        name = _field_name(question.text)
        self.fields[name] = forms.ChoiceField(
            label=question.text, required=False, choices=[("", "Bitte wählen"), *choices]
        )
        self._mappings[name] = question
        self.questions.append(name)

    def _show(self, error: RowError) -> None:
        column, field_name = self._columns.get(error.column), ""
        if column and error.option == ValueQuestion.option:
            self._ask_value(ValueQuestion(column, error.cause))
        name = f"{error.column}@{error.row}"
        is_cell = column and error.row and error.option not in ("numbers", "dates")
        if is_cell and _field_name(name) not in self.fields:
            label = f"Richtiger Wert für Zeile {error.row}, {error.column}"
            widget = forms.TextInput({"class": "form-control form-control-sm", "aria-label": label})
            field_name = self._add(name, column, label=label, widget=widget)
        self.faults.append(Fault(error, field_name))

    def values(self, data: Mapping[str, Any], posted: Mapping[str, Any]) -> dict[str, str]:
        """A post without a field leaves its answer as it was."""
        given = {name: data[field] for field, name in self._names.items() if field in posted}
        return {name: text for name, text in {**self._values, **given}.items() if text}

    def mapping(self, data: Mapping[str, Any]) -> dict[str, str]:
        mapping = {}
        for name, question in self._mappings.items():
            if not (answer := data.get(name)):
                continue
            if isinstance(question, MeaningQuestion):
                mapping[question.heading] = "" if answer == _UNREAD else answer
            else:
                mapping |= dict.fromkeys(question.headings, "") | {answer: question.target}
        return mapping
