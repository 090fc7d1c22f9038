from workflows.metering.models import ExcessCharge, UsageNotice

__all__ = ["ExcessCharge", "UsageNotice"]
