from typing import Any

from django import forms

from core.forms import Form, ModelForm, UploadField
from networks.models import Network
from tariffs.engine.terms import DAY_COUNTS
from tariffs.models import Rate, Tariff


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
    field_order = ["name", "code", "network", "valid_from", "day_count", "is_gross"]

    class Meta:
        model = Tariff
        fields = ["name", "code", "network", "note"]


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
