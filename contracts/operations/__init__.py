"""What other apps may do to a contract."""

from contracts.operations.running import RunningContract, check_running, create_running

__all__ = ["RunningContract", "check_running", "create_running"]
