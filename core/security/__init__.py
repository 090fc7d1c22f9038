"""Sign-in: throttling, the second factor, and what browsers may keep."""
