"""Suppliers, their networks and supply points."""
