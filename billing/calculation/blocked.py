"""What can stand in the way of a bill."""

from collections.abc import Iterable

from core.errors import Refused
from meters.consumption import Problem
from tariffs.engine.rates import MissingRate
from tariffs.engine.stretches import Blocker

Cause = Blocker | Problem | MissingRate


class Blocked(Refused):
    """Carries every cause, so that staff can mend them all in one go."""

    def __init__(self, causes: Iterable[Cause]) -> None:
        self.causes = tuple({cause.message: cause for cause in causes}.values())
        super().__init__(" ".join(cause.message for cause in self.causes))
