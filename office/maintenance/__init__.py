"""Running an installation: first start, health, integrity, backup and restore."""
