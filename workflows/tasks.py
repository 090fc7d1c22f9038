from workflows.metering import tasks as _metering  # noqa: F401
