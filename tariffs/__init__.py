"""Index series, price formulas and released prices."""
