import random
import secrets
from dataclasses import dataclass, field
from datetime import date

from core.models import User

_SMALL = 200


@dataclass
class Demo:
    """What the steps share."""

    today: date
    size: int
    """The number of contracts in supply."""
    rng: random.Random = field(default_factory=lambda: random.Random(1))
    password: str = field(default_factory=lambda: f"waerme-{secrets.token_hex(4)}")
    logins: list[tuple[str, str]] = field(default_factory=list)
    """User names, each with what the login is for."""
    clerk: User | None = None
    contract_ids: list[int] = field(default_factory=list)
    """The plain contracts in supply. A step that changes one takes it off this list."""
    debtor_ids: list[int] = field(default_factory=list)
    """The contracts that have stopped paying."""

    @property
    def is_small(self) -> bool:
        """A larger demo leaves sums over all its contracts to the nightly jobs."""
        return self.size <= _SMALL

    @property
    def billed_year(self) -> int:
        """The history starts with this year, and its invoices are issued."""
        return self.today.year - 2

    @property
    def open_year(self) -> int:
        """Ready to be billed."""
        return self.today.year - 1
