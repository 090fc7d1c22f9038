from contracts import providers
from workflows.withdrawals.operations import rewind, unwind

providers.withdrawn(unwind)
providers.withdrawal_revoked(rewind)
