"""One form class for the request, the design data and the application."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models.fields import BLANK_CHOICE_DASH
from django.utils.html import format_html

from commissioning.engine.questions import Answers, Question, as_text, questions_of
from commissioning.engine.sheets import Questionnaire, problems
from commissioning.engine.steps import Step
from commissioning.operations.sheets import Paper, Upload
from core import validators
from core.forms import Form, NumberField, UploadField, germanise

_LONGEST_DRAFT_TEXT = 4000
_STORED_HINT = "Liegt vor: {}. Eine neue Datei ersetzt diese."


def field_name(prefix: str, label: str) -> str:
    """Follows the label, so that a changed list does not shift what a browser has kept."""
    return f"{prefix}_{hashlib.sha256(label.encode()).hexdigest()[:10]}"


def _field(question: Question, texts: Mapping[str, Any]) -> forms.Field:
    options: dict[str, Any] = {
        "label": question.label,
        "required": question.is_required(texts),
        "help_text": question.hint,
    }
    match question.sort:
        case "number":
            return NumberField(
                min_value=Decimal(0), max_value=Decimal(question.most), decimal_places=2, **options
            )
        case "count":
            return forms.IntegerField(min_value=0, max_value=question.most, **options)
        case "date":
            return forms.DateField(**options)
        case "choice":
            return forms.ChoiceField(
                choices=[*BLANK_CHOICE_DASH, *question.choices.items()], **options
            )
        case "tick":
            return forms.BooleanField(**options)
        case "email":
            return forms.EmailField(max_length=254, **options)
        case "postcode":
            return forms.CharField(
                max_length=5, validators=[validators.validate_postcode], **options
            )
        case "long":
            return forms.CharField(max_length=question.most, widget=forms.Textarea, **options)
    return forms.CharField(max_length=question.most, **options)


@dataclass(frozen=True)
class Section:
    title: str
    fields: list[forms.BoundField]
    folded: bool = False

    @property
    def is_used(self) -> bool:
        return any(field.errors or field.value() for field in self.fields)


class SheetForm(Form):
    def __init__(
        self,
        *args: Any,
        sheet: Questionnaire,
        today: date,
        documents: Mapping[str, bool] | None = None,
        stored: Mapping[str, str] | None = None,
        for_staff: bool = False,
        **kwargs: Any,
    ) -> None:
        """`documents` says which are required, `stored` has the names of the files on hand."""
        super().__init__(*args, **kwargs)
        self.sheet, self.today = sheet, today
        texts = self.data if self.is_bound else self.initial
        self.fields.update({one.name: _field(one, texts) for one in questions_of(sheet.groups)})
        self.slots = {field_name("file", label): label for label in documents or {}}
        on_paper = for_staff and bool(self.data.get("documents_seen"))
        for name, label in self.slots.items():
            needed = (documents or {})[label] and label not in (stored or {}) and not on_paper
            upload = self.fields[name] = UploadField(label=label, required=needed)
            upload.widget = forms.FileInput(
                {**upload.widget.attrs, "data-megabytes": upload.megabytes}
            )
            upload.error_messages["required"] = "Diese Unterlage fehlt."
        self.show_stored(stored or {})
        self.staff_fields = self._staff_fields() if for_staff else {}
        self.fields.update(self.staff_fields)
        germanise(self)

    def _staff_fields(self) -> dict[str, forms.Field]:
        fields: dict[str, forms.Field] = {
            "received_on": forms.DateField(label="Eingegangen am", initial=self.today),
            "documents_seen": forms.BooleanField(
                label="Die Unterlagen liegen auf Papier vor", required=False
            ),
        }
        if self.sheet.step != Step.DESIGN:
            fields["waiver"] = waiver_field()
        return fields

    def show_stored(self, stored: Mapping[str, str]) -> None:
        for name, label in self.slots.items():
            if label in stored:
                self.fields[name].help_text = format_html(_STORED_HINT, stored[label])
                self[name].help_text = self.fields[name].help_text

    def clean(self) -> dict[str, Any]:
        for name, message in problems(self.sheet, self.answers, self.today).items():
            if name not in self.errors:
                self.add_error(name, message)
        return self.cleaned_data

    def forgive_gaps(self) -> None:
        """A draft may be incomplete or wrong. Only a file that could not be kept is an error."""
        for name in list(self.errors):
            if name not in self.slots or name not in self.files:
                del self.errors[name]

    @property
    def answers(self) -> Answers:
        """Those that passed their field's check."""
        names = (question.name for question in questions_of(self.sheet.groups))
        return Answers({name: as_text(self.cleaned_data.get(name)) for name in names})

    @property
    def typed(self) -> dict[str, str]:
        return {
            one.name: self.data.get(one.name, "")[:_LONGEST_DRAFT_TEXT].replace("\0", "")
            for one in questions_of(self.sheet.groups)
        }

    @property
    def uploads(self) -> list[Upload]:
        files = ((label, self.cleaned_data.get(name)) for name, label in self.slots.items())
        return [Upload(label, file.name, file.read()) for label, file in files if file]

    @property
    def paper(self) -> Paper | None:
        given = {name: self.cleaned_data[name] for name in self.staff_fields}
        return Paper(**given) if given else None

    def parts(self) -> Iterator[Section]:
        for group in self.sheet.groups:
            yield Section(group.title, [self[one.name] for one in group.questions], group.folded)
        for title, names in (("Unterlagen", self.slots), ("Eingang", self.staff_fields)):
            if names:
                yield Section(title, [self[name] for name in names])


def waiver_field() -> forms.CharField:
    return forms.CharField(
        label="Auf die Frist verzichten, weil",
        required=False,
        max_length=500,
        help_text="Nur ausfüllen, wenn die Frist ausnahmsweise nicht gelten soll.",
    )
