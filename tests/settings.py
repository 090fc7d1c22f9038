"""The product's settings, in a data folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["HEATCRM_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="heatcrm-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in (
    "HEATCRM_URL",
    "HEATCRM_DEBUG",
    "EMAIL_URL",
    "EMAIL_FROM",
    "EMAIL_PER_HOUR",
    "GENESIS_TOKEN",
):
    os.environ.pop(_name, None)
for _name in ("HEATCRM_DOCUMENTS_DIR", "HEATCRM_STORAGE_BACKEND", "HEATCRM_STORAGE_OPTIONS"):
    os.environ.pop(_name, None)
# Playwright keeps an event loop in the test's thread, which Django takes for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from heatcrm.settings import *  # noqa: E402, F403
from heatcrm.settings import DATA_DIR, DATABASES  # noqa: E402

JOB_RUNNER = "eager"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
MEDIA_URL = "/unused/"  # else the live server takes every path for a file

DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads and processes meet the same locks as in production.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
