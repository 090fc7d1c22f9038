"""What a customer changes, or asks the staff for."""
