from workflows.customer_change import wiring as _customer_change  # noqa: F401
from workflows.customer_file import wiring as _customer_file  # noqa: F401
from workflows.estates import wiring as _estates  # noqa: F401
from workflows.interruptions import wiring as _interruptions  # noqa: F401
from workflows.metering import wiring as _metering  # noqa: F401
from workflows.privacy import wiring as _privacy  # noqa: F401
from workflows.requests import wiring as _requests  # noqa: F401
from workflows.takeover import wiring as _takeover  # noqa: F401
