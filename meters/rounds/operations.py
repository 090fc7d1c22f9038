from collections.abc import Callable
from datetime import date

from core import audit
from core.errors import Refused
from core.models import Actor
from meters.estimates.operations import estimate_missing
from meters.models import Installation, MissedVisit, ReadingRound
from meters.rounds import queries
from networks.models import SupplyPoint


def estimate_the_rest(
    round_: ReadingRound, *, actor: Actor, today: date, progress: Callable[[int, int], None]
) -> tuple[int, list[str]]:
    """Returns how many meters were estimated, and why others were not."""
    places = SupplyPoint.objects.filter(pk__in=queries.missing(round_).values("supply_point"))
    estimated, refusals, total = 0, [], len(places)
    for done, place in enumerate(places, start=1):
        try:
            estimated += len(estimate_missing(place, round_.due_on, actor=actor, today=today))
        except Refused as refusal:
            refusals.append(refusal.message)
        progress(done, total)
    audit.record(actor, round_, f"{estimated} fehlende Stände geschätzt")
    return estimated, refusals


def note_missed_visit(
    round_: ReadingRound, installation: Installation, *, day: date, today: date, actor: Actor
) -> None:
    """Notes that nobody let the reader in. Noting the same day again changes nothing."""
    if day > today:
        raise Refused("Dieser Tag liegt in der Zukunft.", field="day")
    visit, is_new = MissedVisit.objects.get_or_create(
        round=round_, installation=installation, day=day
    )
    if is_new:
        audit.record(actor, installation.supply_point, f"{round_}: {visit}")


def close(round_: ReadingRound, *, today: date) -> None:
    round_.closed_on = round_.closed_on or today
    round_.save(update_fields=["closed_on"])
