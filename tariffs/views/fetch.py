from collections.abc import Iterable
from typing import Any

from django import forms
from django.urls import reverse

from core.errors import Refused
from core.forms import Form
from core.jobs import enqueue
from core.models import Job
from core.pages import ActionPage, FormPage, Link
from core.rights import Right
from tariffs.indices import fetching
from tariffs.models import Fetch, Series
from tariffs.tasks import fetch_indices


class _RowForm(Form):
    row = forms.ChoiceField(label="Zeile der Tabelle", widget=forms.RadioSelect)

    def __init__(self, *args: Any, rows: dict[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["row"].choices = sorted(rows.items())  # type: ignore[attr-defined]


class ChooseRow(FormPage):
    right = Right.SHARED_PRICES
    model = Series
    form_class = _RowForm
    edits = True
    intro = "Die Tabelle ist weiter gegliedert. Wählen Sie die Zeile, die Ihre Preisklausel nennt."
    submit_label = "Übernehmen und abrufen"

    def get_title(self) -> str:
        return f"Zeile für {self.object}"

    def crumbs(self) -> Iterable[Link]:
        yield Link(FetchPage.title, reverse("tariffs:fetch"))

    def get_form_kwargs(self) -> dict[str, Any]:
        fetch = getattr(self.object, "fetch", Fetch())
        return {"initial": {"row": fetch.row}, "rows": fetch.rows}

    def perform(self, form: _RowForm) -> Job:
        fetching.choose_row(self.object.fetch, form.cleaned_data["row"], actor=self.user)
        return enqueue(fetch_indices, actor=self.user)


class FetchPage(ActionPage):
    right = Right.SHARED_PRICES
    template_name = "tariffs/fetch.html"
    title = "Abruf aus GENESIS"
    intro = (
        "Einmal am Tag holt heatcrm beim Statistischen Bundesamt die Reihen, die ein Tarif nutzt "
        "und bei denen eine GENESIS-Tabelle eingetragen ist. Preise gibt der Abruf nie frei."
    )

    def crumbs(self) -> Iterable[Link]:
        yield Link("Indexreihen", reverse("tariffs:series-list"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            enabled=fetching.is_enabled(), all_series=fetching.fetched_series(), **kwargs
        )

    def perform(self, form: Any) -> Job:
        if not fetching.is_enabled():
            raise Refused("Der Abruf ist ausgeschaltet.")
        waiting = Job.objects.filter(
            task=fetch_indices.name, state__in=[Job.State.QUEUED, Job.State.RUNNING]
        )
        if waiting.exists():
            raise Refused("Ein Abruf läuft schon. Sein Ergebnis erscheint auf dieser Seite.")
        return enqueue(fetch_indices, actor=self.user)
