"""A customer's rights to a copy of their data and to erasure (GDPR Art. 15, 17 and 20)."""
