"""Billing runs, invoices, instalments and the customer account."""
