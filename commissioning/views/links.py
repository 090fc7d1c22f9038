"""Where each step of a case is done."""

from urllib.parse import urlencode

from django.urls import reverse

from commissioning.engine.sheets import SHEETS
from commissioning.engine.steps import Kind, Planned, Step
from commissioning.queries.standing import Standing


def step_url(standing: Standing, step: Planned) -> str:
    case = standing.case
    if step.is_own:
        query = urlencode({"schritt": step.label})
        return f"{reverse('commissioning:own-step', args=[case.pk])}?{query}"
    if step.key in SHEETS:
        return reverse("commissioning:sheet", args=[case.pk, SHEETS[step.key].slug])
    if step.key == Step.CONTRACT and case.kind == Kind.NEW and case.contract:
        return reverse(
            "contracts:sign", args=[case.contract_id], query={"next": case.get_absolute_url()}
        )
    if step.key == Step.PROTOCOL and standing.appointment:
        return reverse("commissioning:protocol", args=[standing.appointment.pk])
    return reverse(f"commissioning:{step.key}", args=[case.pk])
