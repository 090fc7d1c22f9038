from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms

from core import german
from core.forms import EuroField, Form, IdentifierField, ModelForm, NumberField, NumberLookupField
from core.money import trimmed
from core.posts.doubts import Doubt
from core.validators import validate_postcode
from customers.models import Customer
from meters.installations.operations import NewMeter
from meters.pages import register_field
from networks.models import Network, Supplier, SupplyPoint
from tariffs.engine.terms import UNITS, Component
from tariffs.models import Tariff
from workflows.quick_start.operations import House, PriceList

_LIKELY_EUROS_PER_KWH = (Decimal("0.01"), Decimal("0.60"))
_PRICES = {
    "energy": ("AP", "Arbeitspreis"),
    "base": ("GP", "Grundpreis"),
    "meter": ("MP", "Messpreis"),
}
_PLANT = ("fuel", "second_fuel", "second_percent")
_SUPPLIER = ["name", "street", "postcode", "city", "federal_state", "tax_number", "vat_id", "iban"]


def _price_field(label: str, help_text: str = "") -> NumberField:
    return NumberField(
        label=label,
        required=False,
        min_value=Decimal(0),
        max_digits=12,
        decimal_places=4,
        help_text=help_text,
    )


def _unit_field(label: str, *units: str) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[(unit, UNITS[unit].printed) for unit in units])


