"""Making and correcting a contract."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.db.models import Q

from contracts.forms.fields import CustomerChoiceForm, field_of, keep_only
from contracts.models import AgreedPrice, Conditions, Contract, Easement, Key, Takeover, Template
from core.forms import Form, ModelForm, NumberField, NumberLookupField, UploadField
from core.validators import validate_postcode
from customers.models import Customer
from networks.models import Network, SupplyPoint
from tariffs.engine.terms import UNITS, Component
from tariffs.models import Tariff, TariffVersion

_MOST_KWH = 2_000_000_000


class PartiesForm(CustomerChoiceForm):
    sections = [
        ("Kunde", ["customer"]),
        ("… oder ein neuer Kunde", CustomerChoiceForm.NEW_CUSTOMER),
        ("Abnahmestelle", ["supply_point"]),
        (
            "… oder eine neue Abnahmestelle",
            ["network", "building_type", "site", "site_postcode", "site_city"],
        ),
    ]

    supply_point = NumberLookupField(
        SupplyPoint.objects.all(), label="Vorhandene Abnahmestelle", required=False
    )
    network = forms.ModelChoiceField(
        Network.objects.all(), label="Netz", required=False, empty_label="Bitte wählen"
    )
    building_type = field_of(SupplyPoint, "building_type")
    site = field_of(
        SupplyPoint,
        "street",
        required=False,
        label="Straße der Abnahmestelle",
        help_text="Leer: die Anschrift des Kunden.",
    )
    site_postcode = field_of(
        SupplyPoint,
        "postcode",
        required=False,
        label="PLZ der Abnahmestelle",
        validators=[validate_postcode],
    )
    site_city = field_of(SupplyPoint, "city", required=False, label="Ort der Abnahmestelle")

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "supply_point" not in self.errors and bool(data.get("supply_point")) == bool(
            data.get("network")
        ):
            self.add_error(
                "supply_point",
                "Bitte entweder eine Abnahmestelle wählen oder das Netz einer neuen.",
            )
        address = ("site", "site_postcode", "site_city")
        abroad = data.get("customer") and data["customer"].country != "DE"
        if data.get("network") and (abroad or any(data.get(name) for name in address)):
            for name in address:
                if not data.get(name) and name not in self.errors:
                    self.add_error(name, "Zur Anschrift gehören Straße, PLZ und Ort.")
        return data

    def new_supply_point(self, customer: Customer) -> SupplyPoint:
        data = self.cleaned_data
        return SupplyPoint(
            network=data["network"],
            building_type=data["building_type"],
            street=data["site"] or customer.street,
            postcode=data["site_postcode"] or customer.postcode,
            city=data["site_city"] or customer.city,
        )


_QUANTITIES = ("heated_area", "dwellings", "flow")


class ConditionsForm(Form):
    tariff_version = forms.ModelChoiceField(
        TariffVersion.objects.select_related("tariff").order_by("tariff__name", "valid_from"),
        label="Tarif und vereinbarte Preisklausel",
        empty_label=None,
    )
    capacity_kw = field_of(Conditions, "capacity_kw")
    hot_water_kw = field_of(Conditions, "hot_water_kw")
    return_temperature = field_of(Conditions, "return_temperature")
    heated_area = field_of(Conditions, "heated_area")
    dwellings = field_of(Conditions, "dwellings")
    flow = field_of(Conditions, "flow")
    building_type = field_of(Conditions, "building_type")
    billing_months = field_of(Conditions, "billing_months")
    billing_start_month = field_of(Conditions, "billing_start_month")

    def __init__(self, *args: Any, network: Network, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["tariff_version"]
        field.queryset = field.queryset.filter(tariff__network=network)

    @classmethod
    def initial_from(cls, row: Conditions) -> dict[str, Any]:
        return {name: getattr(row, name) for name in ConditionsForm.base_fields}

    def conditions(self) -> dict[str, Any]:
        """A quantity that was not sent at all stays as it is."""
        names = (n for n in ConditionsForm.base_fields if n in self.data or n not in _QUANTITIES)
        values = {name: self.cleaned_data[name] for name in names}
        version = values.pop("tariff_version")
        return {**values, "tariff_id": version.tariff_id, "tariff_version_id": version.pk}


class OfferForm(Form):
    sections = [
        ("Kunde", ["customer", "role", "owner_consent_on"]),
        (
            "Tarif und Leistung",
            ["tariff", "capacity_kw", "hot_water_kw", "return_temperature", "expected_kwh"],
        ),
        ("Falls der Tarif danach berechnet", list(_QUANTITIES)),
        (
            "Vertrag",
            [
                "template",
                "number",
                "agreed_start",
                "first_term_end",
                "billing_months",
                "billing_start_month",
            ],
        ),
    ]

    customer = NumberLookupField(Customer.objects.all(), label="Kundennummer")
    role = field_of(Contract, "role")
    owner_consent_on = field_of(Contract, "owner_consent_on")
    tariff = forms.ModelChoiceField(Tariff.objects.all(), label="Tarif", empty_label=None)
    capacity_kw = field_of(Conditions, "capacity_kw", required=True)
    hot_water_kw = field_of(Conditions, "hot_water_kw")
    return_temperature = field_of(Conditions, "return_temperature")
    heated_area = field_of(Conditions, "heated_area")
    dwellings = field_of(Conditions, "dwellings")
    flow = field_of(Conditions, "flow")
    expected_kwh = NumberField(
        label="Erwarteter Jahresverbrauch in kWh",
        required=False,
        min_value=0,
        max_value=_MOST_KWH,
        decimal_places=0,
    )
    template = forms.ModelChoiceField(
        Template.objects.filter(Q(versions__published_on__isnull=False)).distinct(),
        label="Vertragsvorlage",
        required=False,
        empty_label="Standardvorlage des Tarifs",
    )
    number = field_of(
        Contract, "number", required=False, help_text="Leer: die nächste freie Nummer."
    )
    agreed_start = field_of(Contract, "agreed_start", required=True)
    first_term_end = field_of(Contract, "first_term_end")
    billing_months = field_of(Conditions, "billing_months")
    billing_start_month = field_of(Conditions, "billing_start_month")

    def __init__(self, *args: Any, network: Network, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["tariff"].queryset = Tariff.objects.filter(network=network)
        fields["template"].queryset = fields["template"].queryset.filter(supplier=network.supplier)

    def clean_expected_kwh(self) -> int | None:
        kwh = self.cleaned_data["expected_kwh"]
        return None if kwh is None else int(kwh)


class ContractForm(Form):
    sections = [
        (
            "Lieferung",
            [
                "agreed_start",
                "supply_start",
                "supply_end",
                "fixed_prices_from",
                "seasonal_profile",
                "expected_kwh",
                "order_number",
            ],
        ),
        (
            "Vertragsschluss",
            [
                "role",
                "owner_consent_on",
                "signed_on",
                "first_term_end",
                "ordinance_as_of",
                "instructed_on",
                "early_start_requested",
                "individual_agreement",
            ],
        ),
    ]

    agreed_start = field_of(Contract, "agreed_start", required=True)
    supply_start = field_of(Contract, "supply_start", required=True)
    supply_end = field_of(
        Contract,
        "supply_end",
        help_text="Nur zum Berichtigen. Eine Kündigung erfassen Sie als Ereignis.",
    )
    fixed_prices_from = field_of(Contract, "fixed_prices_from")
    seasonal_profile = field_of(Contract, "seasonal_profile")
    expected_kwh = field_of(Contract, "expected_kwh", max_value=_MOST_KWH)
    order_number = field_of(Contract, "order_number")
    role = field_of(Contract, "role")
    owner_consent_on = field_of(Contract, "owner_consent_on")
    signed_on = field_of(Contract, "signed_on")
    first_term_end = field_of(Contract, "first_term_end")
    ordinance_as_of = field_of(Contract, "ordinance_as_of")
    instructed_on = field_of(Contract, "instructed_on")
    early_start_requested = field_of(Contract, "early_start_requested")
    individual_agreement = field_of(Contract, "individual_agreement", max_length=5000)


class SignForm(Form):
    signed_on = forms.DateField(
        label="Unterschrieben am", help_text="Der Tag der letzten Unterschrift."
    )
    instructed_on = field_of(
        Contract,
        "instructed_on",
        help_text="Leer: mit dem Vertrag, falls er die Belehrung enthält.",
    )
    early_start_requested = field_of(Contract, "early_start_requested")
    individual_agreement = field_of(Contract, "individual_agreement", max_length=5000)
    scan = UploadField(label="Unterschriebenes Exemplar", required=False)

    def __init__(self, *args: Any, consumer: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not consumer:
            keep_only(self, ["signed_on", "individual_agreement", "scan"])


class ScanForm(Form):
    scan = UploadField(label="Unterschriebenes Exemplar")


BASE = "=basis"
"""Follows a component's code where the contract's own base price is meant."""


class AgreedPriceForm(Form):
    row = forms.ChoiceField(label="Anstelle von")
    price = field_of(
        AgreedPrice,
        "price",
        help_text="In der Einheit des gewählten Preises; netto, außer der Tarif hat Bruttopreise.",
    )
    valid_from = field_of(AgreedPrice, "valid_from")
    valid_until = field_of(AgreedPrice, "valid_until")
    reason = field_of(AgreedPrice, "reason", help_text="")

    def __init__(self, *args: Any, components: Mapping[str, Component], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = []
        for code, component in components.items():
            if component.has_own_base:
                unit = UNITS[component.unit].printed
                choices.append((f"{code}{BASE}", f"{component.label}, Basispreis in {unit}"))
            whole = ", alle Stufen" if component.rows else ""
            choices.append(
                (f"{code}:", f"{component.label}{whole} in {UNITS[component.unit].printed}")
            )
            choices += [
                (
                    f"{code}:{row.label}",
                    f"{component.label}, {row.label} in {UNITS[row.unit].printed}",
                )
                for row in component.price_rows
                if row.label
            ]
        fields: Any = self.fields
        fields["row"].choices = choices
        fields["price"].unit = dict(choices).get(self.data.get("row", ""), "")


class TakeoverForm(Form):
    billed_until = field_of(
        Takeover, "billed_until", help_text="Leer: heatcrm rechnet ab dem Lieferbeginn ab."
    )
    last_year_kwh = field_of(Takeover, "last_year_kwh", max_value=_MOST_KWH)
    instalments_paid = field_of(
        Takeover,
        "instalments_paid",
        help_text="Die Summe, die in heatcrm nicht gebucht ist. 0, wenn nichts gezahlt wurde.",
    )
    instalments_vat_rate = field_of(
        Takeover, "instalments_vat_rate", help_text="Leer: der gesetzliche Satz jener Zeit."
    )
    compare_gross = field_of(
        Takeover, "compare_gross", help_text="Der Rechnungsbetrag vor Abzug der Abschläge."
    )
    compare_kwh = field_of(Takeover, "compare_kwh", max_value=_MOST_KWH)
    compare_until = field_of(
        Takeover, "compare_until", help_text="Leer: Der Betrag gilt für die erste Rechnung."
    )

    sections = [("Zum Vergleich, falls bekannt", ["compare_gross", "compare_kwh", "compare_until"])]


class KeyForm(ModelForm):
    class Meta:
        model = Key
        fields = ["label", "count", "kept_at", "received_on", "returned_on"]


class EasementForm(ModelForm):
    class Meta:
        model = Easement
        fields = ["requested_on", "applied_on", "registered_on", "reference", "cancelled_on"]
