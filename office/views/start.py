from typing import Any

from django.urls import reverse

from core.access import may_open
from core.examples import load_examples
from core.pages import ActionPage, Link, Page
from core.rights import Right
from office import duties, worklist
from office.checklist.views import unfinished
from office.kept_lists.middleware import changed_apps, forget_changes


class WorkList(Page):
    right = Right.VIEW
    template_name = "office/start.html"
    title = "Arbeitsliste"

    @property
    def _wants_recount(self) -> bool:
        return "aktuell" in self.request.GET

    @property
    def _is_part(self) -> bool:
        return self._wants_recount and "HX-Request" in self.request.headers

    def get_template_names(self) -> list[str]:
        return ["office/worklist.html" if self._is_part else self.template_name]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        recounting = False
        counted: worklist.Count | None
        if self._wants_recount:
            counted = worklist.recount(self.user, self.today)
            forget_changes(self.request)
        elif recounting := worklist.is_large():
            counted = worklist.last_count(self.user, self.today, changed_apps(self.request))
        else:
            counted = worklist.count(self.user, self.today)
        items = [item for item in counted.items if may_open(self.user, item.url)] if counted else []
        own = duties.actionable(items, self.user)
        of_others, shows_all = len(items) - len(own), "alle" in self.request.GET
        items = items if shows_all else own
        has_tasks = self.user.may(Right.NOTES) and not self._is_part
        return super().get_context_data(
            tasks=duties.tasks_of(self.user, self.today) if has_tasks else None,
            task_links=[Link("Anliegen erfassen", reverse("workflows:request-new"))],
            of_others=of_others,
            shows_all=shows_all,
            checklist=unfinished(self.user),
            featured=[item for item in items if item.button],
            groups=worklist.grouped([item for item in items if not item.button]),
            counted=counted,
            recounting=recounting,
            **kwargs,
        )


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
