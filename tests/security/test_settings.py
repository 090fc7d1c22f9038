import os
import re
import subprocess
import sys
from pathlib import Path

from heatcrm import _environment

_ROOT = Path(__file__).parents[2]
_SECRET = re.compile(
    r"""-----BEGIN [A-Z ]*PRIVATE KEY|django-insecure"""
    r"""|(SECRET_KEY|TOKEN|PASSWORD)["']?\s*[=:]\s*["']?[\w+/-]{24,}["']?$""",
    re.MULTILINE,
)


def test_the_deployment_check_is_clean_behind_https(tmp_path):
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("HEATCRM", "DJANGO", "DATA"))}
    checked = subprocess.run(
        [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"],
        cwd=_ROOT,
        env={**clean, "HEATCRM_DATA_DIR": str(tmp_path), "HEATCRM_URL": "https://waerme.example"},
        capture_output=True,
        text=True,
    )
    assert "no issues (0 silenced)" in checked.stdout, checked.stderr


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
