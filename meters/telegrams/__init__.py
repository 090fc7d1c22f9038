"""Readers for what meter gateways send. Nothing here knows the database."""
