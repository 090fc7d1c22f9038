"""Cases as their customers see them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from commissioning.models import Case
from commissioning.queries.standing import Standing


@dataclass(frozen=True, slots=True)
class StepOverview:
    label: str
    done_on: date | None
    is_current: bool


@dataclass(frozen=True, slots=True)
class CaseOverview:
    id: int
    number: str
    supplier_id: int
    title: str
    address: str
    status: str
    is_open: bool
    steps: tuple[StepOverview, ...]


def overview_of(case: Case) -> CaseOverview:
    standing = Standing(case)
    current = standing.current
    return CaseOverview(
        id=case.pk,
        number=case.number,
        supplier_id=case.network.supplier_id,
        title=case.get_kind_display(),
        address=case.address,
        status=f"Nächster Schritt: {current.label}" if current else case.get_state_display(),
        is_open=case.is_active,
        steps=tuple(
            StepOverview(step.label, milestone.day if milestone else None, step == current)
            for step, milestone in standing.shown_steps
        ),
    )


def cases_of_customer(customer_ids: Collection[int]) -> list[CaseOverview]:
    """Newest first."""
    cases = Case.objects.filter(customer_id__in=customer_ids).select_related("network__rulebook")
    return [overview_of(case) for case in cases.prefetch_related("milestones")]
