"""Days on which a meter may not have measured: it reported an error, or stood still."""
