"""Contracts, their clauses, terms and notices."""
