"""What other apps may do to a contract."""

from contracts.operations.amendments import Changes, amend
from contracts.operations.conditions import capacity_takes_effect, change_capacity
from contracts.operations.drafts import (
    Offer,
    discard_draft,
    draft_contract,
    file_scan,
    record_readiness,
    send_contract,
    sign,
    start_supply,
)
from contracts.operations.endings import (
    Ground,
    Notice,
    Party,
    notice_takes_effect,
    record_notice,
    withdraw,
)
from contracts.operations.occurrences import record_occurrence
from contracts.operations.revocation import revoke_event
from contracts.operations.running import RunningContract, check_running, create_running
from contracts.operations.succession import Succession, pass_on

__all__ = [
    "Changes",
    "Ground",
    "Notice",
    "Offer",
    "Party",
    "RunningContract",
    "Succession",
    "amend",
    "capacity_takes_effect",
    "change_capacity",
    "check_running",
    "create_running",
    "discard_draft",
    "draft_contract",
    "file_scan",
    "notice_takes_effect",
    "pass_on",
    "record_notice",
    "record_occurrence",
    "record_readiness",
    "revoke_event",
    "send_contract",
    "sign",
    "start_supply",
    "withdraw",
]
