from collections.abc import Iterator
from datetime import date

from commissioning.engine.steps import Step
from commissioning.models import Case
from commissioning.queries import costs
from commissioning.queries.standing import Standing
from commissioning.report import Report
from core import german
from core.errors import Refused
from meters.models import Installation
from meters.queries import in_place
from meters.units import WATER


def heat_meters(case: Case) -> list[Installation]:
    fitted = in_place().filter(supply_point=case.supply_point_id or 0).exclude(meter__unit=WATER)
    return list(fitted.select_related("meter").order_by("pk"))


def protocol_warnings(standing: Standing, report: Report) -> Iterator[str]:
    """What a protocol shows to be amiss, though it kept nothing from going into service."""
    for fitted in heat_meters(standing.case) if report.meter else ():
        if fitted.installed_on == report.day and not fitted.meter.remote_readable:
            yield (
                f"Der neue Zähler {fitted.meter.number} ist nicht als fernablesbar erfasst. Neu "
                "eingebaute Zähler müssen es sein (§ 3 Abs. 3 FFVAV)."
            )
    limit, measured = standing.rules.return_limit, report.return_temperature
    if limit and measured and measured > limit and not standing.rules.limits_are_secondary:
        yield (
            f"Der Rücklauf ist mit {german.number(measured)} °C wärmer als die "
            f"{german.number(limit)} °C, die das Netz zulässt."
        )
    sized = standing.assessment.sizing if standing.assessment else None
    if sized and report.set_flow and report.set_flow > sized.flow:
        yield (
            f"Eingestellt sind {german.number(report.set_flow)} m³/h, ausgelegt nur "
            f"{german.number(sized.flow)} m³/h."
        )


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
