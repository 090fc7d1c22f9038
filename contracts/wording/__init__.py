"""Clauses, their placeholders and their typed parameters. Nothing here imports Django."""
