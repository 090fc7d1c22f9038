from workflows.figures import admin as _figures  # noqa: F401
from workflows.interruptions import admin as _interruptions  # noqa: F401
from workflows.letters import admin as _letters  # noqa: F401
from workflows.metering import admin as _metering  # noqa: F401
from workflows.privacy import admin as _privacy  # noqa: F401
from workflows.requests import admin as _requests  # noqa: F401
