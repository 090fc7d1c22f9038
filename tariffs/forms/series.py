from datetime import date
from typing import Any

from django import forms
from django.db.models import Q

from core.errors import Refused
from core.forms import Form, ModelForm
from core.periods import month_end
from tariffs.engine.series import BY_DAY, FREQUENCIES, base_name, fits, parse_period
from tariffs.forms.prices import exact_number
from tariffs.models import Series, SeriesLink

_EXAMPLES = {
    "monthly": "2025-03",
    "quarterly": "2025-Q1",
    "annual": "2025",
    "dated": "01.03.2025",
    "trading": "03.03.2025",
}


def _base_year(label: str, help_text: str) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, required=False, min_value=1900, max_value=2200, help_text=help_text
    )


def _period(text: str) -> tuple[str, date]:
    try:
        return parse_period(text)
    except Refused as refusal:
        raise forms.ValidationError(refusal.message) from None


class SeriesForm(ModelForm):
    sections = [("Abruf beim Statistischen Bundesamt", ["genesis_table", "genesis_variable"])]

    class Meta:
        model = Series
        fields = [
            "code", "name", "frequency", "base_year", "unit", "genesis_table", "genesis_variable",
            "source",
        ]  # fmt: skip

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            # Clauses name the series by its code, and its values are stored by their periods.
            self.fields["code"].disabled = True
            frequency, series = self.fields["frequency"], self.instance
            is_linked = SeriesLink.objects.filter(Q(series=series) | Q(successor=series)).exists()
            frequency.disabled = is_linked or series.values.exists()
            if frequency.disabled and series.frequency in BY_DAY and not is_linked:
                assert isinstance(frequency, forms.ChoiceField)
                frequency.disabled = frequency.required = False
                frequency.choices = [(word, FREQUENCIES[word]) for word in BY_DAY]

    def clean_frequency(self) -> str:
        return str(self.cleaned_data["frequency"] or self.instance.frequency)


class ValueForm(Form):
    period = forms.CharField(label="Zeitraum", max_length=40)
    value = exact_number(
        "Wert", required=False, help_text="Leer: den bisherigen Wert zurückziehen."
    )
    base_year = _base_year("Basisjahr (= 100)", "Nur bei einem Index.")
    source = forms.CharField(label="Quelle", max_length=200, required=False)

    def __init__(self, series: Series, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._frequency = series.frequency
        self.fields["period"].help_text = f"Etwa {_EXAMPLES[series.frequency]}."
        self.fields["base_year"].initial = series.base_year

    def clean_period(self) -> date:
        frequency, start = _period(self.cleaned_data["period"])
        if not fits(self._frequency, (frequency, start)):
            raise forms.ValidationError(
                f"Die Reihe ist {FREQUENCIES[self._frequency]} geführt. "
                f"Beispiel: {_EXAMPLES[self._frequency]}"
            )
        return start


class LinkForm(Form):
    base_year = forms.TypedChoiceField(label="Altes Basisjahr", coerce=int)
    successor = forms.ModelChoiceField(
        Series.objects.all(),
        label="Fortführen mit",
        help_text="Dieselbe Reihe bei einem neuen Basisjahr, sonst ihre Nachfolgerin.",
    )
    successor_base_year = _base_year("Neues Basisjahr (= 100)", "Leer, wenn sie kein Index ist.")
    since = forms.DateField(
        label="Für Zeiträume ab",
        help_text="Davor gelten die alten Werte, soweit es sie gibt.",
    )
    overlap = forms.CharField(
        label="Aus einem gemeinsamen Zeitraum bilden",
        required=False,
        max_length=40,
        help_text="Ein Jahr, Quartal oder Monat, für den beide Werte vorliegen, etwa 2023. "
        "Für ihn ändert der Wechsel keinen Preis.",
    )
    factor = exact_number(
        "Oder eintragen", required=False, help_text="Alter Wert = neuer Wert × Faktor."
    )
    note = forms.CharField(
        label="Herkunft des eingetragenen Faktors", required=False, max_length=300
    )
    sections = [("Verkettungsfaktor", ["overlap", "factor", "note"])]

    def __init__(self, series: Series, base_years: list[int], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field = self.fields["base_year"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(year, base_name(year)) for year in base_years]
        self.fields["successor"].initial = series
        self.fields["successor_base_year"].initial = max(base_years) or None

    def clean_overlap(self) -> tuple[date, date] | None:
        if not self.cleaned_data["overlap"]:
            return None
        frequency, first = _period(self.cleaned_data["overlap"])
        later = {"annual": 11, "quarterly": 2}.get(frequency, 0)
        return first, month_end(first.replace(month=first.month + later))

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors:
            return
        if (data["overlap"] is None) == (data["factor"] is None):
            self.add_error("factor", "Nennen Sie entweder einen Zeitraum oder den Faktor.")
        elif data["factor"] is not None and not data["note"]:
            self.add_error("note", "Bitte halten Sie fest, woher der Faktor stammt.")
