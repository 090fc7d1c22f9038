from django import forms

from core.forms import Form
from meters.models import Reading
from meters.pages import overflow_field, reason_field, register_field

_REAL_KINDS = [choice for choice in Reading.Kind.choices if choice[0] != Reading.Kind.ESTIMATED]


class ReadingForm(Form):
    day = forms.DateField(label="Abgelesen am", help_text="Der Stand gilt für das Ende des Tages.")
    value = register_field("Stand")
    kind = forms.ChoiceField(label="Art", choices=_REAL_KINDS)
    note = forms.CharField(label="Bemerkung", max_length=300, required=False)
    overflow = overflow_field()


class CorrectionForm(Form):
    day = forms.DateField(label="Datum")
    value = register_field("Stand")
    kind = forms.ChoiceField(label="Art", choices=Reading.Kind.choices)
    reason = reason_field()
    overflow = overflow_field()


class ReasonForm(Form):
    reason = reason_field()


class ReviewForm(Form):
    decision = forms.ChoiceField(
        label="Entscheidung",
        widget=forms.RadioSelect,
        choices=[
            ("accept", "Der Stand stimmt: freigeben"),
            ("overflow", "Die Anzeige ist übergelaufen: als Überlauf freigeben"),
            ("reject", "Der Stand ist falsch: verwerfen"),
            ("reject_later", "Diesen und alle späteren ungeprüften Stände des Zählers verwerfen"),
        ],
    )
