"""A contract's kind of term and its notice period."""

from typing import Any

from django import forms

from contracts.forms.events import DayForm
from contracts.forms.fields import note_field, parameter_field
from contracts.terms import Terms, Value
from contracts.wording.parameters import PARAMETERS
from core.forms import Form


class _TermFields(Form):
    parameters: tuple[str, ...] = ("open_ended", "open_notice", "open_notice_to")

    def __init__(self, *args: Any, terms: Terms, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update({n: parameter_field(PARAMETERS[n], terms) for n in self.parameters})

    def values(self) -> dict[str, Value]:
        typed = {name: self.cleaned_data[name] for name in self.parameters}
        return {name: value for name, value in typed.items() if value is not None}


class TermForm(_TermFields):
    parameters = (*_TermFields.parameters, "notice_months", "renewal_months")
    sections = [
        ("Art des Vertrags", ["open_ended"]),
        ("Falls er unbefristet ist", ["open_notice", "open_notice_to"]),
        ("Falls er eine feste Laufzeit hat", ["notice_months", "renewal_months"]),
    ]


class TermReviewForm(_TermFields):
    sections = [
        ("Art des Vertrags", ["open_ended"]),
        ("Falls er unbefristet ist", ["open_notice", "open_notice_to", "wanted_end"]),
        ("Falls eine Laufzeit vereinbart wurde", ["note"]),
    ]

    wanted_end = forms.DateField(
        label="Ende, das die Kündigung nannte",
        required=False,
        help_text="Leer: zum nächstmöglichen Termin.",
    )
    note = note_field("Wann und wie hat der Kunde zugestimmt?")


class DrawingForm(_TermFields, DayForm):
    parameters = ("open_notice", "open_notice_to")
