"""Cancelling and billing anew all the invoices that stand on a corrected price."""
