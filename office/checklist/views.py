from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from core.access import Right
from core.models import User
from core.pages import Page
from office.checklist import operations
from office.checklist.steps import Step, checklist
from office.features.queries import hidden_keys


def _offered() -> list[Step]:
    hidden = hidden_keys()
    return [step for step in checklist() if step.feature not in hidden]


def _shown(steps: list[Step]) -> dict[str, Any]:
    return {
        "steps": steps,
        "done": sum(step.done for step in steps),
        "next": next((step for step in steps if step.is_open and step.url), None),
    }


def unfinished(user: User) -> dict[str, Any] | None:
    """The checklist for the start page, while a step is open and this user could take it."""
    steps = _offered() if user.may(ChecklistPage.right) else []
    return _shown(steps) if any(step.is_open for step in steps) else None


class ChecklistPage(Page):
    right = Right.INSTALLATION
    title = "Einrichtung"
    template_name = "office/checklist/page.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(checklist=_shown(_offered()), **kwargs)

    def post(self, request: HttpRequest) -> HttpResponse:
        if "dismiss" in request.POST:
            operations.dismiss()
            messages.info(request, "Sie finden die Liste weiter unter Einstellungen › Einrichtung.")
        else:
            operations.skip(request.POST.getlist("skip"))
        return redirect("office:start")
