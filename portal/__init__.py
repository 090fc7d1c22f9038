"""Self-service and public pages."""
