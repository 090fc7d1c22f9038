"""A second calculation of the annual bill that shares no code or data with the product."""
