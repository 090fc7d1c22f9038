from enum import Enum

from core.errors import Refused


class Taken(Enum):
    """What became of a row that was not refused."""

    CREATED = "created"
    UNCHANGED = "unchanged"
    REPLACED = "replaced"
    DOUBTFUL = "doubtful"


Outcome = Taken | Refused


def insist(outcomes: list[Outcome]) -> None:
    """For forms, where one refusal ends the whole step."""
    for outcome in outcomes:
        if isinstance(outcome, Refused):
            raise outcome
