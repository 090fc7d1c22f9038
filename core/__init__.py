"""What every subject builds on: money, periods, pages, jobs, documents, users and audit."""