class SupplyForm(ModelForm):
    """Asks for the supplier and the network only where there is none yet."""

    network_name = forms.CharField(
        label="Name des Netzes", max_length=120, required=False, help_text="Leer: nach dem Ort."
    )
    fuel = Network._meta.get_field("fuel").formfield(
        help_text="Daraus folgen Richtwerte für die Pflichtangaben auf der Rechnung."
    )
    second_fuel = Network._meta.get_field("second_fuel").formfield()
    second_percent = Network._meta.get_field("second_percent").formfield()
    energy_price = _price_field(
        "Arbeitspreis",
        "Für Staffeln oder eine Preisänderungsklausel lassen Sie die Preise leer und geben den "
        "Tarif danach ein.",
    )
    energy_unit = _unit_field("Einheit des Arbeitspreises", "ct/kWh", "EUR/MWh", "EUR/kWh")
    base_price = _price_field("Grundpreis")
    base_unit = _unit_field(
        "Einheit des Grundpreises", "EUR/kW/a", "EUR/kW/month", "EUR/a", "EUR/month"
    )
    meter_price = _price_field("Messpreis")
    meter_unit = _unit_field("Einheit des Messpreises", "EUR/a", "EUR/month")
    basis = forms.ChoiceField(
        label="Die Preise sind",
        choices=[("net", "netto, ohne Umsatzsteuer"), ("gross", "brutto, mit Umsatzsteuer")],
    )
    valid_from = forms.DateField(
        label="Die Preise gelten seit",
        help_text="Nennen Sie die Preise des ersten Jahres, das Sie mit heatcrm abrechnen. "
        "Spätere tragen Sie am Tarif nach.",
    )

    sections = [
        ("Ihr Versorger", _SUPPLIER),
        ("Ihr Netz", ["network_name", *_PLANT]),
        (
            "Ihre Preise",
            [
                *(f"{key}_{part}" for key in _PRICES for part in ("price", "unit")),
                "basis",
                "valid_from",
            ],
        ),
    ]

    class Meta:
        model = Supplier
        fields = _SUPPLIER
        field_classes = dict.fromkeys(["vat_id", "iban"], IdentifierField)
        help_texts = {
            "tax_number": "Sie oder die USt-IdNr. muss auf jeder Rechnung stehen.",
            "iban": "Hierhin überweisen Ihre Kunden.",
        }

    def __init__(self, *args: Any, network: Network, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.network = network
        self.initial.update({name: getattr(network, name) for name in _PLANT})
        for name in [
            *(_SUPPLIER if self.instance.pk else ()),
            *["network_name"] * bool(network.pk),
        ]:
            del self.fields[name]

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        price, unit = data.get("energy_price"), UNITS.get(data.get("energy_unit", ""))
        lowest, highest = _LIKELY_EUROS_PER_KWH
        if price is not None and unit and not lowest <= price * unit.euros <= highest:
            self.add_error(
                "energy_price",
                f"Das wären {german.number(trimmed(price * unit.euros * 100))} ct je kWh. "
                "Bitte prüfen Sie die Einheit.",
            )
        elif price is None and "energy_price" not in self.errors and self.price_list_parts():
            self.add_error("energy_price", "Zu den anderen Preisen fehlt der Arbeitspreis.")
        if not self.network.pk:
            self.network.name = data.get("network_name", "")
        if not set(_PLANT) & set(self.errors):
            for name in _PLANT:
                setattr(self.network, name, data[name])
            self.network.clean()
        return data

    def price_list_parts(self) -> list[Component]:
        data = self.cleaned_data
        return [
            Component(code, label, data[f"{key}_unit"], base=data[f"{key}_price"])
            for key, (code, label) in _PRICES.items()
            if data.get(f"{key}_price") and data.get(f"{key}_unit")
        ]

    def price_list(self) -> PriceList | None:
        data, parts = self.cleaned_data, self.price_list_parts()
        return PriceList(parts, data["valid_from"], data["basis"] == "gross") if parts else None


_LEAST_KWH, _MOST_KWH, _HOURS_A_YEAR = 500, 1_000_000, 8760
_OWN_ADDRESS = ("customer_street", "customer_postcode", "customer_city")


class HouseForm(Form):
    name = forms.CharField(label="Name des Kunden", max_length=200)
    kind = forms.ChoiceField(label="Kundenart", choices=Customer.Kind.choices)
    customer = NumberLookupField(
        Customer.objects.all(),
        label="Oder ein vorhandener Kunde",
        required=False,
        help_text="Wenn ihm schon ein anderes Haus gehört.",
    )
    street = forms.CharField(label="Straße und Hausnummer", max_length=140)
    postcode = forms.CharField(label="PLZ", max_length=5, validators=[validate_postcode])
    city = forms.CharField(label="Ort", max_length=100)
    customer_street = forms.CharField(label="Straße des Kunden", max_length=140, required=False)
    customer_postcode = forms.CharField(label="PLZ des Kunden", max_length=10, required=False)
    customer_city = forms.CharField(label="Wohnort des Kunden", max_length=100, required=False)

    tariff = forms.ModelChoiceField(Tariff.objects.select_related("network"), label="Tarif")
    capacity_kw = NumberField(
        label="Leistung in kW", required=False, min_value=Decimal(0), max_digits=9, decimal_places=3
    )
    supply_start = forms.DateField(label="Beliefert seit")
    number = forms.CharField(
        label="Vertragsnummer", max_length=40, required=False, help_text="Leer: die nächste freie."
    )

    meter_number = forms.CharField(label="Zählernummer", max_length=40)
    unit = forms.ChoiceField(label="Der Zähler zählt in", choices=[("kWh", "kWh"), ("MWh", "MWh")])
    billed_until = forms.DateField(
        label="Abgerechnet bis",
        required=False,
        help_text="Der letzte Tag Ihrer letzten Rechnung. Leer, wenn es noch keine gab.",
    )
    opening_value = register_field(
        "Anfangsstand", help_text="An diesem Tag, oder zu Beginn der Lieferung, wenn er später lag."
    )
    year_end = forms.DateField(label="Das Abrechnungsjahr endet am")
    closing_value = register_field(
        "Endstand", required=False, help_text="Leer, wenn er noch nicht abgelesen ist."
    )

    instalments_paid = EuroField(
        label="Gezahlte Abschläge in €",
        min_value=Decimal(0),
        help_text="Die Summe für dieses Abrechnungsjahr. 0, wenn nichts gezahlt wurde.",
    )
    instalment = EuroField(
        label="Monatlicher Abschlag in €",
        required=False,
        min_value=Decimal(0),
        help_text="heatcrm führt ihn ab der nächsten Fälligkeit fort.",
    )
    instalments_vat_rate = NumberField(
        label="Umsatzsteuersatz der Abschläge in %",
        required=False,
        max_digits=4,
        decimal_places=2,
        help_text="Nur nötig, wenn er sich in diesem Jahr geändert hat.",
    )
    compare_gross = EuroField(
        label="Ihr eigenes Ergebnis in €",
        required=False,
        help_text="Zum Vergleich, falls Sie es schon haben: brutto, vor Abzug der Abschläge.",
    )

    sections = [
        ("Kunde und Haus", ["name", "kind", "customer", "street", "postcode", "city"]),
        ("Nur wenn der Kunde woanders wohnt", _OWN_ADDRESS),
        ("Vertrag", ["tariff", "capacity_kw", "supply_start", "number"]),
        (
            "Zähler",
            ["meter_number", "unit", "billed_until", "opening_value", "year_end", "closing_value"],
        ),
        ("Abschläge", ["instalments_paid", "instalment", "instalments_vat_rate", "compare_gross"]),
    ]

    def __init__(self, *args: Any, has_customers: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if has_customers:
            self.fields["name"].required = False
        else:
            del self.fields["customer"]
        for name in ("opening_value", "closing_value"):
            register: Any = self.fields[name]
            register.unit = "MWh" if self.data.get("unit") == "MWh" else "kWh"

    def doubts(self) -> Iterator[Doubt]:
        """Slips that no earlier bill would show: the wrong unit, and one instalment for all."""
        data = self.cleaned_data
        if data["closing_value"] is not None and data["closing_value"] > data["opening_value"]:
            used = data["closing_value"] - data["opening_value"]
            kwh = used * 1000 if data["unit"] == "MWh" else used
            most = data["capacity_kw"] * _HOURS_A_YEAR if data["capacity_kw"] else _MOST_KWH
            if not _LEAST_KWH <= kwh <= most:
                yield Doubt("closing_value", f"Das ergibt {german.number(kwh, 0)} kWh Verbrauch.")
        if data["instalment"] and data["instalments_paid"] == data["instalment"]:
            yield Doubt("instalments_paid", "Das ist nur ein Abschlag, nicht die Summe des Jahres.")

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        is_readable = not {"name", "customer"} & set(self.errors)
        if is_readable and bool(data["name"]) == bool(data.get("customer")):
            self.add_error("name", "Bitte nennen Sie entweder einen Namen oder einen Kunden.")
        missing = [name for name in _OWN_ADDRESS if data.get(name) == ""]
        if 0 < len(missing) < len(_OWN_ADDRESS):
            self.add_error(missing[0], "Zur Anschrift gehören Straße, PLZ und Ort.")
        elif not missing and data.get("customer"):
            self.add_error(_OWN_ADDRESS[0], "Ein vorhandener Kunde behält seine Anschrift.")
        if (tariff := data.get("tariff")) and data.get("capacity_kw", 0) is None:
            components = (one for v in tariff.versions.all() for one in v.terms.components)
            if any(UNITS[one.unit].per == "kW" for one in components):
                self.add_error("capacity_kw", "Der Tarif berechnet einen Preis je kW.")
        return data

    def house(self) -> House:
        data = self.cleaned_data
        place = {name: data[name] for name in ("street", "postcode", "city")}
        home = {name: data[f"customer_{name}"] or value for name, value in place.items()}
        taken_as_typed = (
            "tariff", "supply_start", "opening_value", "year_end", "billed_until", "closing_value",
            "capacity_kw", "number", "instalment", "instalments_paid", "instalments_vat_rate",
            "compare_gross",
        )  # fmt: skip
        return House(
            customer=data.get("customer") or Customer(name=data["name"], kind=data["kind"], **home),
            supply_point=SupplyPoint(**place),
            meter=NewMeter(data["meter_number"], data["unit"]),
            **{name: data[name] for name in taken_as_typed},
        )
