from office.maintenance import tasks as _maintenance  # noqa: F401
