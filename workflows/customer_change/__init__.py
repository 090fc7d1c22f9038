"""A successor takes over a contract: reading, final bill and new account on one day."""
