"""Secrets in links and headers. Only their digests are stored."""

import hashlib
import secrets


def new_token() -> str:
    return secrets.token_urlsafe(32)


def digest_of(token: str) -> str:
    """No salt and no stretching: a token is random, so nobody can guess it from a list."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
