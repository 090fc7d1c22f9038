from contracts import providers
from workflows.withdrawals.operations import unwind
from workflows.withdrawals.rewinding import rewind

providers.withdrawn(unwind)
providers.revoked(rewind)
