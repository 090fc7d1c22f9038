"""Editing clauses, templates and annexes."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms

from contracts.forms.fields import field_of, parameter_field
from contracts.models import (
    DefaultTemplate,
    LibraryClause,
    Template,
    TemplateAnnex,
    TemplateVersion,
)
from contracts.terms import Terms, Value
from contracts.wording.clauses import Clause, parameters_in
from contracts.wording.parameters import PARAMETERS, Parameter
from core.forms import Form, UploadField
from networks.models import Supplier
from tariffs.models import Tariff


class ClauseForm(Form):
    """It has a field for every parameter. Those count whose placeholder stands in the text."""

    title = field_of(LibraryClause, "title")
    audience = field_of(LibraryClause, "audience")
    after = forms.ChoiceField(label="Steht nach", required=False)
    text = forms.CharField(
        label="Text",
        max_length=20_000,
        widget=forms.Textarea({"rows": 14}),
        help_text="Jede Zeile wird ein Absatz. Mit „- “ am Anfang wird sie Punkt einer Liste.",
    )

    def __init__(
        self, *args: Any, terms: Terms, places: Sequence[Clause], audiences: bool, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.fields["after"].choices = [(c.key, c.title) for c in places]  # type: ignore[attr-defined]
        if not places:
            del self.fields["after"]
        if not audiences:
            del self.fields["audience"]
        self.fields.update({name: parameter_field(p, terms) for name, p in PARAMETERS.items()})

    def _printed(self) -> list[Parameter]:
        return parameters_in([self["text"].value() or ""])

    def parameter_fields(self) -> Iterator[tuple[Parameter, forms.BoundField, bool]]:
        printed = self._printed()
        return ((p, self[name], p in printed) for name, p in PARAMETERS.items())

    def clean(self) -> dict[str, Any]:
        printed = self._printed()
        for name, parameter in PARAMETERS.items():
            if parameter not in printed:
                self.errors.pop(name, None)
            elif self.cleaned_data.get(name) is None and name not in self.errors:
                self.add_error(
                    name, f"Der Text enthält {{{parameter.placeholder}}}; dafür fehlt der Wert."
                )
        return self.cleaned_data

    def clause(self, key: str) -> Clause:
        data = self.cleaned_data
        text = "\n".join(data.get("text", "").splitlines())
        return Clause(key, data.get("title", ""), text, data.get("audience", ""))

    def values(self) -> dict[str, Value]:
        typed = {p.name: self.cleaned_data.get(p.name) for p in self._printed()}
        return {name: value for name, value in typed.items() if value is not None}


class NewTemplateForm(Form):
    name = field_of(Template, "name")
    supplier = forms.ModelChoiceField(Supplier.objects.all(), label="Versorger", empty_label=None)
    copy_of = forms.ModelChoiceField(
        Template.objects.all(),
        label="Beginnen mit",
        required=False,
        empty_label="den Musterklauseln für einen Standardvertrag",
    )


class TemplateForm(Form):
    name = field_of(Template, "name")
    tariffs = forms.ModelMultipleChoiceField(
        Tariff.objects.all(),
        label="Standardvorlage für diese Tarife",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Gilt für neue und importierte Verträge. Vorhandene Verträge ändern sich nicht.",
    )

    def __init__(self, *args: Any, supplier: Supplier, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["tariffs"].queryset = Tariff.objects.filter(network__supplier=supplier)  # type: ignore[attr-defined]


class PublishForm(Form):
    title = field_of(TemplateVersion, "title")
    reviewed = forms.BooleanField(
        label="Der Text ist rechtlich geprüft",
        required=False,
        help_text="Sonst tragen die Verträge den Vermerk „Mustertext“.",
    )
    default_for = forms.ModelMultipleChoiceField(
        Tariff.objects.none(),
        label="Als Standardvorlage für diese Tarife verwenden",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Sie haben noch keine. Ohne Haken bekommen ihre Verträge die Musterklauseln.",
    )

    def __init__(self, *args: Any, supplier: Supplier, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["default_for"]
        field.initial = field.queryset = Tariff.objects.filter(network__supplier=supplier).exclude(
            pk__in=DefaultTemplate.objects.values("tariff")
        )
        if not field.queryset:
            del self.fields["default_for"]


class VersionChoiceForm(Form):
    version = forms.ModelChoiceField(
        TemplateVersion.objects.none(), label="Vorlage", empty_label=None
    )

    def __init__(self, *args: Any, supplier: Supplier, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        versions = TemplateVersion.objects.filter(template__supplier=supplier).exclude(
            published_on=None
        )
        field: Any = self.fields["version"]
        field.queryset = versions.select_related("template").order_by("template__name", "-number")


class TemplateAnnexForm(Form):
    title = field_of(TemplateAnnex, "title")
    kind = field_of(TemplateAnnex, "kind")
    file = UploadField(
        label="Datei für alle Verträge",
        required=False,
        help_text="PDF, JPG oder PNG, höchstens 20 MB. Ohne Datei wird sie je Vertrag beigefügt.",
    )


class ContractAnnexForm(Form):
    title = field_of(TemplateAnnex, "title")
    file = UploadField(label="Datei")
