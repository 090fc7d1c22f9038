from workflows.takeover import wiring as _takeover  # noqa: F401
