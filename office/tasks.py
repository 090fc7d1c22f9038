from office.kept_lists import tasks as _kept_lists  # noqa: F401
from office.maintenance import tasks as _maintenance  # noqa: F401
