"""Who may do what."""

from enum import Enum, auto

from django.db import models


class Right(Enum):
    PUBLIC = auto()
    """No sign-in. A view that takes a token checks it itself."""
    SIGNED_IN = auto()
    PORTAL = auto()
    """A customer's login."""
    VIEW = auto()
    """Look at the staff pages."""
    NOTES = auto()
    """Add notes and files."""
    CUSTOMERS = auto()
    """Change customers, supply points and contracts."""
    METERS = auto()
    COMMISSIONING = auto()
    PRICES = auto()
    BILLING = auto()
    PAYMENTS = auto()
    SETTINGS = auto()
    """Change suppliers, networks and their settings."""
    SHARED_PRICES = auto()
    """Change what every supplier's bills draw on: index series, rates, seasonal profiles."""
    SHARED_SETTINGS = auto()
    INSTALLATION = auto()
    """Users, Django admin and whatever else concerns every supplier."""


class Role(models.TextChoices):
    READ_ONLY = "read_only", "Nur lesen"
    CLERK = "clerk", "Sachbearbeitung"
    TECHNICIAN = "technician", "Technik"
    ACCOUNTING = "accounting", "Buchhaltung"
    ADMIN = "admin", "Administration"
    CUSTOMER = "customer", "Kundenportal"


SHARED = {Right.SHARED_PRICES: Right.PRICES, Right.SHARED_SETTINGS: Right.SETTINGS}
"""Each is held by whoever has the other right for all suppliers."""

_READER = frozenset({Right.SIGNED_IN, Right.VIEW})
_TECHNICIAN = _READER | {Right.NOTES, Right.METERS, Right.COMMISSIONING}
_ACCOUNTING = _READER | {Right.NOTES, Right.BILLING, Right.PAYMENTS}
_CLERK = _TECHNICIAN | {Right.CUSTOMERS, Right.PRICES, Right.BILLING}

RIGHTS_OF: dict[str, frozenset[Right]] = {
    Role.READ_ONLY: _READER,
    Role.TECHNICIAN: _TECHNICIAN,
    Role.ACCOUNTING: _ACCOUNTING,
    Role.CLERK: _CLERK,
    Role.ADMIN: _CLERK | _ACCOUNTING | {Right.SETTINGS},
    Role.CUSTOMER: frozenset({Right.SIGNED_IN, Right.PORTAL}),
}
