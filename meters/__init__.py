"""Meters, installations and readings."""
