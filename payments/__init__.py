"""Direct debit, bank statements, dunning and bookkeeping."""
