"""The product's own `verify`."""

from office.maintenance.verification import CHECKS
from tests.town.story import require

_OF_WHAT_NEVER_CHANGES = ("numbering", "invoices", "documents", "periods", "triggers")


def check(*, everything=False):
    """A fault in what is written once stays, so it is enough to look for those at the end."""
    for name, _, find in CHECKS:
        if everything or name not in _OF_WHAT_NEVER_CHANGES:
            faults = list(find())
            require(not faults, "verify is clean", " ".join(faults))
