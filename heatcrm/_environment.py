"""Turns the environment into the values that the settings need."""

import json
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import dj_database_url


def data_dir() -> Path:
    shared = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    folder = Path(os.environ.get("HEATCRM_DATA_DIR") or Path(shared) / "heatcrm")
    folder = folder.expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SystemExit(f"Der Datenordner {folder} lässt sich nicht anlegen: {error}") from None
    return folder


def secret_key(folder: Path) -> str:
    if given := os.environ.get("HEATCRM_SECRET_KEY"):
        return given
    path = folder / "secret_key"
    if not path.exists():
        # Linked into place whole, so two processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(64))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def whole_number(name: str, usual: int, meaning: str) -> int:
    given = os.environ.get(name, "").strip() or str(usual)
    if not given.isdecimal():
        raise SystemExit(f"{name} ist ungültig. Erwartet wird {meaning}.")
    return int(given)


def hsts() -> tuple[bool, bool]:
    """Whether HSTS includes subdomains, and whether it asks for preloading, which needs that."""
    given = os.environ.get("HEATCRM_HSTS", "").strip()
    if given not in ("", "subdomains", "preload"):
        raise SystemExit("HEATCRM_HSTS ist ungültig. Erwartet wird subdomains oder preload.")
    return bool(given), given == "preload"


def database(folder: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    config: dict[str, Any] = (
        dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
        if url
        else {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "heatcrm.sqlite3"}
    )
    if config["ENGINE"].endswith("sqlite3"):
        # IMMEDIATE makes a second writer wait its turn instead of failing in mid-transaction.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    return config


def documents_dir(folder: Path) -> Path:
    given = os.environ.get("HEATCRM_DOCUMENTS_DIR")
    return Path(given).expanduser().resolve() if given else folder / "documents"


def storage() -> dict[str, Any]:
    backend = os.environ.get("HEATCRM_STORAGE_BACKEND") or "core.storage.FolderStorage"
    with suppress(ValueError):
        options = json.loads(os.environ.get("HEATCRM_STORAGE_OPTIONS") or "{}")
        if isinstance(options, dict):
            return {"BACKEND": backend, "OPTIONS": options}
    raise SystemExit(
        'HEATCRM_STORAGE_OPTIONS ist ungültig. Erwartet wird JSON wie {"bucket_name": "heatcrm"}.'
    )


class MailServer(NamedTuple):
    scheme: str = ""
    host: str = ""
    port: int = 0
    user: str = ""
    password: str = ""


def mail_server(url: str) -> MailServer:
    if not url:
        return MailServer()
    usual_ports = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in usual_ports and parts.hostname:
            port = parts.port or usual_ports[parts.scheme]
            user, password = unquote(parts.username or ""), unquote(parts.password or "")
            return MailServer(parts.scheme, parts.hostname, port, user, password)
    raise SystemExit(
        "EMAIL_URL ist ungültig. Erwartet wird smtp://, smtp+tls:// oder smtp+ssl://, etwa "
        "smtp+tls://benutzer:kennwort@mail.example.org:587"
    )
