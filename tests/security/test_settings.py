import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from heatcrm import _environment

_ROOT = Path(__file__).parents[2]
_SECRET = re.compile(
    r"""-----BEGIN [A-Z ]*PRIVATE KEY|django-insecure"""
    r"""|(SECRET_KEY|TOKEN|PASSWORD)["']?\s*[=:]\s*["']?[\w+/-]{24,}["']?$""",
    re.MULTILINE,
)


def python(tmp_path, *arguments, **environment):
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("HEATCRM", "DJANGO", "DATA"))}
    own = {"HEATCRM_DATA_DIR": str(tmp_path), "HEATCRM_URL": "https://waerme.example"}
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=_ROOT,
        env=clean | own | environment,
        capture_output=True,
        text=True,
    )


def test_the_deployment_check_is_clean_behind_https(tmp_path):
    check = ["manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    checked = python(tmp_path, *check, HEATCRM_HSTS="preload")
    assert "no issues (0 silenced)" in checked.stdout, checked.stderr


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        ({}, "False False False core.logs.PrivateFormatter"),
        ({"HEATCRM_HSTS": "subdomains"}, "True False False core.logs.PrivateFormatter"),
        ({"HEATCRM_LOG_DETAILS": "1"}, "False False False logging.Formatter"),
    ],
)
def test_wider_hsts_and_full_log_lines_are_switched_on_apart(tmp_path, environment, expected):
    code = (
        "from heatcrm.settings import *; print(SECURE_HSTS_INCLUDE_SUBDOMAINS,"
        "SECURE_HSTS_PRELOAD, DEBUG, LOGGING['formatters']['plain']['class'])"
    )
    assert python(tmp_path, "-c", code, **environment).stdout.strip() == expected


def test_each_installation_makes_a_key_that_only_its_owner_reads(tmp_path_factory, monkeypatch):
    monkeypatch.delenv("HEATCRM_SECRET_KEY", raising=False)
    one, other = tmp_path_factory.mktemp("one"), tmp_path_factory.mktemp("other")
    key = _environment.secret_key(one)
    assert key == _environment.secret_key(one) != _environment.secret_key(other)
    assert (one / "secret_key").stat().st_mode & 0o077 == 0


def test_no_secret_is_written_into_the_source():
    assert _SECRET.search(f'SECRET_KEY = "{"k" * 50}"')
    packages = [path.parent for path in _ROOT.glob("*/__init__.py") if path.parent.name != "tests"]
    folders = [*packages, *(_ROOT / name for name in ("deploy", "docs", "scripts", ".ci"))]
    for path in (path for folder in folders for path in folder.rglob("*")):
        if path.is_file() and path.suffix != ".pyc":
            assert not _SECRET.search(path.read_text(errors="ignore")), path
