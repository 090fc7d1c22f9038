"""The legal information that an invoice freezes."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class NetworkDisclosure:
    """Equal for all invoices of a network and year."""


@dataclass(frozen=True, slots=True)
class UsageDisclosure:
    """Particular to one invoice."""
