from itertools import chain, count
from typing import Any

from django import forms
from django.utils.text import slugify

from core.forms import Form, ModelForm, UploadField
from networks.models import Network
from tariffs.engine.terms import DAY_COUNTS
from tariffs.models import Rate, Tariff

_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})


def _day_count() -> forms.ChoiceField:
    return forms.ChoiceField(
        label="Tageszählung",
        choices=DAY_COUNTS,
        help_text="Wie Jahrespreise auf Teile eines Jahres verteilt werden.",
    )


def _is_gross() -> forms.BooleanField:
    return forms.BooleanField(
        label="Preise enthalten die Umsatzsteuer",
        required=False,
        help_text="Sie geben dann Bruttopreise ein. Sie bleiben gleich, wenn sich der Satz ändert.",
    )


class TariffForm(ModelForm):
    class Meta:
        model = Tariff
        fields = ["name", "code", "note"]


class NewTariffForm(ModelForm):
    valid_from = forms.DateField(label="Gültig ab")
    day_count = _day_count()
    is_gross = _is_gross()
    start = forms.ChoiceField(
        label="Was steht im Preisblatt?",
        choices={
            "fixed": "Nur feste Preise, etwa 12 ct/kWh und 30 € im Monat",
            "shapes": "Auch Formeln, Zonen, Stufen oder Wasserpreise",
        },
        initial="fixed",
        required=False,
        widget=forms.RadioSelect,
    )
    field_order = ["name", "network", "valid_from", "start", "is_gross"]
    sections = [("Nur bei Bedarf", ["code", "day_count", "note"])]

    class Meta:
        model = Tariff
        fields = ["name", "code", "network", "note"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        code = self.fields["code"]
        code.required, code.help_text = False, f"{code.help_text} Leer: nach dem Namen."

    def clean_code(self) -> str:
        if typed := self.cleaned_data["code"]:
            return str(typed)
        name = self.cleaned_data.get("name", "").lower().translate(_SPELT_OUT)
        stem = slugify(name)[:44] or "tarif"
        taken = set(Tariff.objects.filter(code__startswith=stem).values_list("code", flat=True))
        return next(
            code for code in chain([stem], (f"{stem}-{n}" for n in count(2))) if code not in taken
        )


class NewVersionForm(Form):
    valid_from = forms.DateField(label="Gültig ab")
    note = forms.CharField(label="Anmerkung", max_length=200, required=False)
    needs_consent = forms.BooleanField(
        label="Bindet nur Verträge, die zugestimmt haben",
        required=False,
        initial=True,
        help_text="Nötig, sobald sich eine Preisänderungsklausel ändert (§ 24 Abs. 4 "
        "AVBFernwärmeV). Ohne Haken gilt die Version für alle Verträge der vorigen.",
    )


class VersionForm(NewVersionForm):
    day_count = _day_count()
    is_gross = _is_gross()
    field_order = ["valid_from", "day_count", "is_gross"]


class TariffFileForm(Form):
    file: Any = UploadField(label="Tarifdatei", types=("yaml", "yml", "txt"), megabytes=1)
    network = forms.ModelChoiceField(
        Network.objects.all(), label="Netz", required=False, empty_label="wie in der Datei"
    )


class RateForm(ModelForm):
    class Meta:
        model = Rate
        fields = ["kind", "valid_from", "value", "note"]
