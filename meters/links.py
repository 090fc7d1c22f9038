from urllib.parse import urlencode

from django.urls import reverse

from meters.consumption import Problem


def remedy(problem: Problem, supply_point_id: int) -> str:
    """The page on which staff mend what blocks a bill."""
    if problem.kind == "in_review":
        return f"{reverse('meters:review')}?{urlencode({'einbau': problem.installation_id})}"
    if problem.kind == "negative_rest":
        return reverse("networks:supply-point", args=[supply_point_id])
    if problem.kind == "no_reading":
        page = reverse("meters:record", args=[problem.installation_id])
        return f"{page}?{urlencode({'tag': problem.days.last})}"
    query = urlencode({"tag": problem.days.first, "bis": problem.days.last})
    return f"{reverse('meters:install', args=[supply_point_id])}?{query}"
