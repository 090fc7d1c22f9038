import os

from heatcrm.settings import *  # noqa: F403
from heatcrm.settings import CELERY_BEAT_SCHEDULE, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.operation.rig.apps.Rig"]
if os.environ.get("RIG_LATER_VERSION"):
    INSTALLED_APPS.append("tests.operation.rig.later")
TICK_SECONDS = CELERY_BEAT_SCHEDULE["tick"]["schedule"] = 1
