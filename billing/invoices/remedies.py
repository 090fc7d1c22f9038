"""Where each cause that blocks a bill is mended."""

from django.urls import reverse

from billing.calculation.inputs import Cause
from contracts.facts import ContractFacts
from meters import links
from meters.consumption import Problem
from tariffs.engine.pricing import Blocker
from tariffs.queries import remedy_url


def remedy(cause: Cause, contract: ContractFacts) -> str:
    if isinstance(cause, Problem):
        return links.remedy(cause, contract.supply_point_id)
    if not isinstance(cause, Blocker):
        return reverse("tariffs:rates")
    if cause.remedy == "meter":
        return reverse("networks:supply-point", args=[contract.supply_point_id])
    return remedy_url(cause) or reverse("contracts:contract", args=[contract.id])
