from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from core.errors import Refused
from core.jobs import enqueue
from core.models import Job
from core.pages import ActionPage, Link
from core.rights import Right
from tariffs.indices import fetching
from tariffs.tasks import fetch_indices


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
