from workflows.figures import tasks as _figures  # noqa: F401
from workflows.interruptions import tasks as _interruptions  # noqa: F401
from workflows.letters import operations as _letters  # noqa: F401
from workflows.metering import tasks as _metering  # noqa: F401
from workflows.privacy import tasks as _privacy  # noqa: F401
from workflows.takeover import tasks as _takeover  # noqa: F401
