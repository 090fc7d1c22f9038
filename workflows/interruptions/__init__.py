"""Planned interruptions of supply, and their notice (AVBFernwärmeV § 5 (3))."""
