"""Staff pages that span subjects: work list, search, customer file."""
