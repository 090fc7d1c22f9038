"""What new prices would have done to the bills of an earlier year."""
