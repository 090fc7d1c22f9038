"""Meters and readings from a supplier's spreadsheets."""
