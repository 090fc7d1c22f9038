from typing import Any

from django import forms

from core import features
from core.forms import Form
from core.pages import FormPage
from core.rights import Right
from office.features import operations, queries


class _FeatureForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        hidden, used = queries.hidden_keys(), queries.in_use(features.catalogue)
        for key, feature in sorted(features.catalogue.items(), key=lambda item: item[1].title):
            self.fields[key] = forms.BooleanField(
                label=feature.title,
                help_text=feature.description + (" Schon in Gebrauch." if key in used else ""),
                required=False,
                initial=key not in hidden,
                disabled=key in used,
            )


class FeaturesPage(FormPage):
    right = Right.INSTALLATION
    title = "Funktionen"
    intro = (
        "Wählen Sie, was im Menü und auf den Seiten erscheint. Eine Funktion zeigt sich auch von "
        "selbst, sobald es Daten dazu gibt. Was fällig ist, steht in jedem Fall auf der "
        "Arbeitsliste."
    )
    template_name = "office/features.html"
    form_class = _FeatureForm
    edits = True
    success_message = "Gespeichert. Das Menü zeigt jetzt Ihre Auswahl."

    def get_initial(self) -> dict[str, Any]:
        return {}

    def perform(self, form: _FeatureForm) -> str:
        everything = "all" in self.request.POST
        wanted = [key for key, ticked in form.cleaned_data.items() if ticked or everything]
        operations.choose_features(wanted, actor=self.user)
        return self.request.path
