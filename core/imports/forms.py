from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from core.errors import Refused
from core.forms import Form
from core.imports.importer import Importer
from core.imports.preview import ENCODINGS, Preview
from core.imports.uploads import Choices
from core.tables import files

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

    def __init__(
        self,
        *args: Any,
        importer: Importer,
        preview: Preview | None,
        choices: Choices,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self._importer, self._chosen = importer, choices
        self._headings = preview.headings if preview else []
        self.initial = vars(choices) | dict.fromkeys(choices.switches, True)
        for switch in importer.switches:
            self.fields[switch.name] = forms.BooleanField(label=switch.label, required=False)
        if preview is None:
            del self.fields["numbers"], self.fields["dates"]
        if preview is None or preview.is_workbook:
            del self.fields["encoding"]
        if preview and len(preview.sheets) > 1:
            sheets = [_AUTOMATIC, *((name, name) for name in preview.sheets)]
            self.fields["sheet"] = forms.ChoiceField(label="Blatt", required=False, choices=sheets)
        targets = [("", "Nicht lesen"), *((c.key, c.label) for c in importer.all_columns())]
        for heading, _ in self._headings:
            self.fields[f"column_{heading.position}"] = forms.ChoiceField(
                label=heading.text,
                required=False,
                choices=targets,
                initial=heading.column.key if heading.column else "",
                widget=forms.Select({"class": "form-select form-select-sm"}),
            )

    def formats(self) -> list[forms.BoundField]:
        return [
            self[name] for name in ("sheet", "numbers", "dates", "encoding") if name in self.fields
        ]

    def checkboxes(self) -> list[forms.BoundField]:
        return [self[switch.name] for switch in self._importer.switches] + [self["good_rows"]]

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
            mapping=self._chosen.mapping | changed,
            switches=[switch.name for switch in self._importer.switches if data[switch.name]],
            good_rows=data["good_rows"],
        )
