"""Customers and their mandates."""
