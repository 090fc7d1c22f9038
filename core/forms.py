"""Base forms: German dates, two columns, and choices limited to the user's suppliers."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Div, Fieldset, Layout
from django import forms
from django.db.models.fields import BLANK_CHOICE_DASH
from django.utils.choices import BlankChoiceIterator

from core.access import visible
from core.errors import Refused
from core.form_fields import (
    DayField,
    EuroField,
    IdentifierField,
    NumberField,
    NumberLookupField,
    UploadField,
    WholeNumberField,
    validate_plausible_year,
)
from core.models import User

__all__ = [
    "EuroField",
    "Form",
    "IdentifierField",
    "ModelForm",
    "NumberField",
    "NumberLookupField",
    "UploadField",
    "limit_choices",
    "mark_as_needed",
    "preselect_only_choices",
    "show_refusal",
]

_DASHES = BLANK_CHOICE_DASH[0][1]
_WIDE = (forms.Textarea, forms.CheckboxInput, forms.RadioSelect, forms.FileInput)


class TakesWhatIsTyped(forms.BaseForm):
    """Reads numbers and dates through the shared fields, even in a field that is added later."""

    def __getitem__(self, name: str) -> forms.BoundField:
        if name in self.fields:
            _take_what_is_typed(self.fields[name])
        return super().__getitem__(name)


class _German(TakesWhatIsTyped):
    sections: ClassVar[Sequence[tuple[str, Sequence[str]]]] = ()
    """Headings with the names of their fields. Fields that no section names come first."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        germanise(self)

    @cached_property
    def helper(self) -> FormHelper:
        return _two_columns(self, self.sections)


class Form(_German, forms.Form):
    pass


class ModelForm(_German, forms.ModelForm):
    pass


def _take_what_is_typed(field: forms.Field) -> None:
    """Turns Django's own number and date fields into ours, in place: forms keep references."""
    if field.widget.is_hidden:
        return
    if type(field) is forms.IntegerField:
        field.__class__ = WholeNumberField
        field.widget = _text_input(field, "numeric")
    elif type(field) is forms.DecimalField:
        field.__class__ = NumberField
        field.widget = _text_input(field, "decimal")
    elif type(field) is forms.DateField:
        field.__class__ = DayField
        field.widget = forms.DateInput(
            {"placeholder": "TT.MM.JJJJ", "autocomplete": "off", **field.widget.attrs},
            format="%d.%m.%Y",
        )
        field.validators.append(validate_plausible_year)


def _text_input(field: forms.Field, keyboard: str) -> forms.Widget:
    """A browser's number input takes 18.000 for 18, or refuses it."""
    if not isinstance(field.widget, forms.NumberInput):
        return field.widget
    attrs = {k: v for k, v in field.widget.attrs.items() if k not in ("min", "max", "step")}
    return forms.TextInput({"inputmode": keyboard, "autocomplete": "off", **attrs})


def germanise(form: forms.BaseForm) -> None:
    for field in form.fields.values():
        _take_what_is_typed(field)
        if isinstance(field.widget, forms.Textarea) and field.widget.attrs.get("rows") == "10":
            field.widget.attrs["rows"] = 3
        elif isinstance(field.widget, forms.NullBooleanSelect):
            field.widget.choices = [("unknown", "Alle"), ("true", "Ja"), ("false", "Nein")]
        elif isinstance(field, forms.ChoiceField):
            _name_the_blank(field)


def _name_the_blank(field: forms.ChoiceField) -> None:
    label = "Bitte wählen" if field.required else "Keine Angabe"
    if isinstance(field, forms.ModelChoiceField):
        if field.empty_label == _DASHES:
            field.empty_label = label
    elif isinstance(field.choices, list | BlankChoiceIterator):
        choices = list(field.choices)
        if choices[:1] == [("", _DASHES)]:
            field.choices = [("", label), *choices[1:]]


def mark_as_needed(form: forms.BaseForm, *names: str) -> None:
    """Gives the asterisk to fields that their section needs, although the section is optional."""
    for name in names:
        form.fields[name].widget.attrs["data-needed"] = True


def limit_choices(form: forms.BaseForm, user: User) -> None:
    for field in form.fields.values():
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = visible(field.queryset, user)


def preselect_only_choices(form: forms.BaseForm) -> None:
    """With one supplier, network or tariff, nobody should have to choose it."""
    for name, field in form.fields.items():
        if not (isinstance(field, forms.ModelChoiceField) and type(field.widget) is forms.Select):
            continue
        is_open = field.required and not form.get_initial_for_field(field, name)
        if is_open and field.queryset is not None and len(choices := field.queryset[:2]) == 1:
            form.initial[name] = choices[0].pk


def show_refusal(form: forms.BaseForm, refusal: Refused) -> None:
    form.add_error(refusal.field if refusal.field in form.fields else None, refusal.message)


def _two_columns(form: forms.BaseForm, sections: Sequence[tuple[str, Sequence[str]]]) -> FormHelper:
    def row(names: Sequence[str]) -> Div:
        cells = [
            Div(name, css_class="col-12" if isinstance(field.widget, _WIDE) else "col-md-6")
            for name in names
            if (field := form.fields.get(name)) and not field.widget.is_hidden
        ]
        return Div(*cells, css_class="row")

    placed = {name for _, names in sections for name in names}
    helper = FormHelper()
    helper.form_tag = False
    helper.disable_csrf = True
    helper.render_hidden_fields = True
    helper.layout = Layout(
        row([name for name in form.fields if name not in placed]),
        *(Fieldset(title, row(names)) for title, names in sections if row(names).fields),
    )
    return helper
