from workflows.metering import admin as _metering  # noqa: F401
