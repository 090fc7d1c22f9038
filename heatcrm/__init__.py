"""Settings, root URLs, the Celery app and the `heatcrm` command: wiring only."""
