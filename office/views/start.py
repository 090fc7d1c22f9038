from datetime import date
from typing import Any

from core import registry
from core.access import may_open
from core.examples import load_examples
from core.pages import ActionPage, Page
from core.registry import Urgency
from core.rights import Right

_GROUPS = {
    Urgency.BLOCKED: ("Blockiert", "bad"),
    Urgency.DUE: ("Zu erledigen", "warning"),
    Urgency.NOTICE: ("Hinweise", "info"),
}


class WorkList(Page):
    right = Right.VIEW
    template_name = "office/start.html"
    title = "Arbeitsliste"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        items = [
            item
            for find in registry.worklist
            for item in find(self.user, self.today)
            if may_open(self.user, item.url)
        ]
        items.sort(key=lambda item: item.due or date.max)
        groups = [
            (title, tone, found)
            for urgency, (title, tone) in _GROUPS.items()
            if (found := [item for item in items if item.urgency == urgency])
        ]
        return super().get_context_data(groups=groups, **kwargs)


class LoadExamples(ActionPage):
    right = Right.INSTALLATION
    title = "Beispiele laden"
    intro = (
        "Lädt vier veröffentlichte Tarife mit Preisen, Netzen und Vertragsvorlagen. Die Versorger "
        "dazu sind erfunden. Kunden werden nicht angelegt, und Ihre Daten bleiben, wie sie sind."
    )
    submit_label = "Beispiele laden"
    success_message = "Die Beispiele sind geladen."

    def perform(self, form: Any) -> str:
        load_examples(actor=self.user)
        return "networks:suppliers"
