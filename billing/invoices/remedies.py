"""Where each cause that blocks a bill is mended."""

from typing import NamedTuple

from django.urls import reverse

from billing.calculation.blocked import Cause
from contracts.facts import ContractFacts
from meters import links
from meters.consumption import Problem
from tariffs.engine.stretches import Blocker
from tariffs.queries import remedy_url


class Reason(NamedTuple):
    """Stored in a run's outcomes as a list of its three texts."""

    text: str
    url: str = ""
    estimate_day: str = ""
    """In ISO form, where an estimate for that day would do instead of a reading."""


def reason_for(cause: Cause, contract: ContractFacts) -> Reason:
    day = cause.days.last if isinstance(cause, Problem) and cause.kind == "no_reading" else ""
    return Reason(cause.message, _remedy(cause, contract), str(day))


def _remedy(cause: Cause, contract: ContractFacts) -> str:
    if isinstance(cause, Problem):
        return links.remedy(cause, contract.supply_point_id)
    if not isinstance(cause, Blocker):
        return reverse("tariffs:rates")
    if cause.remedy == "meter":
        return reverse("networks:supply-point", args=[contract.supply_point_id])
    return remedy_url(cause) or reverse("contracts:contract", args=[contract.id])
