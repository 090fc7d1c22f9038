import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from PIL import Image

from core import german
from core.form_fields import PICTURES
from core.forms import Form, IdentifierField, ModelForm, NumberField, UploadField
from networks.models import (
    BankAccount,
    Building,
    Network,
    NetworkYear,
    Share,
    Supplier,
    SupplyPoint,
)

_LARGEST_LOGO = 3000


class SupplierForm(ModelForm):
    logo = UploadField(label="Logo", types=PICTURES, megabytes=1, required=False)

    sections = [
        ("Name und Anschrift", ["name", "code", "street", "postcode", "city", "federal_state"]),
        ("Kontakt", ["phone", "email", "website"]),
        ("Steuer und Register", ["tax_number", "vat_id", "register", "management"]),
        ("Bank", ["bank_name", "iban", "bic", "creditor_id"]),
        ("Briefkopf", ["colour", "logo"]),
        (
            "Rechnungen",
            [
                "invoice_prefix",
                "hold_percent",
                "vat_by_last_day",
                "remainder_invoices",
                "complaints_text",
                "advice_text",
            ],
        ),
    ]

    class Meta:
        model = Supplier
        exclude = ["logo_document", "staff"]
        field_classes = dict.fromkeys(["iban", "bic", "creditor_id", "vat_id"], IdentifierField)
        widgets = {"colour": forms.ColorInput}

    def clean_logo(self) -> tuple[str, bytes] | None:
        if not (file := self.cleaned_data["logo"]):
            return None
        try:
            with Image.open(file) as picture:
                if max(picture.size) > _LARGEST_LOGO:
                    raise ValidationError(f"Das Logo darf höchstens {_LARGEST_LOGO} Pixel messen.")
                picture.load()
        except (OSError, Image.DecompressionBombError):
            raise ValidationError("Das Bild ist beschädigt.") from None
        file.seek(0)
        return file.name, file.read()


class BankForm(ModelForm):
    class Meta:
        model = Supplier
        fields = ["iban", "bic", "bank_name", "creditor_id"]
        field_classes = SupplierForm.Meta.field_classes


class BankAccountForm(ModelForm):
    class Meta:
        model = BankAccount
        fields = ["iban", "bank_name", "is_former"]
        field_classes = {"iban": IdentifierField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Statements and the DATEV settings know an account by its IBAN.
        self.fields["iban"].disabled = bool(self.instance.pk)


class NetworkForm(ModelForm):
    class Meta:
        model = Network
        fields = [
            "name",
            "code",
            "supplier",
            "federal_state",
            "early_reading_days",
            "normal_degree_days",
            "green_share_promised",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Contracts, accounts and invoices belong to the supplier; they cannot move with a network.
        self.fields["supplier"].disabled = bool(self.instance.pk)


class _SharesField(forms.CharField):
    """Lines like "Erdgas 62,5 %"."""

    widget = forms.Textarea

    def clean(self, value: Any) -> list[tuple[str, Decimal]]:
        shares = []
        percent = NumberField(min_value=0, max_value=100, decimal_places=2)
        for line in filter(None, map(str.strip, super().clean(value).splitlines())):
            if not (found := re.fullmatch(r"(.{1,100}?)[\s:;]+([0-9.,]+)\s*%?", line)):
                raise ValidationError(f"In der Zeile „{line}“ fehlt der Name oder der Anteil.")
            shares.append((found[1], percent.clean(found[2])))
        return shares


class YearForm(ModelForm):
    source = _SharesField(
        label="Energieträger",
        required=False,
        max_length=2000,
        help_text="Eine Zeile je Anteil, etwa „Erdgas 62,5 %“.",
    )
    technology = _SharesField(
        label="Erzeugungstechnik",
        required=False,
        max_length=2000,
        help_text="Eine Zeile je Anteil, etwa „Blockheizkraftwerk 70 %“.",
    )

    sections = [
        ("Jahr", ["year", "heat_fed_in_mwh", "degree_days"]),
        (
            "Herkunft der Wärme (§ 5 FFVAV)",
            [
                "source",
                "technology",
                "primary_energy_factor",
                "renewable_percent",
                "greenhouse_gas_tonnes",
                "origin_guarantees",
                "by_standard_factors",
            ],
        ),
        ("CO₂-Kosten (§ 3 CO2KostAufG)", ["emission_factor", "fuel_per_heat", "ets_percent"]),
        ("Fernablesung (§ 4 Abs. 2 FFVAV)", ["remote_meter_cost", "remote_meter_saving"]),
    ]

    class Meta:
        model = NetworkYear
        exclude = ["network", "invented"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        shares = list(self.instance.shares.all()) if self.instance.pk else []
        for kind in Share.Kind:
            self.initial[kind.value] = "\n".join(str(s) for s in shares if s.kind == kind)


class DegreeDaysForm(Form):
    def __init__(self, *args: Any, figures: NetworkYear, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.months = [date(figures.year, month, 1) for month in range(1, 13)]
        stored = list(figures.network.degree_days.all())
        normals = {row.month.month: row.normal for row in stored}
        normals |= {row.month.month: row.normal for row in stored if row.month in self.months}
        actuals = {row.month: row.actual for row in stored}
        for month in self.months:
            name = german.MONTHS[month.month - 1]
            for key, label, initial in (
                ("actual", f"{name}: Gradtage", actuals.get(month)),
                ("normal", f"{name}: langjähriges Mittel", normals.get(month.month)),
            ):
                self.fields[f"{key}_{month.month}"] = NumberField(
                    label=label,
                    initial=initial,
                    required=False,
                    min_value=0,
                    max_value=2000,
                    decimal_places=1,
                )

    def values(self) -> dict[date, tuple[Decimal | None, Decimal | None]]:
        data = self.cleaned_data
        return {m: (data[f"actual_{m.month}"], data[f"normal_{m.month}"]) for m in self.months}


class SupplyPointForm(ModelForm):
    sections = [
        ("Lage", ["number", "network", "street", "postcode", "city"]),
        (
            "Gebäude",
            ["building_type", "dwellings", "heated_area", "station_room", "first_connected_on"],
        ),
        ("Grundstück", ["district", "field", "parcel", "land_register_sheet"]),
    ]

    class Meta:
        model = SupplyPoint
        fields = "__all__"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            # Its contracts' tariffs and invoices belong to the network.
            self.fields["network"].disabled = True
            for name in ("dwellings", "heated_area"):
                self.fields[name].help_text = (
                    "Gilt für alle noch nicht abgerechneten Tage, wenn der Vertrag keinen eigenen "
                    "Wert nennt. Eine Änderung ab einem Tag erfassen Sie dort als Nachtrag."
                )
        else:
            self.fields["number"].required = False
            self.fields["number"].help_text = "Leer lassen für die nächste freie Nummer."


class BuildingForm(ModelForm):
    class Meta:
        model = Building
        fields = ["name", "dwellings", "heated_area"]
