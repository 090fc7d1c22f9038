"""What other apps read about contracts."""

from contracts.queries.finding import (
    billable,
    billed_until,
    contract_at,
    on_tariff,
    vacant_supply_points,
)
from contracts.queries.loading import facts_of, load_facts, terms_of
from contracts.queries.term import schedule_of, term_dates, withdrawal_deadline

__all__ = [
    "billable",
    "billed_until",
    "contract_at",
    "facts_of",
    "load_facts",
    "on_tariff",
    "schedule_of",
    "term_dates",
    "terms_of",
    "vacant_supply_points",
    "withdrawal_deadline",
]
