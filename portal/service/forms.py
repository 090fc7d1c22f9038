from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from core.form_fields import PICTURES
from core.forms import EuroField, Form, IdentifierField, ModelForm, NumberField, UploadField
from customers.models import Customer
from meters.models import Installation
from meters.pages import expect_readings_of, register_field
from portal.service.contact import CHANGEABLE, CONTACT, INVOICE_ADDRESS


def _text(label: str, *, required: bool = True, help_text: str = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        required=required,
        help_text=help_text,
        max_length=5000,
        widget=forms.Textarea({"rows": 5 if required else 3}),
    )


def _line(label: str, length: int) -> forms.CharField:
    return forms.CharField(label=label, max_length=length, required=False)


def _attachment(label: str = "Foto oder Dokument") -> UploadField:
    return UploadField(label=label, required=False, megabytes=10)


def _whole_euros(label: str) -> EuroField:
    return EuroField(
        label=label,
        min_value=Decimal(0),
        max_digits=10,
        step_size=1,
        error_messages={"step_size": "Der Abschlag lautet auf volle Euro."},
    )


class ReadingForm(Form):
    installation = forms.TypedChoiceField(label="Zähler", widget=forms.RadioSelect)
    value = register_field("Zählerstand", help_text="Wie auf der Anzeige, mit Nachkommastellen.")
    day = forms.DateField(label="Abgelesen am")
    photo = UploadField(label="Foto der Anzeige", types=PICTURES, required=False)

    def __init__(self, *args: Any, installations: Sequence[Installation], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["installation"]
        assert isinstance(field, forms.TypedChoiceField)
        field.coerce = {str(one.pk): one for one in installations}.__getitem__
        field.choices = [
            (one.pk, f"Nr. {one.meter.number}, zählt in {one.meter.unit}") for one in installations
        ]
        if len(installations) == 1:
            field.initial = installations[0].pk
        for installation in installations:
            if str(installation.pk) == str(self.data.get("installation")):
                expect_readings_of(installation, self)


class InstalmentForm(Form):
    amount = _whole_euros("Neuer Abschlag in €")


class OtherInstalmentForm(Form):
    amount = _whole_euros("Gewünschter Abschlag in €")
    text = _text("Begründung", help_text="Etwa eine Dämmung, ein Leerstand oder mehr Bewohner.")
    file = _attachment("Nachweis")


class MandateForm(Form):
    holder = forms.CharField(label="Kontoinhaber", max_length=200)
    iban = IdentifierField(label="IBAN", max_length=50)
    bic = IdentifierField(
        label="BIC", max_length=20, required=False, help_text="Nur außerhalb des EWR nötig."
    )
    for_all = forms.BooleanField(
        label="Für alle Verträge dieser Kundennummer, auch künftige", required=False
    )
    agreed = forms.BooleanField(
        label="Ich darf über dieses Konto verfügen und erteile das Mandat mit dem Wortlaut oben",
        error_messages={"required": "Ohne Ihre Zustimmung dürfen wir nichts abbuchen."},
    )


class ContactForm(ModelForm):
    sections = [
        ("Anschrift und Kontakt", CONTACT),
        ("Zustellung", ["delivery"]),
        ("Abweichende Rechnungsanschrift", INVOICE_ADDRESS),
    ]

    delivery = forms.ChoiceField(
        label="Rechnungen und Schreiben",
        widget=forms.RadioSelect,
        choices=[
            (Customer.Delivery.POST.value, "Per Post"),
            (
                Customer.Delivery.EMAIL.value,
                "Per E-Mail; ich willige in elektronische Rechnungen ein",
            ),
        ],
        help_text="Sie können das jederzeit ändern. Im Postfach des Portals liegt beides ohnehin.",
    )

    class Meta:
        model = Customer
        fields = CHANGEABLE


class MessageForm(Form):
    text = _text("Ihre Nachricht")
    file = _attachment()


class FaultForm(Form):
    text = _text("Was ist gestört, und seit wann?")
    phone = forms.CharField(
        label="Telefon für Rückfragen",
        max_length=40,
        widget=forms.TextInput({"type": "tel", "autocomplete": "tel"}),
    )
    file = _attachment()


class CapacityForm(Form):
    capacity_kw = NumberField(
        label="Gewünschte Leistung in kW", min_value=Decimal(0), max_digits=9, decimal_places=2
    )
    wanted_start = forms.DateField(
        label="Gewünscht ab", required=False, help_text="Leer: zum nächstmöglichen Termin."
    )
    note = _text(
        "Begründung",
        required=False,
        help_text="Nötig für eine Senkung um mehr als die Hälfte: Welche erneuerbare Energie "
        "nutzen Sie künftig?",
    )
    file = _attachment("Nachweis")


def forwarding_field() -> forms.CharField:
    return forms.CharField(
        label="Ihre neue Anschrift",
        max_length=300,
        required=False,
        help_text="Falls Sie umziehen: Straße und Hausnummer, PLZ und Ort.",
    )


class MoveForm(Form):
    sections = [
        (
            "Käufer oder neuer Mieter",
            [f"successor_{name}" for name in ("name", "street", "postcode", "city", "email")],
        ),
        ("Weiteres", ["text", "file"]),
    ]

    last_day = forms.DateField(label="Tag der Übergabe", help_text="Ihr letzter Tag als Kunde.")
    forwarding_address = forwarding_field()
    successor_name = _line("Name", 200)
    successor_street = _line("Straße und Hausnummer", 140)
    successor_postcode = _line("PLZ", 10)
    successor_city = _line("Ort", 100)
    successor_email = forms.EmailField(label="E-Mail", max_length=254, required=False)
    text = _text("Mitteilung", required=False)
    file = _attachment("Übergabeprotokoll")


class NoticeForm(Form):
    ground = forms.ChoiceField(label="Art der Kündigung", widget=forms.RadioSelect)
    wanted_end = forms.DateField(
        label="Gewünschtes Ende", required=False, help_text="Leer: zum nächstmöglichen Termin."
    )
    note = _text(
        "Grund oder Nachweis",
        required=False,
        help_text="Nötig bei einem wichtigen Grund und bei erneuerbaren Energien.",
    )
    forwarding_address = forwarding_field()
