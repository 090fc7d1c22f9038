"""A copy of a whole installation in one file, which either database can load."""
