from typing import Any

from django import forms
from django.db.models import QuerySet

from core.errors import Refused
from core.forms import Form, ModelForm, NumberLookupField, UploadField
from customers.models import Customer
from networks.models import Network, Supplier
from tariffs.models import Tariff
from workflows.letters import placeholders
from workflows.letters.models import MOST_CHARACTERS, LetterTemplate
from workflows.letters.operations import Text

_TEXT_HELP = "Anrede und Gruß kommen von selbst dazu, wenn der Text keine eigenen hat."
_CHOICES = ("customer", "network", "tariff")


def _checked(text: str) -> str:
    try:
        placeholders.check(text)
    except Refused as refusal:
        raise forms.ValidationError(refusal.message) from refusal
    return text


class _KnownPlaceholders(forms.BaseForm):
    def clean_subject(self) -> str:
        return _checked(self.cleaned_data["subject"])

    def clean_text(self) -> str:
        return _checked(self.cleaned_data["text"].replace("\r\n", "\n"))


class TextForm(_KnownPlaceholders, Form):
    subject = forms.CharField(label="Betreff", max_length=150)
    text = forms.CharField(
        label="Text",
        max_length=MOST_CHARACTERS,
        widget=forms.Textarea({"rows": 8}),
        help_text=_TEXT_HELP,
    )
    attachment = UploadField(label="Anlage", types=["pdf"], megabytes=5, required=False)
    detach = forms.BooleanField(label="Bisherige Anlage entfernen", required=False)
    save_as = forms.CharField(label="Als Vorlage speichern unter", max_length=80, required=False)
    by_post = forms.BooleanField(
        label="Per Post, auch an Kunden, die sonst E-Mails erhalten", required=False
    )

    def __init__(self, *, has_attachment: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not has_attachment:
            del self.fields["detach"]

    def wording(self) -> Text:
        data = self.cleaned_data
        return Text(data["subject"], data["text"], data["by_post"])


class NewLetterForm(TextForm):
    """Asks for the addressees only if the link has not named them, and so for the sender."""

    customer = NumberLookupField(Customer.objects.all(), label="An einen Kunden", required=False)
    network = forms.ModelChoiceField(Network.objects.all(), label="An alle im Netz", required=False)
    tariff = forms.ModelChoiceField(Tariff.objects.all(), label="An alle im Tarif", required=False)
    supplier = forms.ModelChoiceField(
        Supplier.objects.all(),
        label="Absender",
        required=False,
        help_text="Nötig, wenn die Empfänger zu mehreren Versorgern gehören. Nur seine Kunden "
        "erhalten den Brief.",
    )
    field_order = [*_CHOICES, "supplier"]

    def __init__(self, *, is_addressed: bool, senders: QuerySet[Supplier], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for name in _CHOICES if is_addressed else ():
            del self.fields[name]
        if len(senders) < 2:
            del self.fields["supplier"]
        else:
            self.fields["supplier"].queryset = senders  # type: ignore[attr-defined]

    def chosen(self) -> Customer | Network | Tariff:
        records = [record for name in _CHOICES if (record := self.cleaned_data[name])]
        if len(records) != 1:
            raise Refused("Bitte wählen Sie genau eines: einen Kunden, ein Netz oder einen Tarif.")
        only: Customer | Network | Tariff = records[0]
        return only


class SendForm(Form):
    leave_out = forms.BooleanField(
        label="Empfänger mit leerem Platzhalter auslassen", required=False
    )
    read = forms.CharField(required=False, widget=forms.HiddenInput)
    """A digest of the text that the preview showed."""

    def __init__(self, *, has_gaps: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not has_gaps:
            del self.fields["leave_out"]


class TemplateForm(_KnownPlaceholders, ModelForm):
    class Meta:
        model = LetterTemplate
        fields = ["supplier", "name", "subject", "text"]
        widgets = {"text": forms.Textarea({"rows": 12})}
        help_texts = {"text": _TEXT_HELP}
