"""A customer's death or insolvency, and post that waits for an address."""
