from datetime import date

from commissioning.engine.steps import Step
from commissioning.models import Case
from commissioning.queries import costs
from commissioning.queries.standing import Standing
from core.errors import Refused
from meters.models import Installation
from meters.queries import in_place
from meters.units import WATER


def heat_meters(case: Case) -> list[Installation]:
    fitted = in_place().filter(supply_point=case.supply_point_id or 0).exclude(meter__unit=WATER)
    return list(fitted.select_related("meter").order_by("pk"))


def hindrances(standing: Standing, today: date) -> list[str]:
    """What the office must settle before anybody drives out, or the protocol will be refused."""
    case = standing.case
    if not case.is_active or not case.contract or Step.APPLICATION not in standing.done:
        return []
    found = [
        f"Der Schritt „{step.label}“ ist noch offen."
        for step in standing.awaited(Step.PROTOCOL)
        if step.key != Step.APPOINTMENT
    ]
    if not case.contract.is_running:
        state = case.contract.get_state_display()
        found.append(f"Der {case.contract} hat den Status „{state}“.")
    try:
        costs.charges(case.contract, costs.unbilled(case), service_date=today, today=today)
    except Refused as refusal:
        found.append(refusal.message)
    return found
