"""Issued invoices that today's readings, prices and contracts no longer bear out."""
