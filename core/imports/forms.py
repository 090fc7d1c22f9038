from collections.abc import Iterable, Iterator
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from core.errors import Refused
from core.forms import Form
from core.imports.asking import Asking
from core.imports.importer import Importer
from core.imports.preview import ENCODINGS, Preview
from core.imports.uploads import Choices
from core.tables import RowError, files
from core.tables.headings import Heading

_AUTOMATIC = ("", "Aus der Datei erkennen")


class UploadForm(Form):
    file = forms.FileField(
        label="Datei", help_text=f"Höchstens {files.megabytes(files.MAX_BYTES)}."
    )

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            files.check_size(file.size or 0)
        except Refused as refusal:
            raise forms.ValidationError(refusal.message) from None
        return file


def _choice_of(heading: Heading) -> str:
    if heading.column is None:
        return ""
    return heading.target if heading.column.variant_of else heading.column.key


class ChoicesForm(Form):
    numbers = forms.ChoiceField(
        label="Zahlenformat",
        required=False,
        choices=[
            _AUTOMATIC,
            ("de", "1.234,56 (Komma vor den Nachkommastellen)"),
            ("en", "1234.56 (Punkt vor den Nachkommastellen)"),
        ],
    )
    dates = forms.ChoiceField(
        label="Datumsformat mit Schrägstrichen",
        required=False,
        choices=[
            _AUTOMATIC,
            ("dmy", "31/12/2025 (Tag zuerst)"),
            ("mdy", "12/31/2025 (Monat zuerst)"),
        ],
    )
    encoding = forms.ChoiceField(
        label="Zeichenkodierung", required=False, choices=[_AUTOMATIC, *ENCODINGS.items()]
    )
    good_rows = forms.BooleanField(
        label="Bei Fehlern die fehlerfreien Zeilen trotzdem übernehmen", required=False
    )
    update = forms.BooleanField(
        label="Gespeichertes berichtigen, wo die Datei abweicht",
        required=False,
        help_text="Nur soweit keine Rechnung darauf beruht. „Nur prüfen“ zeigt jede Änderung.",
    )

    def __init__(
        self,
        *args: Any,
        importer: Importer,
        preview: Preview | None,
        choices: Choices,
        errors: Iterable[RowError] = (),
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self._importer, self._chosen = importer, choices
        self._headings = preview.headings if preview else []
        self.initial = vars(choices) | dict.fromkeys(choices.switches, True)
        for switch in importer.switches:
            self.fields[switch.name] = forms.BooleanField(label=switch.label, required=False)
        if preview is None:
            del self.fields["numbers"], self.fields["dates"], self.fields["update"]
        if preview is None or preview.is_workbook:
            del self.fields["encoding"]
        if preview and len(preview.sheets) > 1:
            sheets = [_AUTOMATIC, *((name, name) for name in preview.sheets)]
            self.fields["sheet"] = forms.ChoiceField(label="Blatt", required=False, choices=sheets)
        columns = importer.all_columns()
        targets = {"": "Nicht lesen"}
        for column in columns:
            spread = (*column.synonyms, column.label) if column.variant_of else ()
            targets |= {name: name for name in spread} or {column.key: column.label}
        for heading, _ in self._headings:
            chosen = _choice_of(heading)
            self.fields[f"column_{heading.position}"] = forms.ChoiceField(
                label=heading.text,
                required=False,
                choices=list(({chosen: heading.target} | targets).items()),
                initial=chosen,
                widget=forms.Select({"class": "form-select form-select-sm"}),
            )
        self._asking = Asking(preview or Preview(), columns, errors, choices.values)
        self.fields.update(self._asking.fields)

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self._asking.questions]

    def faults(self) -> list[tuple[RowError, forms.BoundField | None]]:
        return [
            (fault.error, self[fault.field_name] if fault.field_name else None)
            for fault in self._asking.faults
        ]

    def formats(self) -> list[forms.BoundField]:
        return [
            self[name] for name in ("sheet", "numbers", "dates", "encoding") if name in self.fields
        ]

    def checkboxes(self) -> list[forms.BoundField]:
        names = [*(switch.name for switch in self._importer.switches), "good_rows", "update"]
        return [self[name] for name in names if name in self.fields]

    def mappings(self) -> Iterator[tuple[forms.BoundField, str, bool]]:
        for heading, samples in self._headings:
            yield self[f"column_{heading.position}"], samples, heading.known

    def choices(self) -> Choices:
        data = self.cleaned_data
        changed = {
            heading.text: data[name]
            for heading, _ in self._headings
            if (name := f"column_{heading.position}") in self.changed_data and name in self.data
        }
        return Choices(
            **{name: data.get(name, "") for name in ("numbers", "dates", "encoding", "sheet")},
            mapping=self._chosen.mapping | changed | self._asking.mapping(data),
            values=self._asking.values(data, self.data),
            update=data.get("update", False),
            switches=[switch.name for switch in self._importer.switches if data[switch.name]],
            good_rows=data["good_rows"],
        )
