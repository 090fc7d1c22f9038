"""Form fields made from model fields and from the typed parameters."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Model

from contracts.terms import Terms, Value
from contracts.wording.parameters import Number, Parameter
from core.forms import Form, NumberLookupField, mark_as_needed
from core.validators import validate_postcode
from customers.forms import NAME_PARTS, WHOLE_NAME_HELP, check_name
from customers.models import Customer
from customers.operations import save_customer
from meters.models import Installation
from meters.pages import register_field
from meters.readings.closing import reading_field


def field_of(model: type[Model], name: str, **options: Any) -> Any:
    """Operations word the refusals, so the forms are no model forms and check no constraint."""
    return model._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


def keep_only(form: forms.BaseForm, names: Iterable[str]) -> None:
    wanted = set(names)
    form.fields = {name: field for name, field in form.fields.items() if name in wanted}


def note_field(label: str = "Vermerk", help_text: str = "") -> forms.CharField:
    return forms.CharField(
        label=label, required=False, widget=forms.Textarea, max_length=5000, help_text=help_text
    )


def reading_fields(installations: Iterable[Installation]) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {}
    for installation in installations:
        field = fields[reading_field(installation)] = register_field(
            f"Zähler {installation.meter.number} in {installation.meter.unit}",
            required=False,
            help_text="Leer lassen, wenn der Stand noch nicht vorliegt.",
        )
        field.installation = installation
    return fields


def typed_readings(
    installations: Iterable[Installation], data: Mapping[str, Any]
) -> dict[Installation, Decimal]:
    """What was entered in the `reading_fields`."""
    typed = {installation: data[reading_field(installation)] for installation in installations}
    return {installation: value for installation, value in typed.items() if value is not None}


def parameter_field(parameter: Parameter, terms: Terms) -> forms.Field:
    value = getattr(terms, parameter.name)
    if isinstance(parameter, Number):
        return forms.IntegerField(
            label=parameter.label,
            min_value=parameter.lowest,
            max_value=parameter.highest,
            help_text=parameter.hint,
            initial=value,
            required=False,
        )
    values: dict[str, Value] = {str(option): option for option in parameter.options}
    return forms.TypedChoiceField(
        label=parameter.label,
        choices=[(text, parameter.shown(option)) for text, option in values.items()],
        coerce=values.__getitem__,
        empty_value=None,
        initial=str(value),
        required=False,
    )


class CustomerChoiceForm(Form):
    """A customer on file, or the few fields that make a new one."""

    NEW_CUSTOMER = (*NAME_PARTS, "name", "kind", "street", "postcode", "city", "email")

    customer = NumberLookupField(Customer.objects.all(), label="Vorhandener Kunde", required=False)
    salutation = field_of(Customer, "salutation")
    first_name = field_of(Customer, "first_name")
    last_name = field_of(Customer, "last_name")
    name = field_of(
        Customer, "name", required=False, label="Name des neuen Kunden", help_text=WHOLE_NAME_HELP
    )
    kind = field_of(Customer, "kind", required=False, choices=Customer.Kind.choices)
    street = field_of(Customer, "street", required=False)
    postcode = field_of(Customer, "postcode", required=False, validators=[validate_postcode])
    city = field_of(Customer, "city", required=False)
    email = field_of(Customer, "email")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        mark_as_needed(self, "street", "postcode", "city")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data = super().clean() or {}
        is_new = any(data.get(name) for name in ("name", "first_name", "last_name"))
        if data.get("customer") and is_new:
            self.add_error(
                "name", "Bitte entweder einen vorhandenen Kunden wählen oder einen neuen anlegen."
            )
        elif is_new:
            check_name(self)
            for name in ("street", "postcode", "city"):
                if not data.get(name) and name not in self.errors:
                    self.add_error(name, "Zu einem neuen Kunden gehört seine Anschrift.")
        elif not data.get("customer") and not {"customer", "name"} & set(self.errors):
            self.add_error("customer", "Bitte einen Kunden wählen oder einen neuen anlegen.")
        return data

    def chosen_customer(self) -> Customer:
        """Saves a new one."""
        data = self.cleaned_data
        new = {name: data[name] for name in self.NEW_CUSTOMER if data[name]}
        return data["customer"] or save_customer(Customer(**new))
