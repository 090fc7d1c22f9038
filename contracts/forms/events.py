"""What a clerk records during a contract's life."""

from collections.abc import Sequence
from typing import Any

from django import forms

from contracts.forms.contracts import ConditionsForm
from contracts.forms.fields import field_of, note_field, parameter_field, reading_fields
from contracts.models import Conditions, Contract, Deadline
from contracts.operations import Changes, Ground, Notice, Party
from contracts.operations.amendments import SETTLED_AT_THE_START
from contracts.providers import Consequences
from contracts.terms import Terms
from contracts.wording.parameters import PARAMETERS
from core import german
from core.forms import EuroField, Form
from customers.forms import ForwardingForm
from meters.models import Installation

_AMENDABLE = [name for name in PARAMETERS if name not in SETTLED_AT_THE_START]


class DayForm(Form):
    day = forms.DateField(label="Tag")


class OccurrenceForm(DayForm):
    note = note_field()
    whole_network = forms.BooleanField(
        label="Für alle laufenden Verträge dieses Netzes erfassen", required=False
    )


class NoticeForm(ForwardingForm):
    sections = [("Neue Anschrift, falls der Kunde umzieht", ForwardingForm.FORWARDING_FIELDS)]

    by = forms.ChoiceField(label="Gekündigt hat", choices=Party.choices)
    ground = forms.ChoiceField(label="Art der Kündigung", choices=Ground.choices)
    received_on = forms.DateField(label="Zugegangen am")
    wanted_end = forms.DateField(
        label="Gewünschtes Ende", required=False, help_text="Leer: zum nächstmöglichen Termin."
    )
    in_writing = forms.BooleanField(
        label="Die Kündigung liegt schriftlich mit Unterschrift vor", required=False
    )
    note = note_field("Grund, Nachweis oder Vermerk")

    def notice(self) -> Notice:
        return Notice(**self.cleaned_data)


class WithdrawalForm(Form):
    sent_on = forms.DateField(label="Abgesandt am", help_text="Für die Frist zählt die Absendung.")
    received_on = forms.DateField(label="Zugegangen am")
    work_value = EuroField(
        label="Wertersatz für ausgeführte Arbeiten in €, brutto",
        required=False,
        min_value=0,
        help_text="Nur wenn der Kunde den Beginn der Arbeiten vor Ablauf der Frist ausdrücklich "
        "verlangt hat und über die Folgen belehrt war (§ 357a Abs. 2 BGB). Er wird anstelle der "
        "bisherigen Einzelrechnungen berechnet.",
    )

    def __init__(
        self, *args: Any, installations: Sequence[Installation] = (), **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        readings = reading_fields(installations)
        self.fields.update(readings)
        title = "Zählerstand am Ende des Zugangstags, für die sofortige Schlussrechnung"
        self.sections = [(title, list(readings))]  # type: ignore[misc]


class CapacityForm(Form):
    capacity_kw = field_of(Conditions, "capacity_kw", required=True, label="Neue Leistung in kW")
    hot_water_kw = field_of(
        Conditions,
        "hot_water_kw",
        label="Warmwasser künftig in kW",
        help_text="Leer: wie bisher. Für die Hälfte zählen beide Leistungen zusammen.",
    )
    received_on = forms.DateField(label="Verlangen zugegangen am")
    wanted_start = forms.DateField(
        label="Gewünscht ab", required=False, help_text="Leer: zum nächstmöglichen Termin."
    )
    note = note_field(
        "Nachweis oder Vermerk",
        "Eine Senkung um mehr als die Hälfte braucht den Nachweis erneuerbarer Energien.",
    )


class ReturnTemperatureForm(Form):
    return_temperature = field_of(
        Conditions,
        "return_temperature",
        required=True,
        label="Gemessener Höchstwert in °C",
        help_text="",
    )
    first_day = forms.DateField(label="Gilt ab")
    note = note_field("Messung")


class BillingPeriodForm(Form):
    months = field_of(Conditions, "billing_months")
    start_month = field_of(Conditions, "billing_start_month")
    wanted_start = forms.DateField(
        label="Gilt ab", required=False, help_text="Ein Monatserster. Leer: so früh wie möglich."
    )


class AmendmentForm(ConditionsForm):
    """It shows what applies now; whatever the clerk changes becomes the amendment."""

    sections = [
        ("Tarif und Leistung", list(ConditionsForm.base_fields)),
        ("Weitere Vereinbarungen", ["term_end", "text", "individual_agreement"]),
        ("Fristen und Regeln", _AMENDABLE),
    ]

    valid_from = forms.DateField(label="Der Nachtrag gilt ab")
    term_end = forms.DateField(
        label="Neues Ende der Laufzeit", required=False, help_text="Leer: Es bleibt, wie es ist."
    )
    text = note_field("Text", "Steht so im Nachtrag. Zahlen, die hier stehen, steuern nichts.")
    individual_agreement = field_of(Contract, "individual_agreement", max_length=5000)

    def __init__(self, *args: Any, terms: Terms, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.terms = terms
        self.fields.update({name: parameter_field(PARAMETERS[name], terms) for name in _AMENDABLE})

    def changes(self) -> Changes:
        data = self.cleaned_data
        changed = {name for name in ConditionsForm.base_fields if data[name] != self.initial[name]}
        if "tariff_version" in changed:
            changed |= {"tariff_id", "tariff_version_id"}
        return Changes(
            valid_from=data["valid_from"],
            conditions={name: v for name, v in self.conditions().items() if name in changed},
            values={
                name: data[name]
                for name in _AMENDABLE
                if data[name] is not None and data[name] != getattr(self.terms, name)
            },
            term_end=data["term_end"],
            text=data["text"],
            individual_agreement=data["individual_agreement"],
        )


class ReasonForm(Form):
    reason = forms.CharField(label="Grund", max_length=200)


class TakeBackForm(ReasonForm):
    def __init__(self, *args: Any, consequences: Consequences, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if consequences.invoices:
            self.fields["cancel_invoices"] = forms.BooleanField(
                label=f"{german.listed(consequences.invoices)} stornieren",
                initial=True,
                error_messages={
                    "required": "Das ist schon abgerechnet und geht nur mit dem Storno."
                },
            )
        if consequences.readings:
            self.fields["keep_readings"] = forms.BooleanField(
                label="Der Stand wurde an diesem Zähler wirklich abgelesen und bleibt",
                help_text=german.listed(consequences.readings),
                required=False,
            )


class DigestForm(Form):
    digest = forms.BooleanField(label="Anstehende Fristen jeden Morgen per E-Mail", required=False)


class LeadTimesForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for kind in Deadline.Kind:
            self.fields[kind.value] = forms.IntegerField(
                label=kind.label, min_value=0, max_value=365
            )
