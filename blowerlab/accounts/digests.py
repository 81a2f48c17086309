"""Random secrets that are stored as a hash alone."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """256 random bits need no salt. With no key in it, the hash survives a move to a new server."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
