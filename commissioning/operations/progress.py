"""What every step shares: the lock, the order of steps, the record and the board."""

from dataclasses import dataclass
from datetime import date

from commissioning.engine.steps import Step
from commissioning.models import Case, Milestone
from commissioning.queries.standing import Standing
from contracts.operations.guards import lock_supply_points, require_past
from core import audit, german
from core.errors import Refused
from core.models import Actor


class OutOfTurn(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Author:
    """A user, or somebody who came by a link and has only a name."""

    actor: Actor
    name: str = ""
    is_applicant: bool = False

    def __str__(self) -> str:
        return self.name or str(self.actor or "System")


def lock(case: Case) -> Standing:
    """The supply point comes first, as it does for contracts and meters."""
    lock_supply_points([case.supply_point_id] if case.supply_point_id else [])
    try:
        case.refresh_from_db(from_queryset=Case.objects.select_for_update(no_key=True))
    except Case.DoesNotExist:
        raise OutOfTurn("Dieser Entwurf wurde inzwischen gelöscht.") from None
    return Standing(case)


def lock_active(case: Case) -> Standing:
    standing = lock(case)
    if not case.is_active:
        raise OutOfTurn(f"Der {case} ist {case.get_state_display().lower()}.")
    return standing


def begin(case: Case, key: str) -> Standing:
    """Locks the case, and refuses a step that is done, foreign to it or not yet due."""
    standing = lock_active(case)
    step = standing.step(key)
    if step is None:
        raise OutOfTurn("Diesen Schritt gibt es in diesem Vorgang nicht.")
    if done := standing.done.get(key):
        raise OutOfTurn(f"„{step.label}“ ist seit dem {german.day(done.day)} erledigt.")
    require_turn(standing, key)
    return standing


def require_turn(standing: Standing, key: str) -> None:
    if awaited := standing.awaited(key):
        names = german.listed(f"„{step.label}“" for step in awaited)
        raise OutOfTurn(f"Zuvor muss erledigt sein: {names}.")


def require_day(standing: Standing, day: date, today: date, *, after: Step, field: str) -> None:
    """Not in the future, and not before the step that it follows."""
    require_past(day, today, field=field)
    earlier = standing.done.get(after)
    if earlier and day < earlier.day:
        raise Refused(
            f"Der {german.day(day)} liegt vor dem Schritt „{earlier.label}“ am "
            f"{german.day(earlier.day)}.",
            field=field,
        )


def complete(case: Case, key: str, day: date, author: Author, note: str = "") -> Milestone:
    step = Standing(case).step(key)
    assert step
    milestone = case.milestones.create(
        key=key, label=step.label, day=day, by=str(author), actor=author.actor, note=note
    )
    who = f", von {author}" if author.name else ""
    audit.record(author.actor, case, f"Erledigt: {step.label}{who}. {note}".strip())
    advance(case)
    return milestone


def undo(case: Case, *keys: str) -> None:
    case.milestones.filter(key__in=keys).update(undone=True)
    advance(case)


def advance(case: Case) -> None:
    """Saves the case, with what the board shows about it."""
    upcoming = Standing(case).next_due()
    step, case.due_on = upcoming or (None, None)
    case.stage, case.next_action = (step.key, step.action) if step else ("", "")
    if step is None and case.state == Case.State.OPEN:
        case.state = Case.State.DONE
    case.save()
