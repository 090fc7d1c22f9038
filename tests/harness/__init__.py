"""What every test runs in: its database, clock, PDFs and order. See docs/architecture.md."""
