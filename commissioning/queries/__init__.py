"""What other apps read about connection cases."""

from commissioning.queries.overview import CaseOverview, StepOverview, cases_of_customer

__all__ = ["CaseOverview", "StepOverview", "cases_of_customer"]
