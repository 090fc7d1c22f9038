"""Sections of the customer's page that gather from several apps."""
